
/** Sorts by a column when its heading is clicked. Blanks stay last. */
function makeSortable(table) {
  const headings = [...table.tHead.rows[0].cells], collator = new Intl.Collator("en", { numeric: true });
  headings.forEach((heading, j) => heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const rows = [...table.tBodies[0].rows].map((row) => ({ row, text: row.cells[j].textContent, value: row.cells[j].dataset.value }));
    rows.sort((a, b) => (a.text === "") - (b.text === "") || sign * (a.value && b.value ? a.value - b.value : collator.compare(a.text, b.text)));
    table.tBodies[0].append(...rows.map(({ row }) => row));
  }));
}

function addFilter(table) {
  const filter = html("input", {
    type: "search", class: "filter", placeholder: "Filter", "aria-label": "Filter the rows",
    input: () => {
      const wanted = filter.value.toLowerCase();
      for (const row of table.tBodies[0].rows) row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
    },
  });
  table.parentNode.before(filter);
}

function drawPicture(figureNode, picture, network) {
  const choices = [...groupBy(picture.rows, (row) => picture.pick.map((column) => picture.text(row, column) || "none").join(" · "))];
  if (picture.pick.length && (choices.length > 1 || picture.frame)) {
    const name = picture.pick.map((column) => picture.columns[column].label).join(" · ");
    figureNode.append(html("div", { class: "controls" }, chooser(name, choices.map(([text]) => text), (i) => drawing.show(choices[i][1])).label));
  }
  const Drawing = { network: MarkedMap, regions: MarkedMap, route: RouteMap }[picture.kind] ?? AxisChart;
  const drawing = new Drawing(figureNode, picture, network);
  drawing.show(choices[0][1]);
}

/** Runs one part of the page, so that a fault in it leaves the others standing. */
function apart(draw) {
  try {
    draw();
  } catch (error) {
    reportError(error);
  }
}

{
  const { network, pictures } = JSON.parse(document.getElementById("data").textContent);
  for (const table of document.querySelectorAll("table[data-table]")) {
    makeSortable(table);
    if (table.closest(".long") && table.tBodies[0].rows.length > 20) addFilter(table);
  }
  if (network) apart(() => {
    const map = new FlowMap(document.getElementById("map"), network);
    for (const reason of document.querySelectorAll(".reason")) {
      reason.lastElementChild.append(" ", button("Show on the map", () => map.showReason(reason.dataset), { class: "link" }));
    }
  });
  for (const node of document.querySelectorAll("figure[data-picture]")) apart(() => drawPicture(node, new Picture(pictures[node.dataset.picture]), network));
}
