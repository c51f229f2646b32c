-- Which lines does RTS-GMLC need as its load grows?
--   gridwright run scripts/studies/rts_growth.lua RTS-GMLC/RTS_Data --out results
local candidates = require("gridwright.candidates")
local gw = require("gridwright")
local rts_gmlc = require("lib.rts_gmlc")
local scenarios = require("gridwright.scenarios")
local studies = require("gridwright.studies")

local rts = rts_gmlc.read(arg[1] or error("give the folder RTS_Data of RTS-GMLC"))
local case = rts.case
local options = { voll = 9000, redispatch_mw = 0 } -- one dispatch must survive the loss of any branch

-- A year in 12 conditions, in which a profile counts by its MW.
case.conditions = scenarios.hours(rts.series, {
  count = 12,
  by = rts.profile_mw,
  highest = { rts.load_mw, rts.net_load_mw },
  lowest = rts.net_load_mw,
})

-- A second circuit for each corridor that is most in the way at the highest growth. The costs are examples.
local congested = candidates.congested(scenarios.grow(case, { percent = 30 }), { top = 12, options = options })
case.candidate_branches = candidates.reinforce(case, {
  branches = congested,
  costs = rts_gmlc.LINE_COSTS,
})

local rows = studies.sweep(case, {
  over = { growth = { 0, 10, 20, 30 } },
  edit = function(copy, point) return scenarios.grow(copy, { percent = point.growth }) end,
  options = options,
})
for _, row in ipairs(rows) do
  print(string.format("%2d%% more load: %.1f million a year, building %s", row.growth, row.objective / 1e6, row.builds))
end

gw.write("conditions", case.conditions)
gw.write("congested", congested)
gw.write("candidates", case.candidate_branches)
gw.write("growth", rows)
return { conditions = case.conditions, growth = rows }
