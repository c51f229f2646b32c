-- Does a plan made for five scenarios of load hold up in two hundred?
--   gridwright run scripts/studies/uncertain_load.lua cases/garver15 --out results
local gw = require("gridwright")
local scenarios = require("gridwright.scenarios")
local studies = require("gridwright.studies")

local forecast = gw.load(arg[1] or error("give a case"))
local options = { outages = "none", voll = 1000 }

local all, few = forecast:copy(), forecast:copy()
all.conditions = scenarios.sample({
  count = 200,
  conditions = forecast.conditions,
  variables = { load_scale = { distribution = "lognormal", mean = 1, sd = 0.08 } },
})
few.conditions = scenarios.reduce(all.conditions, { count = 5 })

local rows = {}
for _, basis in ipairs({ { "the forecast", forecast }, { "5 scenarios", few }, { "200 scenarios", all } }) do
  local result = gw.solve("sctep", basis[2], options)
  local row = { planned_for = basis[1], builds = studies.describe(result.plan), expected_cost = gw.check(all, result).objective }
  print(string.format("Planned for %s: %.1f million a year over all 200, building %s", row.planned_for, row.expected_cost / 1e6, row.builds))
  table.insert(rows, row)
end
gw.write("uncertain_load", rows)
return rows
