local gw = require("gridwright")
local case = gw.load(arg[1])
local rows = {}
for i = 1, 6 do
  rows[i] = { name = "<img src=x>" .. i, group = i % 2 == 0 and "even" or "odd", year = 2029 + i, cost = i * i, risk = 7 - i }
end
gw.write("samples", rows)

local charts = {}
for _, chart in ipairs({
  { kind = "bars", x = "name", y = { "cost", "risk" }, y_marks = { { label = "<b>limit", value = 20 } } },
  { kind = "stacked_bars", x = "group", y = { "cost", "risk" } },
  { kind = "lines", x = "year", y = "cost", series = "group", log_y = true },
  { kind = "steps", x = "year", y = "risk", where = { group = "odd" } },
  { kind = "scatter", x = "cost", y = "risk", label = "name", pick = "group" },
  { kind = "histogram", x = "cost" },
  { kind = "heat_map", x = "year", y = "group", value = "cost" },
  { kind = "timeline", x = "year", y = "name" },
  { kind = "route", x = "cost", y = "risk", path = "group", label = "name" },
}) do
  chart.title, chart.table = chart.kind, "samples"
  table.insert(charts, chart)
end
gw.report({
  title = "Every <kind>",
  text = "One chart of each kind.",
  charts = charts,
  results = { secure = gw.solve("sctep", case), intact = gw.solve("sctep", case, { outages = "none" }) },
})
