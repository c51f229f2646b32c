
/** Loading is told by width as well as by colour. */
const BANDS = [
  { name: "under 50%", below: 0.5, colour: GREY, width: 1.6 },
  { name: "50 to 80%", below: 0.8, colour: "#56b4e9", width: 2.4 },
  { name: "80 to 100%", below: Infinity, colour: "#08519c", width: 3.2 },
];
const OVERLOADED = { name: "over its limit", colour: ALARM, width: 5, kind: "overloaded" };
const ABSENT = { colour: "#7b8794", width: 1.2, dash: "2 5" };
const TODAY = "Without the plan";
const LOST = { colour: "#000", width: 1.6, dash: "6 5", cross: true, kind: "lost" };

/** The page's main map: the flows of a chosen condition and outage, with the plan and without. */
class FlowMap {
  constructor(section, network) {
    Object.assign(this, { network, section, side: "planned", tint: "Plain", named: new Set() });
    this.conditions = [...groupBy(network.views, (view) => view.condition).values()];
    this.hasToday = network.views.some((view) => view.today);
    this.hasPlan = [...network.lines, ...network.units].some((item) => item.built);
    this.regions = regionColours(network);
    this.map = new NetworkMap(network, "Map of the network");
    this.map.canvas.choose = ({ dataset }) => dataset.line && this.show(this.view?.condition, network.lines[dataset.line].id);
    this.summary = html("p", { class: "summary", "aria-live": "polite" });
    this.ranking = html("div");
    section.append(this.controls(), this.summary, html("div", { class: network.views.length ? "split" : "" }, this.map.canvas.node, this.ranking), this.caption());
    const built = [...network.lines, ...network.units].filter((item) => item.built).map((item) => item.id);
    if (built.length && network.buses.length > 40) this.map.canvas.buttons.append(button("New", () => this.map.canvas.fit(this.map.placesOf(built))));
    // On a large map a few new lines would be hard to find.
    this.namesNew = network.buses.length > 100 && built.length <= 12;
    this.setCondition(0);
  }

  controls() {
    const { network } = this, bar = html("div", { class: "controls" });
    this.sides = ["today", "planned"].map((side) => button(side === "today" ? TODAY : network.plan_name, () => { this.side = side; this.paint(); }, { name: side }));
    this.condition = chooser("Condition", this.conditions.map(([view]) => (view.year ? `${view.year}: ${view.condition}` : view.condition)), (i) => this.setCondition(i));
    this.outage = chooser("Outage", [], (i) => { this.view = this.views[i]; this.paint(); });
    const tints = ["Plain", network.views[0]?.prices && "Price", this.regions.size > 1 && "Region"].filter(Boolean);
    if (this.hasToday) bar.append(html("div", { class: "switch" }, ...this.sides));
    if (network.conditions > 1 && network.views.length) bar.append(this.condition.label);
    if (network.views.length > this.conditions.length) bar.append(this.outage.label);
    if (tints.length > 1) bar.append(chooser("Buses", tints, (i) => { this.tint = tints[i]; this.paint(); }).label);
    return bar;
  }

  caption() {
    const { network } = this, outages = (this.conditions[0]?.length ?? 1) - 1;
    return html("p", { class: "note" }, [
      network.geographic ? "Buses stand at their coordinates." : "The layout is automatic, and not geographic.",
      this.hasToday && "Without the plan, the existing network carries the same dispatch, as far as it can.",
      network.views.length && this.conditions.length < network.conditions && `Of ${figure(network.conditions)} conditions, the map has ${this.conditions.length}.`,
      outages < network.outages && `Of ${figure(network.outages)} outages, it has the ${figure(outages)} severest.`,
      outages > 0 && (outages < network.outages ? "Click one of those lines to take it out." : "Click a line to take it out."),
    ].filter(Boolean).join(" "));
  }

