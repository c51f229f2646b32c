
/**
 * @typedef {{colour: string, width: number, dash?: string, halo?: boolean, cross?: boolean, label?: string, arrow?: number}} LineStyle
 * @typedef {{colour?: string, radius?: number, halo?: boolean, cross?: boolean, label?: string}} BusStyle
 */

/** The network's buses and lines, painted as its user says. */
class NetworkMap {
  constructor(network, title) {
    this.network = network;
    this.generates = new Set(network.units.map((unit) => unit.bus));
    this.corridors = [...groupBy([...network.lines.keys()], (l) => [network.lines[l].from, network.lines[l].to].sort().join()).values()];
    this.busByID = new Map(network.buses.map((bus, i) => [bus.id, i]));
    // A candidate's id stands for all of its circuits.
    const names = (item) => (item.built ? [item.id, item.id.replace(/#\d+$/, "")] : [item.id]);
    this.linesByID = groupBy(network.lines.flatMap((line, l) => names(line).map((id) => ({ id, l }))), (entry) => entry.id);
    this.unitBusByID = new Map(network.units.flatMap((unit) => names(unit).map((id) => [id, unit.bus])));
    this.canvas = new Canvas(network.buses, (canvas) => this.draw(canvas), title);
    this.canvas.describe = ({ dataset }) => (dataset.line ? this.describeLine(+dataset.line) : dataset.bus && this.describeBus(+dataset.bus));
  }

  linesOf(id) { return (this.linesByID.get(id) ?? []).map((entry) => entry.l); }

  /** The buses at which some elements lie. */
  placesOf(ids) {
    const { lines, buses } = this.network;
    return ids.flatMap((id) => [...this.linesOf(id).flatMap((l) => [lines[l].from, lines[l].to]), this.unitBusByID.get(id)])
      .filter((i) => i !== undefined).map((i) => buses[i]);
  }

  describeLine(l) {
    const line = this.network.lines[l], { buses } = this.network;
    const rating = line.rating_mw ? `rated ${figure(line.rating_mw)} MW` : "no rating";
    return `${line.link ? "Link" : "Branch"} ${line.id}, bus ${buses[line.from].id} to ${buses[line.to].id}, ${rating}${fate(line)}${this.lineStyle(l).detail ?? ""}`;
  }

  describeBus(i) {
    const bus = this.network.buses[i], units = this.network.units.filter((unit) => unit.bus === i).map((unit) => unit.id + fate(unit).replace(/^, (.*)/, " ($1)"));
    const parts = [`Bus ${bus.id}`, bus.region && `region ${bus.region}`, bus.load_mw && `load ${figure(bus.load_mw)} MW`, units.length && `units ${units.join(", ")}`];
    return parts.filter(Boolean).join(", ") + (this.busStyle(i).detail ?? "");
  }

  /** @param {(l: number) => LineStyle} lineStyle @param {(i: number) => BusStyle} busStyle */
  paint(lineStyle, busStyle) {
    Object.assign(this, { lineStyle, busStyle });
    this.canvas.render();
  }

  draw(canvas) {
    const places = this.network.buses.map((bus) => canvas.at(bus));
    // The pixels that each bus in view has to itself decide how much detail there is room for.
    const room = Math.sqrt(canvas.width * canvas.height / Math.max(1, places.filter((p) => canvas.holds(p)).length));
    const layers = { halos: [], lines: [], symbols: [], buses: [], labels: [] };
    const size = Math.min(Math.max(room / 60, 0.45), 1.15);
    for (const corridor of this.corridors) this.drawCorridor(corridor, places, room, size, layers);
    places.forEach((p, i) => this.drawBus(i, p, room, size, layers));
    layers.lines.sort((a, b) => a.getAttribute("stroke-width") - b.getAttribute("stroke-width"));
    const labels = layers.labels.sort((a, b) => a.rank - b.rank).map((label) => canvas.write(label.text, label.x, label.y, label.attributes));
    return [...layers.halos, ...layers.lines, ...layers.symbols, ...layers.buses, ...labels];
  }

  /** Parallel circuits are drawn side by side, and share one label. */
  drawCorridor(corridor, places, room, size, layers) {
    const first = this.network.lines[corridor[0]], p = places[first.from], q = places[first.to];
    const length = Math.hypot(q.x - p.x, q.y - p.y) || 1, ux = (q.x - p.x) / length, uy = (q.y - p.y) / length;
    const point = (along, aside) => ({ x: p.x + along * ux - aside * uy, y: p.y + along * uy + aside * ux });
    const path = (...points) => "M" + points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L");
    const gap = Math.min(10 * size, length / 4), bend = Math.min(22, length / 4);
    let label;
    corridor.forEach((l, n) => {
      const style = this.lineStyle(l), aside = gap * (n - (corridor.length - 1) / 2), middle = point(length / 2, aside);
      const d = aside ? path(p, point(bend, aside), point(length - bend, aside), q) : path(p, q);
      const width = style.width * (style.width > 3 ? Math.max(size, 0.8) : size);
      if (style.halo) layers.halos.push(svg("path", { d, fill: "none", stroke: HIGHLIGHT, "stroke-width": corridor.length > 1 ? Math.max(gap, 8) : 13, "data-line": l }));
      layers.lines.push(svg("path", { d, fill: "none", stroke: style.colour, "stroke-width": width, "stroke-dasharray": style.dash, "data-line": l, class: style.kind }));
      if (style.cross) layers.symbols.push(cross(middle));
      if (style.arrow && room > 55 && length > 30) {
        const ahead = style.arrow * (this.network.lines[l].from === first.from ? 1 : -1), tip = 0.3 * length;
        const d = path(point(tip + 5 * ahead, aside), point(tip - 3 * ahead, aside + 3.5), point(tip - 3 * ahead, aside - 3.5));
        layers.symbols.push(svg("path", { d: d + "Z", fill: style.colour, "data-line": l }));
      }
      if (style.label && (style.urgent || room > 80) && !(label?.weight > style.weight)) label = style;
    });
    if (label) {
      const { x, y } = point(0.55 * length, 0);
      layers.labels.push({ text: label.label, x, y, rank: label.urgent ? -label.weight : 2, attributes: { "font-weight": label.urgent ? 700 : 400 } });
    }
  }

  drawBus(i, { x, y }, room, size, layers) {
    const style = this.busStyle(i), radius = style.radius ?? (style.colour ? 5.5 : 4.5) * size * (room < 30 ? 0.75 : 1);
    if (style.halo) layers.halos.push(svg("circle", { cx: x, cy: y, r: radius + 8, fill: HIGHLIGHT }));
    layers.buses.push(svg("rect", {
      x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius, rx: this.generates.has(i) ? 0 : radius, "data-bus": i,
      fill: style.colour ?? (this.generates.has(i) ? INK : "#fff"), stroke: INK, "stroke-width": style.colour && room < 30 ? 0 : 0.8 * size,
    }));
    if (style.cross) layers.buses.push(cross({ x: x + radius + 7, y: y + radius + 4 }));
    const id = this.network.buses[i].id;
    if (style.label || room > 48) {
      layers.labels.push({ text: style.label ? `${id}: ${style.label}` : id, x, y: y - radius - 8, rank: style.label ? 0 : 1, attributes: { "font-weight": 700 } });
    }
  }
}

/** What the plan does with a line or a unit, as a clause. */
function fate({ built, replaced, year, store }) {
  if (built) return `, new${store ? " storage" : ""}${year ? ` in ${year}` : ""}`;
  return replaced ? ", replaced by the plan" : "";
}

function cross({ x, y }) {
  const d = `M${x - 6} ${y - 6}l12 12m0 -12l-12 12`;
  return svg("g", { "pointer-events": "none" }, svg("path", { d, stroke: "#fff", "stroke-width": 6 }), svg("path", { d, stroke: "#000", "stroke-width": 2.5 }));
}

/** A colour for each region, in order of first appearance. */
function regionColours(network) {
  const regions = [...new Set(network.buses.map((bus) => bus.region).filter(Boolean))];
  return new Map(regions.map((region, i) => [region, PALETTE[i % PALETTE.length]]));
}
