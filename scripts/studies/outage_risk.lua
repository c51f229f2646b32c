-- How does the plan for the 24-bus reliability test system change with the way in which outages are weighed?
--   gridwright run scripts/studies/outage_risk.lua case24_ieee_rts.m --out results
-- The objectives answer different questions, so each plan is also priced at the outages' true share of the time.
local gw = require("gridwright")
local studies = require("gridwright.studies")

local case = require("lib.rts24").year(arg[1] or error("give MATPOWER's case24_ieee_rts.m"))

local ways = {
  { name = "no_security", options = { outages = "none" } },
  { name = "equal", options = { weights = "equal" } },
  { name = "index", options = { weights = "index" } },
  { name = "probability", options = { weights = "probability" } },
}
for _, way in ipairs(ways) do way.job = gw.start("risk", case, way.options) end

local rows = {}
print(string.format("%-12s %10s %11s %12s %15s %9s  %s", "weights", "objective", "investment", "outage cost", "expected cost", "EENS MWh", "builds"))
for _, way in ipairs(ways) do
  local result = way.job:wait()
  local judged = gw.solve("risk", case, { weights = "probability", plan = result })
  local row = {
    weights = way.name, status = result.status, objective = result.objective,
    investment = result.costs.investment, operation = result.costs.operation, outage_cost = result.metrics.outage_cost,
    expected_cost = judged.objective, eens_mwh = judged.metrics.eens_mwh, builds = studies.describe(result.plan),
  }
  table.insert(rows, row)
  result:save(way.name)
  print(string.format("%-12s %8.2f M %9.2f M %10.2f M %13.2f M %9.1f  %s", row.weights,
    row.objective / 1e6, row.investment / 1e6, row.outage_cost / 1e6, row.expected_cost / 1e6, row.eens_mwh, row.builds))
end

gw.write("comparison", rows,
  { "weights", "status", "objective", "investment", "operation", "outage_cost", "expected_cost", "eens_mwh", "builds" })
return { comparison = rows }
