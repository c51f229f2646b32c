-- Load growth, and conditions and scenarios to assign to `case.conditions`.
local args = require("gridwright.internal.args")
local futures = require("gridwright.internal.futures")
local histogram = require("gridwright.internal.histogram")
local lists = require("gridwright.internal.lists")
local network = require("gridwright.internal.network")
local periods = require("gridwright.internal.periods")
local series = require("gridwright.internal.series")

local scenarios = {
  profiles = series.profiles,
  join = series.join,
  blocks = periods.blocks,
  hours = periods.hours,
  days = periods.days,
  stages = periods.stages,
  draw = periods.draw,
  bin = histogram.bin,
  cross = futures.cross,
  sample = futures.sample,
  split = futures.split,
  reduce = futures.reduce,
}

local RATE = args.kind("a percentage, -100 or more", function(value) return args.is_finite(value) and value >= -100 end)
local LOADS = { "load_mw", "load_mvar" }

---@class gw.Growth
---@field percent number? Growth in a year, wherever `regions` does not say. By default 0.
---@field regions table<string, number>? Growth in a year by region, in percent.
---@field years number? How long the growth lasts. By default 1.

local function growth_factors(caller, case, growth)
  local percent_in, factors = {}, {}
  for _, region in ipairs(lists.keys(growth.regions)) do
    percent_in[tostring(region)] = args.check(caller, "the growth of region " .. tostring(region), growth.regions[region], RATE)
  end
  network.regions(caller, case, lists.keys(percent_in))
  for _, bus in ipairs(case.buses) do
    factors[tostring(bus.id)] = (1 + (percent_in[network.text(bus.region) or ""] or growth.percent) / 100) ^ growth.years
  end
  return factors
end

---A copy of the case with its loads grown at compound rates.
---@param case gw.Case
---@param growth gw.Growth
---@return gw.Case
function scenarios.grow(case, growth)
  local caller = "scenarios.grow"
  args.check(caller, "the first argument", case, args.case)
  growth = args.named(caller, growth, {
    percent = args.default(RATE, 0),
    regions = args.default(args.table, {}),
    years = args.default(args.between(0, 200), 1),
  })
  local grown, factors = case:copy(), growth_factors(caller, case, growth)
  for _, bus in ipairs(grown.buses) do
    for _, column in ipairs(LOADS) do
      if network.text(bus[column]) then bus[column] = network.number(caller, "bus", bus, column) * factors[tostring(bus.id)] end
    end
  end
  local is_load = lists.positions(LOADS)
  for _, change in ipairs(grown.changes or {}) do
    local factor = is_load[change.column or ""] and factors[tostring(change.id)]
    if factor then change.value = network.number(caller, "the change of bus", change, "value") * factor end
  end
  return grown
end

return args.module("scenarios", scenarios)
