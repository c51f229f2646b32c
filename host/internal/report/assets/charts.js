
const SYMBOLS = ["circle", "diamond", "triangle", "rect", "roundRect", "pin"];
const DASHES = ["solid", "dashed", "dotted"];

/** Draws the kinds that have axes, with ECharts. */
class AxisChart {
  constructor(figureNode, picture) {
    this.picture = picture;
    this.node = html("div", { class: "chart", role: "img", "aria-label": picture.title });
    figureNode.append(this.node);
    this.chart = echarts.init(this.node, null, { renderer: picture.rows.length > 5000 ? "canvas" : "svg" });
    new ResizeObserver(() => this.node.clientWidth !== this.width && requestAnimationFrame(() => this.show(this.rows))).observe(figureNode);
  }

  show(rows) {
    const { picture, node } = this;
    Object.assign(this, { rows, width: node.clientWidth });
    const kinds = { bars, stacked_bars: bars, lines, steps: lines, scatter: lines, histogram, heat_map: heatMap, timeline };
    const { height = 340, ...option } = kinds[picture.kind](picture, rows, this.width);
    const names = [...new Set(option.series.map((series) => series.name).filter(Boolean))];
    const legendRows = names.length > (picture.y.length > 1 ? 0 : 1) ? Math.min(4, Math.ceil(names.reduce((sum, name) => sum + 7 * name.length + 45, 0) / this.width)) : 0;
    const top = 24 + 24 * legendRows;
    node.style.height = `${height + top - 24}px`;
    this.chart.resize({ width: this.width, height: height + top - 24 });
    this.chart.setOption({
      animation: false, color: PALETTE, textStyle: { fontFamily: getComputedStyle(node).fontFamily },
      legend: { show: legendRows > 0, top: 0, left: 0, data: names, type: legendRows < 4 ? "plain" : "scroll" },
      grid: { left: 8, right: picture.kind === "scatter" && picture.label ? 48 : 24, top, bottom: option.visualMap?.show ? 50 : 8, outerBoundsMode: "same", outerBoundsContain: "all" },
      tooltip: { confine: true, formatter: ({ data }) => html("div", {}, ...(data?.tell?.() ?? []).map((line) => html("div", {}, line))) },
      ...option,
    }, true);
    node.querySelector("svg")?.setAttribute("viewBox", `0 0 ${this.width} ${height + top - 24}`); // so that it shrinks to a printed page
  }
}

function categoryAxis(name, data, more = {}) {
  return { type: "category", name, nameLocation: "middle", nameGap: 28, data, axisTick: { show: false }, axisLabel: { hideOverlap: true, width: 130, overflow: "truncate" }, ...more };
}

/** An axis that holds some values and reference lines, with enough digits to tell its ticks apart. */
function numberAxis(name, values, { log, marks = [], fromZero, whole } = {}) {
  const [low, high] = extent([...values, ...marks.map((mark) => mark.value)]), size = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.min(Math.max(Math.ceil(Math.log10(size / (high - low || size))) + 2, 3) || 3, 10);
  const isYear = whole && low > 1800 && high < 2300;
  const axis = {
    type: log ? "log" : "value", name, nameLocation: "middle", nameGap: 28, scale: !fromZero, minInterval: whole ? 1 : undefined,
    axisLine: { onZero: false }, splitLine: { lineStyle: { color: "#eceff2" } },
    axisLabel: { hideOverlap: true, formatter: (value) => (isYear ? String(value) : short(value, digits)) },
  };
  const [lowest, highest] = extent(values), step = roundStep((high - low) / 6 || 1);
  if (low < lowest && !(fromZero && low >= 0)) axis.min = log ? low : step * Math.floor(low / step - 1e-6);
  if (high > highest) axis.max = log ? high : step * Math.ceil(high / step + 1e-6);
  return axis;
}

/** A series that holds only the reference lines. */
function markSeries(upright, level, top = "end") {
  const label = (mark, position) => ({ formatter: () => mark.label, position, color: INK, textBorderColor: "#fff", textBorderWidth: 3 });
  const data = [
    ...upright.map((mark, i) => ({ xAxis: mark.value, label: label(mark, i === 0 ? top : "insideEndTop") })),
    ...level.map((mark, i) => ({ yAxis: mark.value, label: label(mark, i % 2 ? "insideStartTop" : "insideEndTop") })),
  ];
  return { type: "line", data: [], markLine: { silent: true, symbol: "none", precision: 8, lineStyle: { color: INK, type: "dashed" }, data } };
}

