-- What does N-1 security cost as load grows?
--   gridwright run scripts/studies/security_cost.lua cases/garver15 --out results
local gw = require("gridwright")
local scenarios = require("gridwright.scenarios")
local studies = require("gridwright.studies")

local rows = studies.sweep(gw.load(arg[1] or error("give a case")), {
  over = { growth = { 0, 10, 20 } },
  over_options = { outages = { "none", "branches" } },
  edit = function(case, point) return scenarios.grow(case, { percent = point.growth }) end,
})
for _, row in ipairs(rows) do
  print(string.format("%2d%% more load, outages %-8s: %s", row.growth, row.outages, row.builds or row.status))
end
gw.write("security_cost", rows)
gw.report({
  title = "What N-1 security costs as load grows",
  charts = {
    {
      kind = "bars", title = "Cost by the outages that a plan must survive", table = "security_cost",
      x = "growth", y = "objective", series = "outages", x_title = "Growth of load (%)", y_title = "Cost per year",
    },
  },
})
return rows
