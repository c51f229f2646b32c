
/** A drawing that can be moved and zoomed. Strokes and text keep their size, so it is drawn anew at each scale. */
class Canvas {
  /**
   * @param {{x: number, y: number}[]} points what the whole view must hold; y runs north
   * @param {(canvas: Canvas) => Node[]} draw
   */
  constructor(points, draw, title) {
    Object.assign(this, { points, draw, focus: points, zoom: 1 });
    this.layer = svg("g");
    this.svg = svg("svg", {
      role: "img", "aria-label": title,
      pointerdown: (event) => this.drag(event), pointerover: (event) => this.tell(event.target),
      dblclick: (event) => this.magnify(2, event),
      wheel: (event) => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.magnify(event.deltaY < 0 ? 1.25 : 0.8, event);
      },
    }, this.layer);
    this.buttons = html("div", { class: "zoom" },
      button("+", () => this.magnify(1.6), { "aria-label": "Zoom in" }), button("−", () => this.magnify(1 / 1.6), { "aria-label": "Zoom out" }),
      button("All", () => this.fit(points)));
    this.frame = html("div", { class: "canvas" }, this.svg, this.buttons);
    this.status = html("p", { class: "status", "aria-live": "polite" });
    this.legend = html("div", { class: "legend" });
    this.node = html("div", {}, this.frame, this.legend, this.status);
    /** @type {(target: Element) => string|undefined} */
    this.describe = () => undefined;
    this.choose = () => {};
    new ResizeObserver(() => this.frame.clientWidth !== this.width && requestAnimationFrame(() => this.fit(this.focus))).observe(this.frame);
  }

  /** Shows some points, with a margin. */
  fit(focus) {
    const box = (points) => [extent(points.map((p) => p.x)), extent(points.map((p) => p.y))];
    const scaleOf = ([[west, east], [south, north]], margin) => Math.min((this.width - margin) / (east - west), (this.height - margin) / (north - south));
    const whole = box(this.points), part = box(focus);
    this.focus = focus;
    this.width = this.frame.clientWidth;
    const aspect = (whole[1][1] - whole[1][0]) / (whole[0][1] - whole[0][0]) || 0;
    this.height = Math.round(Math.min(Math.max(this.width * aspect + 60, 320), this.points.length > 40 ? 600 : 440));
    this.svg.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.wholeScale = Math.min(scaleOf(whole, this.width < 500 ? 50 : 84), 1e9);
    const closest = Math.max(1, Math.sqrt(this.points.length) / 4);
    this.zoom = focus === this.points ? 1 : Math.min(Math.max(scaleOf(part, 160) / this.wholeScale, 1), closest);
    const [[west, east], [south, north]] = this.zoom === 1 ? whole : part;
    this.centre = { x: (west + east) / 2, y: (south + north) / 2 };
    this.render();
  }

  get scale() { return this.wholeScale * this.zoom; }

  /** A point's place in pixels. */
  at(point) {
    return { x: this.width / 2 + (point.x - this.centre.x) * this.scale, y: this.height / 2 - (point.y - this.centre.y) * this.scale };
  }

  holds(p) { return p.x >= 0 && p.x <= this.width && p.y >= 0 && p.y <= this.height; }

  render() {
    if (!this.centre) return this.fit(this.focus);
    const all = document.createDocumentFragment();
    this.written = [];
    for (const node of this.draw(this)) if (node) all.append(node);
    this.layer.removeAttribute("transform");
    this.layer.replaceChildren(all);
    this.frame.classList.toggle("zoomed", this.zoom > 1);
  }

  /** A label centred at a place, unless it would cover an earlier one. */
  write(text, x, y, attributes = {}) {
    const reach = 3.6 * text.length + 1;
    if (!this.holds({ x, y })) return null;
    x = Math.min(Math.max(x, reach), this.width - reach);
    if (this.written.some((other) => Math.abs(other.x - x) < other.reach + reach && Math.abs(other.y - y) < 11)) return null;
    this.written.push({ x, y, reach });
    return svg("text", { x, y: y + 4, "text-anchor": "middle", ...attributes }, text);
  }

  /** Zooms about the pointer, or the middle. */
  magnify(factor, event) {
    const zoom = Math.min(Math.max(this.zoom * factor, 1), 1000), kept = 1 - this.zoom / zoom;
    if (zoom === 1) return this.fit(this.points);
    if (event) {
      const frame = this.svg.getBoundingClientRect();
      this.centre.x += kept * (event.clientX - frame.left - this.width / 2) / this.scale;
      this.centre.y -= kept * (event.clientY - frame.top - this.height / 2) / this.scale;
    }
    this.zoom = zoom;
    this.render();
  }

  /** A press that does not move is a choice. */
  drag(start) {
    const listeners = new AbortController(), options = { signal: listeners.signal };
    let dx = 0, dy = 0;
    addEventListener("pointermove", (event) => {
      [dx, dy] = [event.clientX - start.clientX, event.clientY - start.clientY];
      this.layer.setAttribute("transform", `translate(${dx} ${dy})`);
    }, options);
    addEventListener("pointercancel", () => { listeners.abort(); this.render(); }, options);
    addEventListener("pointerup", () => {
      listeners.abort();
      if (Math.hypot(dx, dy) < 4) return this.choose(start.target);
      this.centre = { x: this.centre.x - dx / this.scale, y: this.centre.y + dy / this.scale };
      this.render();
    }, options);
  }

  tell(target) {
    const text = this.describe(target);
    if (text) this.status.textContent = text;
  }
}