  /** Keeps the outage, if the new condition has it. */
  setCondition(index, contingency = this.view?.contingency) {
    this.views = this.conditions[index] ?? [];
    this.view = this.views.find((view) => view.contingency === contingency) ?? this.views[0];
    const worst = (view) => {
      const flows = this.flows(view, "planned");
      return flows ? percent(extent(flows.map((flow, l) => this.loading(l, flow, view) ?? 0))[1]) : "?";
    };
    this.outage.offer(this.views.map((view) => `${view.contingency ?? "none"} (up to ${worst(view)})`));
    this.condition.select.selectedIndex = index;
    this.outage.select.selectedIndex = this.views.indexOf(this.view);
    this.paint();
  }

  show(condition, contingency) {
    this.setCondition(Math.max(0, this.conditions.findIndex((views) => views[0].condition === condition)), contingency);
    if (contingency && this.view && this.view.contingency !== contingency) this.summary.prepend(`This report has no flows for the loss of ${contingency}. `);
  }

  /** Brings some candidates into view, with the outage that they are built for. */
  showReason({ candidates, condition, contingency }) {
    const ids = candidates.split(";"), places = this.map.placesOf([...ids, contingency]);
    this.named = new Set(ids.flatMap((id) => this.map.linesOf(id)));
    this.show(condition, contingency);
    if (places.length) this.map.canvas.fit(places);
    this.section.scrollIntoView();
  }

  /** @returns {(number|null)[]|undefined} by line */
  flows(view, side) {
    const normal = view.contingency ? this.views[0][side]?.steps : undefined;
    return view[side]?.steps.map((steps, l) => (steps === null ? null : (steps + (normal?.[l] ?? 0)) * this.network.step));
  }

  limit(l, view) {
    const { rating_mw, emergency_mw } = this.network.lines[l];
    return (this.views[0].limits?.[l] ?? [rating_mw, emergency_mw])[view.contingency ? 1 : 0];
  }

  /** It is undefined for a line that is absent, unrated or not monitored. */
  loading(l, flow, view = this.view) {
    return flow === null || !this.limit(l, view) || this.network.lines[l].unmonitored ? undefined : Math.abs(flow) / this.limit(l, view);
  }

  isOver(l, flow) { return this.loading(l, flow) > 1 && Math.abs(flow) > this.limit(l, this.view) + this.network.step; }

  paint() {
    const { view, network } = this, flows = view && (this.flows(view, this.side) ?? this.flows(view, "planned"));
    const lost = new Set(view?.lost), builtAt = new Set(network.units.filter((unit) => unit.built && this.side === "planned" && !(unit.year > view?.year)).map((unit) => unit.bus));
    const lostAt = new Set([...lost].map((id) => this.map.unitBusByID.get(id)));
    const prices = this.views[0]?.prices, range = prices && extent(prices);
    this.sides.forEach((side) => side.setAttribute("aria-pressed", side.name === this.side));
    this.map.paint((l) => this.lineStyle(l, flows?.[l], lost), (i) => ({
      halo: builtAt.has(i), cross: lostAt.has(i), detail: prices && `, price ${figure(prices[i])} per MWh`,
      colour: { Price: prices && shade(prices[i], range), Region: this.regions.get(network.buses[i].region) }[this.tint],
    }));
    this.map.canvas.legend.replaceChildren(...this.legend(flows, range));
    if (flows) {
      this.summarise(flows);
      this.rank();
    }
  }

