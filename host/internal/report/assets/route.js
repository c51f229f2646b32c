
const GROUND = ["#f3f5ec", "#d9d3b4", "#a89f8a"];

/** Draws the kind route: paths and points to scale, over a raster. */
class RouteMap {
  constructor(figureNode, picture) {
    const { raster } = picture;
    this.picture = picture;
    const corners = raster ? [{ x: raster.west, y: raster.south }, { x: raster.east, y: raster.north }] : [];
    this.canvas = new Canvas([...picture.rows.map((row) => this.point(row)).filter(Boolean), ...corners], (canvas) => this.draw(canvas), picture.title);
    this.canvas.describe = ({ dataset }) => dataset.path && picture.describe(this.paths[dataset.path][0]).join(", ");
    this.range = picture.value && extent(picture.rows.map((row) => picture.cell(row, picture.value)));
    this.ground = raster && groundImage(raster);
    figureNode.append(this.canvas.node);
  }

  point(row) {
    const x = this.picture.cell(row, this.picture.x), y = this.picture.cell(row, this.picture.y[0]);
    return x === null || y === null ? null : { x, y };
  }

  show(rows) {
    const { picture } = this;
    this.paths = runsOf(rows.filter((row) => this.point(row)), (row) => picture.cell(row, picture.path));
    const unvalued = this.paths.filter(([row]) => picture.cell(row, picture.value) === null);
    const keys = [...groupBy(unvalued, ([row]) => picture.text(row, picture.series))].filter(([name]) => name)
      .map(([name, [rows]]) => key(name, this.isArea(rows) ? { colour: `${picture.colours.get(name)}4d`, square: true }
        : { colour: picture.colours.get(name), width: rows.length > 1 ? 3 : undefined }));
    if (unvalued.length < this.paths.length) keys.push(rampKey(picture.heading(picture.value), this.range));
    if (picture.raster) keys.push(rampKey(picture.raster.name + (picture.raster.unit ? ` (${picture.raster.unit})` : ""), extent(picture.raster.values), GROUND));
    this.canvas.legend.replaceChildren(...keys);
    this.canvas.render();
  }

  /** Whether a path ends where it began. */
  isArea(rows) {
    const first = this.point(rows[0]), last = this.point(rows.at(-1));
    return rows.length > 3 && first.x === last.x && first.y === last.y;
  }

  colour(row) {
    const { picture } = this, value = picture.cell(row, picture.value);
    return value === null ? picture.colours.get(picture.text(row, picture.series)) : shade(value, this.range);
  }

  draw(canvas) {
    const { picture } = this, { raster } = picture, casings = [], lines = [], points = [], labels = [];
    const spots = groupBy(this.paths.filter((rows) => rows.length === 1), ([row]) => picture.text(row, picture.series));
    this.paths.forEach((rows, i) => {
      const places = rows.map((row) => canvas.at(this.point(row))), [{ x, y }] = places, colour = this.colour(rows[0]);
      if (rows.length > 1) {
        const d = "M" + places.map((p) => `${p.x.toFixed(1)} ${p.y.toFixed(1)}`).join("L");
        if (this.isArea(rows)) return casings.unshift(svg("path", { d, fill: colour, "fill-opacity": 0.3, stroke: colour, "stroke-width": 0.8, "data-path": i }));
        casings.push(svg("path", { d, fill: "none", stroke: picture.cell(rows[0], picture.value) === null ? "#fff" : INK, "stroke-width": 4.6 }));
        lines.push(svg("path", { d, fill: "none", stroke: colour, "stroke-width": 3, "data-path": i }));
        return;
      }
      // The rarer a kind of point, such as a substation, the larger it is drawn.
      const peers = spots.get(picture.text(rows[0], picture.series)).length, radius = peers <= 2 ? 8 : peers <= 60 ? 5 : 3;
      points.push(svg("circle", { cx: x, cy: y, r: radius, fill: colour, stroke: radius > 3 ? INK : "#fff", "stroke-width": 0.8, "data-path": i }));
      if (picture.text(rows[0], picture.label) && peers <= 60 * canvas.zoom ** 2) labels.push(canvas.write(picture.text(rows[0], picture.label), x, y - radius - 8));
    });
    const corner = raster && canvas.at({ x: raster.west, y: raster.north });
    const ground = raster && svg("image", {
      href: this.ground, ...corner, preserveAspectRatio: "none",
      width: (raster.east - raster.west) * canvas.scale, height: (raster.north - raster.south) * canvas.scale,
    });
    return [ground, ...casings, ...lines, ...points, ...labels, this.scaleBar(canvas)];
  }

  scaleBar(canvas) {
    const { unit } = this.picture.columns[this.picture.x], length = roundStep(80 / canvas.scale), y = canvas.height - 14;
    const text = unit === "m" && length >= 1000 ? `${figure(length / 1000)} km` : `${figure(length)} ${unit}`;
    return unit && svg("g", {}, svg("path", { d: `M14 ${y - 4}v4h${length * canvas.scale}v-4`, fill: "none", stroke: INK }), svg("text", { x: 18, y: y - 5 }, text));
  }
}

/** Splits items wherever their key changes. */
function runsOf(items, keyOf) {
  const runs = [];
  items.forEach((item, i) => (i > 0 && keyOf(item) === keyOf(items[i - 1]) ? runs.at(-1).push(item) : runs.push([item])));
  return runs;
}

/** The least of 1, 2, 5, 10, 20, … that is at least some size. */
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size * (1 - 1e-9));
}

/** A raster as an image's address. Heights are lit from the north-west. */
function groundImage({ values, width, unit, west, east }) {
  const height = values.length / width, [low, high] = extent(values), cellSize = (east - west) / width;
  const canvas = html("canvas", { width, height }), context = canvas.getContext("2d"), image = context.createImageData(width, height);
  values.forEach((value, i) => {
    if (value === null) return;
    const slope = unit === "m" && i % width > 0 ? (value - (values[i - width - 1] ?? value)) / cellSize : 0;
    const light = 1 + 0.22 * Math.tanh(4 * slope);
    image.data.set([...blend(GROUND, (value - low) / (high - low)).map((part) => part * light), 255], 4 * i);
  });
  context.putImageData(image, 0, 0);
  return canvas.toDataURL();
}
