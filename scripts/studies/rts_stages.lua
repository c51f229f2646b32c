-- What should RTS-GMLC build, and when, as its load and its wind and solar power grow and its coal plants close?
--   gridwright run scripts/studies/rts_stages.lua RTS-GMLC/RTS_Data [DAYS] --out results
-- The growth and the costs are examples.
local candidates = require("gridwright.candidates")
local gw = require("gridwright")
local rts_gmlc = require("lib.rts_gmlc")
local scenarios = require("gridwright.scenarios")

local rts = rts_gmlc.read(arg[1] or error("give the folder RTS_Data of RTS-GMLC"))
local case = rts.case
local options = { voll = 9000, redispatch_mw = 0, final_years = 10, gap = 0.01 } -- one dispatch must survive the loss of any branch
local STAGES = {
  { year = 2030, load_scale = 1.0, weather_scale = 1.0, carbon_price = 0 },
  { year = 2035, load_scale = 1.1, weather_scale = 1.4, carbon_price = 30 },
  { year = 2040, load_scale = 1.2, weather_scale = 1.8, carbon_price = 60 },
}
local COAL_CLOSES = { ["1"] = 2035, ["2"] = 2040 } -- by region, for units below 200 MW
local BATTERY_BUSES = { "106", "117", "122", "208", "303", "309", "317" }

-- Each stage has the same representative days, of 24 hours each, over which the batteries run.
local days = scenarios.days(rts.series, { count = tonumber(arg[2]) or 4, by = rts.profile_mw, highest = rts.net_load_mw })
case.conditions = scenarios.stages(days, STAGES)
case.storage = rts.storage

for _, stage in ipairs(STAGES) do
  table.insert(case.years, { year = stage.year, carbon_price = stage.carbon_price })
  for _, unit in ipairs(case.generators) do
    if unit.fuel == "Wind" or unit.fuel == "Solar" then
      table.insert(case.changes, { when = stage.year, id = unit.id, column = "pmax_mw", value = unit.pmax_mw * stage.weather_scale })
    end
  end
end
for _, unit in ipairs(case.generators) do
  if unit.fuel == "Coal" and unit.pmax_mw < 200 then unit.retire_year = COAL_CLOSES[case:find("buses", unit.bus).region] end
end

local congested = candidates.congested(case, { top = 12, options = options })
case.candidate_branches = candidates.reinforce(case, { branches = congested, costs = rts_gmlc.LINE_COSTS })
for _, bus in ipairs(BATTERY_BUSES) do
  table.insert(case.candidate_storage, {
    id = "battery-" .. bus, bus = bus, power_mw = 150, energy_mwh = 600, efficiency = 0.88, capital_cost = 90e6, life_years = 20,
  })
end

local result = gw.solve("sctep", case, options)
print(string.format("%s: a present value of %.0f million, within %.2f%% of the best", result.status, result.objective / 1e6, 100 * result.gap))
for _, build in ipairs(result.tables.builds) do print(build.year, build.id) end

gw.write("builds", result.tables.builds)
gw.write("years", result.tables.years)
return { status = result.status, objective = result.objective, gap = result.gap, builds = result.tables.builds }