  lineStyle(l, flow, lost) {
    const line = this.network.lines[l], isNamed = this.named.has(l) || line.built && this.namesNew && flow !== null;
    const name = isNamed && { label: line.id.replace(/#\d+$/, ""), urgent: true, weight: 99 };
    if (flow === null || flow === undefined && line.replaced) return { ...ABSENT, detail: ", not in this network", ...name };
    if (lost.has(line.id)) return { ...LOST, halo: line.built, detail: ", lost" };
    if (flow === undefined) return { colour: line.built ? INK : GREY, width: line.built ? 3.2 : 1.6, halo: line.built };
    const loading = this.loading(l, flow), isOver = this.isOver(l, flow), amount = `${figure(Math.abs(flow))} ${this.network.unit}`;
    return {
      ...(isOver ? OVERLOADED : BANDS.find((band) => (loading ?? 0) < band.below)),
      halo: line.built, dash: line.link ? "10 4" : undefined, arrow: Math.sign(flow), urgent: isOver, weight: loading ?? 0,
      label: loading === undefined ? amount : percent(loading),
      detail: `, carries ${amount}${loading === undefined ? "" : `, ${percent(loading)} of its limit`}${line.unmonitored ? ", not monitored" : ""}`,
      ...name,
    };
  }

  legend(flows, range) {
    const { lines } = this.network, keys = [];
    if (this.hasPlan && this.side === "planned") keys.push(key("new", { colour: INK, width: 2, halo: true }));
    if (flows) keys.push(...[...BANDS, OVERLOADED].map((band) => key(band.name, band)));
    if (flows?.includes(null) || lines.some((line) => line.replaced)) keys.push(key(this.absence(), ABSENT));
    if (this.view?.lost) keys.push(key("lost ✕", LOST));
    if (lines.some((line) => line.link)) keys.push(key("link", { colour: GREY, width: 2, dash: "10 4" }));
    if (this.tint === "Price" && range) keys.push(rampKey("Price per MWh", range));
    else if (this.tint === "Region") keys.push(...[...this.regions].map(([region, colour]) => key(region, { colour })));
    else keys.push(key("bus with units", { colour: INK, square: true }), key("other bus", { colour: "#fff" }));
    return keys;
  }

  absence() {
    const isPlanned = this.side === "planned";
    if (this.view?.year) return isPlanned ? "not yet built, or removed" : "not in service";
    return isPlanned ? "replaced" : "not built";
  }

  summarise(flows) {
    const { view } = this, over = flows.filter((flow, l) => this.isOver(l, flow)).length, unserved = (view[this.side] ?? view.planned).unserved_mw;
    const state = view.contingency ? `after the loss of ${view.contingency}${view.redispatched ? " and redispatch" : over && this.side === "planned" ? ", with nothing redispatched or shed" : ""}` : "with no outage";
    const name = this.side === "today" ? TODAY : this.hasPlan ? this.network.plan_name : "The existing network";
    const subject = view.year ? `${name} in ${view.year}` : name;
    this.summary.textContent = `${subject}, ${state}: ${over ? counted(over, "branch is over its limit", "branches are over their limits") : "no branch is over its limit"}` +
      (unserved ? `, and ${figure(unserved)} MW of load is not served.` : ".");
  }

  /** Lists the fullest lines of either network. */
  rank() {
    const { lines } = this.network, sides = [this.flows(this.view, "today"), this.flows(this.view, "planned")].filter(Boolean);
    const worst = lines.map((_, l) => Math.max(...sides.map((flows) => this.loading(l, flows[l]) ?? 0)));
    const fullest = [...lines.keys()].filter((l) => worst[l] > 0).sort((a, b) => worst[b] - worst[a]).slice(0, 12);
    const cell = (l, flow) => html("td", { class: this.isOver(l, flow) ? "number over" : "number" }, flow === null ? "–" : percent(this.loading(l, flow)));
    const name = (l) => button(lines[l].id, () => this.map.canvas.fit(this.map.placesOf([lines[l].id])), { class: "name" });
    const headings = sides.length > 1 ? ["Without", "With"] : ["Loading"];
    this.ranking.replaceChildren(html("table", { class: "ranking" },
      html("thead", {}, html("tr", {}, html("th", {}, "Fullest lines"), ...headings.map((text) => html("th", { class: "number" }, text)))),
      html("tbody", {}, ...fullest.map((l) => html("tr", {}, html("td", {}, name(l)), ...sides.map((flows) => cell(l, flows[l])))))));
    // Load that goes unserved lightens the lines, which would flatter the network without the plan.
    const lackMW = (this.view.today?.unserved_mw ?? 0) - (this.view.planned?.unserved_mw ?? 0);
    if (lackMW > this.network.step) this.ranking.append(html("p", { class: "note" }, `Without the plan, ${figure(lackMW)} MW less load is served.`));
  }
}
