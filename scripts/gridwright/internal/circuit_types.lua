-- A planner's table of what can be built, and the circuits that follow from it.
local args = require("gridwright.internal.args")
local lists = require("gridwright.internal.lists")
local network = require("gridwright.internal.network")
local numerics = require("gridwright.numerics")

local circuit_types = {}

---@class gw.CircuitType
---@field kv number Its voltage; for a transformer, the higher one.
---@field low_kv number? Makes it a transformer.
---@field name string? Tells apart several types of one voltage.
---@field annual_cost_per_km number?
---@field annual_cost number? Whatever the length: bays, or a transformer.
---@field capital_cost_per_km number? In place of annual costs, with life_years.
---@field capital_cost number?
---@field life_years number?
---@field rating_mw number? By default that of the branch reinforced.
---@field emergency_mw number?
---@field x_pu_per_km number? By default the reactance is that of the branch reinforced.
---@field x_pu number? Whatever the length.

local TYPE = {
  kv = args.required(args.positive),
  low_kv = args.positive,
  name = args.name,
  annual_cost_per_km = args.amount,
  annual_cost = args.amount,
  capital_cost_per_km = args.amount,
  capital_cost = args.amount,
  life_years = args.positive,
  rating_mw = args.positive,
  emergency_mw = args.positive,
  x_pu_per_km = args.positive,
  x_pu = args.positive,
}

local COPIED = { "x_pu", "r_pu", "b_pu", "tap", "shift_deg", "rating_mw", "emergency_mw", "outages_per_year", "repair_hours" }

---@param caller string
---@param rows table[]
---@return gw.CircuitType[]
function circuit_types.read(caller, rows)
  return lists.map(rows, function(row, index)
    local where = caller .. ", row " .. index .. " of costs"
    local spec = args.named(where, row, TYPE)
    local is_annual, is_capital = spec.annual_cost or spec.annual_cost_per_km, spec.capital_cost or spec.capital_cost_per_km
    if (is_annual == nil) == (is_capital == nil) then args.fail(where, "give either an annual cost or a capital cost") end
    if is_capital then args.check(where, "life_years", spec.life_years, args.positive) end
    if spec.low_kv and spec.low_kv >= spec.kv then args.fail(where, "low_kv must be below kv") end
    return spec
  end)
end

---The types that can join two buses.
---@param caller string
---@param types gw.CircuitType[]
---@param buses table[]
---@return gw.CircuitType[]
---@return string voltages As a row of the table would give them.
function circuit_types.between(caller, types, buses)
  local a, b = network.number(caller, "bus", buses[1], "kv"), network.number(caller, "bus", buses[2], "kv")
  local high, low = math.max(a, b), math.min(a, b)
  local matching = lists.filter(types, function(spec) return spec.kv == high and (spec.low_kv or high) == low end)
  return matching, "kv = " .. high .. (low < high and ", low_kv = " .. low or "")
end

---@param caller string
---@param buses table[]
---@return number
function circuit_types.straight_km(caller, buses)
  local from_lon, from_lat = network.place(caller, buses[1])
  return numerics.distance_km(from_lon, from_lat, network.place(caller, buses[2]))
end

---The electrical data of a second circuit just like a branch.
---@param branch table
---@return table
function circuit_types.twin(branch)
  local twin = {}
  for _, column in ipairs(COPIED) do twin[column] = branch[column] end
  return twin
end

---@param spec gw.CircuitType
---@return boolean
function circuit_types.needs_length(spec)
  return (spec.annual_cost_per_km or spec.capital_cost_per_km or spec.x_pu_per_km) ~= nil
end

---A circuit of a type, with what the type leaves open taken from the branch beside it.
---@param spec gw.CircuitType
---@param length_km number?
---@param branch table
---@return table
function circuit_types.circuit(spec, length_km, branch)
  local function total(name)
    local fixed, per_km = spec[name], spec[name .. "_per_km"]
    return (fixed or per_km) and (fixed or 0) + (per_km and per_km * length_km or 0)
  end
  local circuit = circuit_types.twin(branch)
  if total("x_pu") then circuit.x_pu, circuit.r_pu, circuit.b_pu = total("x_pu"), nil, nil end
  if spec.rating_mw then circuit.rating_mw, circuit.emergency_mw = spec.rating_mw, nil end
  circuit.emergency_mw = spec.emergency_mw or circuit.emergency_mw
  circuit.annual_cost, circuit.capital_cost = total("annual_cost"), total("capital_cost")
  circuit.life_years = circuit.capital_cost and spec.life_years
  circuit.length_km = length_km
  return circuit
end

return circuit_types
