
/** Draws the kinds network and regions: a table's rows marked on the map, perhaps step by step. */
class MarkedMap {
  constructor(figureNode, picture, network) {
    Object.assign(this, { picture, network, regions: picture.kind === "regions" ? regionColours(network) : new Map() });
    this.map = new NetworkMap(network, picture.title);
    this.slider = html("input", { type: "range", min: 0, "aria-label": "Step", input: () => { this.stop(); this.paint(); } });
    this.playButton = button("Play", () => (this.timer ? this.stop() : this.play()), { name: "play" });
    this.stepName = html("span");
    this.story = html("p", { class: "summary", "aria-live": "polite" });
    if (picture.frame) figureNode.append(html("div", { class: "controls" }, this.playButton, this.slider, this.stepName), this.story);
    figureNode.append(this.map.canvas.node);
  }

  /** Starts at the last step, which is also what a printed page shows. */
  show(rows) {
    this.stop();
    this.frames = [...groupBy(rows, (row) => this.picture.text(row, this.picture.frame))];
    this.slider.max = this.slider.value = this.frames.length - 1;
    this.slider.value = this.slider.max;
    this.paint();
  }

  play() {
    this.slider.value = 0;
    this.paint();
    this.playButton.textContent = "Pause";
    this.timer = setInterval(() => {
      if (+this.slider.value >= this.frames.length - 1) return this.stop();
      this.slider.stepUp();
      this.paint();
    }, 1200);
  }

  stop() {
    clearInterval(this.timer);
    this.timer = undefined;
    this.playButton.textContent = "Play";
  }

  ids(row, column) { return this.picture.text(row, column).split(";").filter(Boolean); }

  /** Whether a row's value is that of one line or bus, and so may be written beside it. */
  marksOne(row) { return !this.picture.frame && this.ids(row, this.picture.elements).length + this.ids(row, this.picture.buses).length === 1; }

  colour(row) {
    if (this.regions.size) return this.picture.series ? ["#000", ALARM, "#7b8794"][[...this.picture.colours.keys()].indexOf(this.picture.text(row, this.picture.series)) % 3] : "#000";
    return this.picture.series ? this.picture.colours.get(this.picture.text(row, this.picture.series)) : ALARM;
  }

  amount(row) {
    const { picture } = this, text = picture.text(row, picture.value);
    return text && `${text} ${picture.columns[picture.value].unit}`.trim();
  }

  paint() {
    const { picture, network, map } = this, step = +this.slider.value, lines = new Map(), buses = new Map();
    const largest = extent(this.frames.flatMap(([, rows]) => rows.map((row) => Math.abs(picture.cell(row, picture.value)))))[1] || 1;
    this.frames.slice(0, step + 1).forEach(([, rows], n) => {
      for (const row of rows) {
        const isNow = n === step, isOwn = this.marksOne(row), share = isOwn ? Math.abs(picture.cell(row, picture.value) ?? 0) / largest : 0.1;
        const mark = {
          colour: this.colour(row) + (isNow || this.regions.size ? "" : "99"), label: isNow && isOwn ? this.amount(row) : undefined, urgent: true, weight: share,
          detail: `; ${picture.describe(row).join(", ")}`,
        };
        const markBus = (i) => i !== undefined && buses.set(i, { ...mark, radius: 6 + 7 * Math.sqrt(share) });
        for (const id of this.ids(row, picture.elements)) {
          for (const l of map.linesOf(id)) lines.set(l, { ...mark, width: isNow ? 5 : 3.5, dash: isNow ? undefined : "3 7", kind: "marked" });
          markBus(map.unitBusByID.get(id));
        }
        for (const id of this.ids(row, picture.buses)) markBus(map.busByID.get(id));
      }
    });
    map.paint(
      (l) => ({ colour: GREY, width: 1.6, halo: network.lines[l].built, ...lines.get(l) }),
      (i) => buses.get(i) ?? { colour: this.regions.get(network.buses[i].region) });
    map.canvas.legend.replaceChildren(...this.legend());
    if (picture.frame) this.narrate(step);
  }

  legend() {
    const { picture } = this, keys = [...this.regions].map(([region, colour]) => key(region, { colour }));
    const series = groupBy(this.frames.flatMap(([, rows]) => rows), (row) => picture.text(row, picture.series));
    for (const [name, rows] of series) {
      for (const column of [picture.elements, picture.buses].filter((column) => rows.some((row) => this.ids(row, column).length))) {
        const text = picture.named(name) || (picture.value && rows.every((row) => this.marksOne(row)) ? picture.heading(picture.value) : picture.columns[column].label);
        keys.push(key(text, { colour: this.colour(rows[0]), width: column === picture.elements ? 5 : undefined }));
      }
    }
    if (this.frames.length > 1) keys.push(key("in an earlier step", { colour: "#7b8794", width: 3.5, dash: "3 7" }));
    if (this.network.lines.some((line) => line.built)) keys.push(key("new", { colour: GREY, width: 2, halo: true }));
    return keys;
  }

  /** Tells the step in words. */
  narrate(step) {
    const { picture } = this, [name, rows] = this.frames[step];
    this.stepName.textContent = `${picture.columns[picture.frame].label} ${name} (${step + 1} of ${this.frames.length})`;
    const listed = (items) => items.slice(0, 12).join(", ") + (items.length > 12 ? ` and ${items.length - 12} more` : "");
    this.story.textContent = [...groupBy(rows, (row) => picture.text(row, picture.series))].flatMap(([series, group]) => [
      [picture.elements, group.flatMap((row) => this.ids(row, picture.elements))],
      [picture.buses, group.flatMap((row) => this.ids(row, picture.buses).map((id) => `bus ${id}`))],
      [picture.value, group.map((row) => this.amount(row)).filter(Boolean)],
      [picture.label, group.map((row) => picture.text(row, picture.label)).filter(Boolean)],
    ].filter(([, items]) => items.length).map(([column, items], i) => `${i === 0 && series || picture.columns[column].label}: ${listed(items)}.`)).join(" ");
  }
}