/** One entry for each of Y and of Series that has any value. */
function seriesOf(picture, rows) {
  const all = [...groupBy(rows, (row) => picture.text(row, picture.series))].flatMap(([series, group]) => picture.y.map((column) => ({
    column, rows: group.filter((row) => picture.cell(row, column) !== null),
    name: [picture.named(series), (picture.y.length > 1 || !series) && picture.columns[column].label].filter(Boolean).join(": "),
    colour: picture.y.length === 1 ? picture.colours.get(series) : undefined,
  })));
  return all.filter((series) => series.rows.length).map((series, i) => ({ ...series, colour: series.colour ?? PALETTE[i % PALETTE.length] }));
}

const xTitle = (picture) => picture.x_title ?? picture.heading(picture.x);
const yTitle = (picture) => picture.y_title ?? (picture.y.length === 1 ? picture.heading(picture.y[0]) : picture.columns[picture.y[0]].unit.replace(/^per /, "Cost per "));
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** A column's distinct cells: numbers in order, and text as it comes. */
function categoriesOf(picture, rows, column) {
  const groups = [...groupBy(rows, (row) => picture.text(row, column))];
  if (picture.isNumber(column)) groups.sort(([, [a]], [, [b]]) => picture.cell(a, column) - picture.cell(b, column));
  return groups.map(([name]) => name);
}

/** Bars lie down where their names would not fit under them. */
function bars(picture, rows, width) {
  const names = categoriesOf(picture, rows, picture.x), isStacked = picture.kind === "stacked_bars";
  const all = seriesOf(picture, rows), drawn = all.filter(({ column, rows }) => rows.some((row) => picture.cell(row, column)));
  const series = (isStacked && drawn.length ? drawn : all).map(({ name, column, colour, rows }) => {
    const groups = groupBy(rows, (row) => picture.text(row, picture.x));
    const data = names.map((category) => {
      const value = groups.has(category) ? sum(groups.get(category).map((row) => +picture.cell(row, column))) : null;
      return { value: picture.log_y && value <= 0 ? null : value, tell: () => [category, `${name}: ${figure(value)} ${picture.columns[column].unit}`] };
    });
    return { type: "bar", name, data, stack: isStacked ? "all" : undefined, barMaxWidth: 56, barGap: "8%", itemStyle: { color: colour } };
  });
  const values = isStacked ? names.map((_, i) => sum(series.map((s) => s.data[i].value))) : series.flatMap((s) => s.data.map((item) => item.value));
  const amounts = numberAxis(yTitle(picture), values, { log: picture.log_y, marks: picture.y_marks, fromZero: true });
  const longest = extent(names.map((name) => name.length))[1];
  const namesFit = names.length * (7 * longest + 8) < width - 90;
  if (picture.isNumber(picture.x) || names.length > 40 || namesFit) {
    return { xAxis: categoryAxis(xTitle(picture), names, namesFit ? { axisLabel: { interval: 0 } } : {}), yAxis: amounts, series: [...series, markSeries([], picture.y_marks)] };
  }
  const height = 90 + names.length * (10 + 12 * (isStacked ? 1 : series.length));
  return { height, xAxis: amounts, yAxis: categoryAxis("", names, { inverse: true }), series: [...series, markSeries(picture.y_marks, [], "start")] };
}

