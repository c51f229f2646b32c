-- Which double outages does the N-1 plan fail worst, and what does it cost to survive them too?
--   gridwright run scripts/studies/double_outages.lua cases/garver15 --out results
local contingencies = require("gridwright.contingencies")
local gw = require("gridwright")
local studies = require("gridwright.studies")

local case = gw.load(arg[1] or error("give a case"))
local single = gw.solve("sctep", case)
assert(single.plan, "the case has no N-1 plan")

local worst, severities = contingencies.rank(case, contingencies.pairs_at_bus(case), { plan = single, top = 3 })
for _, row in ipairs(severities) do print(string.format("%s leaves %.0f MW of violations", row.id, row.excess_mw)) end

case.contingencies = contingencies.union(case.contingencies, worst)
local double = gw.solve("sctep", case)
print("N-1:", single.objective, studies.describe(single.plan))
print("and these:", double.objective or double.status, studies.describe(double.plan) or "")

gw.write("severities", severities)
return { severities = severities, single = single.objective, double = double.objective }
