"use strict";
// What every part of the page uses. Text from the data only ever becomes a text node or an attribute's value.

/** Okabe and Ito's colours, which stay apart under every common form of colour blindness. */
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#8c8c8c", "#999933", "#000000"];
/** A ramp that darkens steadily, and so reads without its hues. */
const RAMP = ["#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154"];
const INK = "#1c2733", GREY = "#aab4be", ALARM = "#d55e00", HIGHLIGHT = "#f5e04d";

/** @typedef {Record<string, string|number|boolean|Function|undefined>} Attributes */

/** @param {Element} node @param {Attributes} attributes @param {(Node|string)[]} children */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined) node.setAttribute(name, String(value));
  }
  node.append(...children);
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const button = (text, click, attributes = {}) => html("button", { type: "button", click, ...attributes }, text);

/** A labelled list. Each choice is its text; change gets the index. */
function chooser(name, choices, change) {
  const select = html("select", { name, change: () => change(select.selectedIndex) });
  const offer = (texts) => {
    select.replaceChildren();
    for (const text of texts) select.append(html("option", {}, text));
  };
  offer(choices);
  return { label: html("label", {}, name, select), select, offer };
}

const FOUR_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

/** @param {number} value */
function figure(value) {
  if (Math.abs(value) < 1e-9) return "0";
  return (Math.abs(value) >= 1000 ? WHOLE : FOUR_DIGITS).format(value);
}

/** Reads like 1.25M, with so many digits. */
function short(value, digits = 4) {
  if (Math.abs(value) < 1e4) return figure(value);
  return new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: digits }).format(value);
}

const percent = (share) => `${WHOLE.format(100 * share)}%`;
const counted = (n, one, many) => `${figure(n)} ${n === 1 ? one : many}`;

/** The least and the greatest of some numbers, blanks aside. */
function extent(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

/** @template T @param {T[]} items @param {(item: T) => any} keyOf @returns {Map<any, T[]>} in order of first appearance */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The red, green and blue at a share of the way along some colours. */
function blend(colours, share) {
  const at = Math.min(Math.max(share || 0, 0), 1) * (colours.length - 1), i = Math.min(Math.floor(at), colours.length - 2);
  const part = (colour, k) => parseInt(colour.slice(1 + 2 * k, 3 + 2 * k), 16);
  return [0, 1, 2].map((k) => Math.round(part(colours[i], k) + (at - i) * (part(colours[i + 1], k) - part(colours[i], k))));
}

const shade = (value, [low, high], colours = RAMP) => `rgb(${blend(colours, (value - low) / (high - low))})`;

/** A legend's entry: a stroke if the style has a width, and otherwise a dot. */
function key(text, style) {
  const stroke = (colour, width, dash) => svg("path", { d: "M4 7H24", stroke: colour, "stroke-width": width, "stroke-dasharray": dash });
  const sample = svg("svg", { width: style.width ? 28 : 14, height: 14 });
  if (style.halo) sample.append(stroke(HIGHLIGHT, 10));
  if (style.width) sample.append(stroke(style.colour, style.width, style.dash));
  else sample.append(svg("rect", { x: 2, y: 2, width: 10, height: 10, rx: style.square ? 0 : 5, fill: style.colour, stroke: INK, "stroke-width": 0.7 }));
  return html("span", {}, sample, text);
}

/** A legend's entry for a range of numbers. */
function rampKey(name, [low, high], colours = RAMP) {
  const steps = Array.from({ length: 16 }, (_, i) => svg("rect", { x: 5 * i, y: 2, width: 5, height: 10, fill: shade(i, [0, 15], colours) }));
  return html("span", {}, `${name}: ${figure(low)} `, svg("svg", { width: 80, height: 14 }, ...steps), figure(high));
}

/** A chart's declaration, with ways to read its rows. */
class Picture {
  constructor(declared) {
    Object.assign(this, { y: [], pick: [], x_marks: [], y_marks: [] }, declared);
    this.colours = new Map([...groupBy(this.rows, (row) => this.text(row, this.series)).keys()].map((name, i) => [name, PALETTE[i % PALETTE.length]]));
  }

  cell(row, column) { return column ? row[this.columns[column].index] : null; }

  /** A cell as people read it. Whole numbers, which may be years, keep their digits together. */
  text(row, column) {
    const cell = this.cell(row, column);
    if (typeof cell === "boolean") return `${cell ? "" : "not "}${this.columns[column].label.toLowerCase()}`;
    if (typeof cell !== "number") return String(cell ?? "");
    return Number.isInteger(cell) && Math.abs(cell) < 1e4 ? String(cell) : figure(cell);
  }

  /** A series' name in a legend. A bare number would not tell what it counts. */
  named(series) { return series && this.isNumber(this.series) ? `${this.columns[this.series].label} ${series}` : series; }

  isNumber(column) { return ["number", "integer"].includes(this.columns[column].type); }

  heading(column) {
    const { label, unit } = this.columns[column];
    return unit ? `${label} (${unit})` : label;
  }

  /** Tells of a row in one line. */
  describe(row) {
    const columns = [this.label, this.series, this.x, ...this.y, this.value].filter((c, i, all) => c && all.indexOf(c) === i && this.text(row, c) !== "");
    return columns.map((column) => `${this.heading(column)}: ${this.text(row, column)}`);
  }
}