/** Lines, steps and scatter. */
function lines(picture, rows) {
  const isNumber = picture.isNumber(picture.x), isScatter = picture.kind === "scatter";
  const fits = (value, log) => value !== null && (!log || value > 0);
  const all = seriesOf(picture, rows.filter((row) => !isNumber || fits(picture.cell(row, picture.x), picture.log_x)));
  const largest = extent(rows.map((row) => Math.abs(picture.cell(row, picture.value))))[1] || 1;
  const series = all.map(({ name, column, colour, rows }, i) => {
    const item = (row) => ({
      value: [isNumber ? picture.cell(row, picture.x) : picture.text(row, picture.x), +picture.cell(row, column)], tell: () => picture.describe(row),
      text: isScatter && picture.y.length > 1 && !picture.cell(row, column) ? "" : picture.text(row, picture.label), // names on the axis would pile up
      symbolSize: isScatter && picture.value ? 5 + 22 * Math.sqrt(Math.abs(picture.cell(row, picture.value)) / largest) : undefined,
    });
    const paths = runsOf(rows.filter((row) => fits(picture.cell(row, column), picture.log_y)), (row) => picture.cell(row, picture.path));
    return {
      type: isScatter ? "scatter" : "line", name, step: picture.kind === "steps" && "end",
      data: paths.flatMap((path, n) => [...(n > 0 && !isScatter ? [{ value: [null, null] }] : []), ...path.map(item)]),
      symbol: SYMBOLS[i % SYMBOLS.length], symbolSize: isScatter ? 10 : rows.length > 40 ? 3 : 7, showSymbol: rows.length <= 2000,
      itemStyle: { color: colour, opacity: isScatter ? 0.85 : 1 }, lineStyle: { width: 2, type: picture.path ? "solid" : DASHES[i % DASHES.length] },
      label: { show: Boolean(picture.label) && rows.length <= 40, position: isScatter ? "right" : "top", width: 110, overflow: "truncate", formatter: ({ data }) => data.text },
      labelLayout: { hideOverlap: true },
    };
  });
  const along = (k) => series.flatMap((s) => s.data.map((item) => item.value[k]));
  const isWhole = (k) => along(k).every((value) => value === null || Number.isInteger(value));
  return {
    xAxis: isNumber ? numberAxis(xTitle(picture), along(0), { log: picture.log_x, marks: picture.x_marks, whole: isWhole(0) })
      : categoryAxis(xTitle(picture), categoriesOf(picture, rows, picture.x)),
    yAxis: numberAxis(yTitle(picture), along(1), { log: picture.log_y, marks: picture.y_marks, whole: isWhole(1) }),
    series: [...series, markSeries(picture.x_marks, picture.y_marks)],
  };
}

function histogram(picture, rows) {
  rows = rows.filter((row) => picture.cell(row, picture.x) !== null);
  const values = rows.map((row) => +picture.cell(row, picture.x)), [low, high] = extent(values);
  const step = roundStep((high - low) / Math.min(30, 6 + Math.sqrt(values.length)) || 1), binOf = (value) => Math.floor(value / step + 1e-9);
  const groups = [...groupBy(rows, (row) => picture.text(row, picture.series))];
  const series = groups.map(([name, group], n) => ({
    type: "custom", name: picture.named(name), itemStyle: { color: picture.colours.get(name) }, encode: { x: [0, 1], y: 2 },
    data: [...groupBy(group, (row) => binOf(picture.cell(row, picture.x)))].map(([bin, members]) => {
      const amount = picture.value ? sum(members.map((row) => +picture.cell(row, picture.value))) : members.length;
      return {
        value: [(bin + n / groups.length) * step, (bin + (n + 1) / groups.length) * step, amount],
        tell: () => [name, `${figure(bin * step)} to under ${figure((bin + 1) * step)}: ${figure(amount)}`],
      };
    }),
    renderItem: ({ coordSys }, api) => {
      const [x, y] = api.coord([api.value(0), api.value(2)]), width = api.coord([api.value(1), api.value(2)])[0] - x;
      return { type: "rect", shape: { x: x + 0.5, y, width: Math.max(width - 1, 1), height: coordSys.y + coordSys.height - y }, style: { fill: api.visual("color") } };
    },
  }));
  const amounts = series.flatMap((s) => s.data.map((item) => item.value[2]));
  const yAxis = numberAxis(picture.y_title ?? (picture.value ? picture.heading(picture.value) : "Count"), amounts, { log: picture.log_y, fromZero: true, whole: !picture.value });
  return {
    xAxis: numberAxis(xTitle(picture), [binOf(low) * step, (binOf(high) + 1) * step], { marks: picture.x_marks }),
    yAxis: picture.log_y && !picture.value ? { ...yAxis, min: 0.1 } : yAxis,
    series: [...series, markSeries(picture.x_marks, picture.y_marks)],
  };
}

function heatMap(picture, rows, width) {
  const [column] = picture.y, across = categoriesOf(picture, rows, picture.x), down = categoriesOf(picture, rows, column);
  const places = [across, down].map((names) => new Map(names.map((name, i) => [name, i])));
  const place = (row) => [places[0].get(picture.text(row, picture.x)), places[1].get(picture.text(row, column))];
  const isFlag = picture.columns[picture.value].type === "boolean";
  const cells = [...groupBy(rows.filter((row) => picture.cell(row, picture.value) !== null), (row) => place(row).join()).values()];
  const data = cells.map((members) => {
    const amount = sum(members.map((row) => +picture.cell(row, picture.value)));
    const text = members.map((row) => picture.text(row, picture.label)).filter(Boolean);
    return {
      value: [...place(members[0]), amount], text: picture.label ? (text.length > 1 ? `${text[0]} +${text.length - 1}` : text.join()) : short(amount, 3),
      tell: () => (members.length > 1 ? [`${picture.heading(picture.value)}: ${figure(amount)}`, text.slice(0, 12).join(", ")] : picture.describe(members[0])),
    };
  });
  const [low, high] = extent(data.map((item) => item.value[2])), rowHeight = Math.min(Math.max(640 / down.length, 4), across.length < 9 ? 44 : 20);
  const hasRoom = !isFlag && (width - 140) / across.length > 44 && rowHeight >= 16;
  const name = picture.heading(picture.value), most = Math.max(high, -low) || 1, least = low < 0 ? -most : 0, blues = ["#eef2f6", "#8fc1e0", "#08306b"];
  const shades = isFlag
    ? { type: "piecewise", pieces: [{ min: 0.5, label: name, color: PALETTE[0] }, { max: 0.5, label: `Not ${name.toLowerCase()}`, color: "#e4e8ec" }] }
    : {
      min: least, max: most, inRange: { color: low < 0 ? ["#a64b00", "#f2b377", ...blues] : blues },
      text: [short(most), `${name}: ${short(least)}`], itemHeight: 100, itemWidth: 12, hoverLink: false,
    };
  for (const item of data) item.label = { color: Math.abs(item.value[2]) > 0.65 * most ? "#fff" : INK };
  return {
    height: 140 + rowHeight * down.length, visualMap: { show: true, orient: "horizontal", left: "center", bottom: 0, ...shades },
    xAxis: categoryAxis(xTitle(picture), across), yAxis: categoryAxis(picture.y_title ?? (picture.isNumber(column) ? yTitle(picture) : ""), down, { inverse: !picture.isNumber(column) }),
    series: [{
      type: "heatmap", data, progressive: 0, itemStyle: { borderColor: "#fff", borderWidth: across.length > 60 || rowHeight < 8 ? 0 : 1 },
      label: { show: hasRoom, width: (width - 140) / across.length - 6, overflow: "truncate", formatter: ({ data }) => data.text },
    }],
  };
}

function timeline(picture, rows) {
  const [column] = picture.y, start = (row) => picture.cell(row, picture.x);
  rows = rows.filter((row) => start(row) !== null).sort((a, b) => start(a) - start(b));
  const names = [...groupBy(rows, (row) => picture.text(row, column)).keys()], [first, last] = extent([...rows.map(start), ...picture.x_marks.map((mark) => mark.value)]);
  const end = last + Math.max(1, Math.round((last - first) / 5));
  const series = [...groupBy(rows, (row) => picture.text(row, picture.series))].map(([name, group]) => ({
    type: "custom", name: picture.named(name), itemStyle: { color: picture.colours.get(name) }, encode: { x: [0, 1], y: 2 },
    data: group.map((row) => ({ value: [start(row), end, names.indexOf(picture.text(row, column))], tell: () => picture.describe(row) })),
    renderItem: ({ dataIndex }, api) => {
      const [x, y] = api.coord([api.value(0), api.value(2)]), width = api.coord([end, 0])[0] - x, row = group[dataIndex];
      const label = picture.label && picture.cell(row, picture.label) !== 1 && `${picture.isNumber(picture.label) ? "×" : ""}${picture.text(row, picture.label)}`;
      return {
        type: "rect", shape: { x, y: y - 9, width, height: 18, r: 3 }, style: { fill: api.visual("color"), stroke: "#fff", lineWidth: 2 },
        textContent: { style: { text: [picture.text(row, picture.x), label].filter(Boolean).join(" "), fontSize: 11, fill: INK, stroke: "#fff", lineWidth: 3 } }, textConfig: { position: "insideLeft" },
      };
    },
  }));
  return {
    height: 90 + 26 * names.length, series,
    xAxis: { ...numberAxis(xTitle(picture), [first, end], { whole: true }), min: first, max: end }, yAxis: categoryAxis("", names, { inverse: true }),
  };
}
