-- Makes a planning case of the IEEE Reliability Test System, from MATPOWER's case24_ieee_rts.m.
--
-- The file gives the network, its AC data and the running and start-up costs. Outage rates, lengths, minimum times,
-- ramps and the day's load are those of the IEEE task force's reports of 1979 and 1996.
-- The growth of the load and the candidates, with their costs, are examples.
local gw = require("gridwright")

local rts24 = {}

local GROWTH = 1.5
local HOURS_PER_YEAR = 8760
local KM_PER_MILE = 1.609344

-- By corridor: miles, outages a year and hours to repair. The rest are transformers.
local LINES = {
  ["1-2"] = { 3, 0.24, 16 }, ["1-3"] = { 55, 0.51, 10 }, ["1-5"] = { 22, 0.33, 10 }, ["2-4"] = { 33, 0.39, 10 },
  ["2-6"] = { 50, 0.48, 10 }, ["3-9"] = { 31, 0.38, 10 }, ["4-9"] = { 27, 0.36, 10 }, ["5-10"] = { 23, 0.34, 10 },
  ["6-10"] = { 16, 0.33, 35 }, ["7-8"] = { 16, 0.30, 10 }, ["8-9"] = { 43, 0.44, 10 }, ["8-10"] = { 43, 0.44, 10 },
  ["11-13"] = { 33, 0.40, 11 }, ["11-14"] = { 29, 0.39, 11 }, ["12-13"] = { 33, 0.40, 11 }, ["12-23"] = { 67, 0.52, 11 },
  ["13-23"] = { 60, 0.49, 11 }, ["14-16"] = { 27, 0.38, 11 }, ["15-16"] = { 12, 0.33, 11 }, ["15-21"] = { 34, 0.41, 11 },
  ["15-24"] = { 36, 0.41, 11 }, ["16-17"] = { 18, 0.35, 11 }, ["16-19"] = { 16, 0.34, 11 }, ["17-18"] = { 10, 0.32, 11 },
  ["17-22"] = { 73, 0.54, 11 }, ["18-21"] = { 18, 0.35, 11 }, ["19-20"] = { 27.5, 0.38, 11 }, ["20-23"] = { 15, 0.34, 11 },
  ["21-22"] = { 47, 0.45, 11 },
}
local TRANSFORMER = { 0, 0.02, 768 }

-- By size in MW: mean hours to failure and to repair, least hours up and down, and MW a minute.
local UNITS = {
  [12] = { 2940, 60, 4, 2, 1 }, [20] = { 450, 50, 1, 1, 3 }, [50] = { 1980, 20, 1, 1, 50 },
  [76] = { 1960, 40, 8, 4, 2 }, [100] = { 1200, 50, 8, 8, 7 }, [155] = { 960, 40, 8, 8, 3 },
  [197] = { 950, 50, 12, 10, 3 }, [350] = { 1150, 100, 24, 48, 4 }, [400] = { 1100, 150, 1, 1, 20 },
}

-- A winter weekday, in per cent of its peak.
local DAY = { 67, 63, 60, 59, 59, 60, 74, 86, 95, 96, 96, 95, 95, 95, 93, 94, 99, 100, 100, 96, 91, 83, 73, 63 }

-- A year in five blocks: the share of the peak, and its hours.
local BLOCKS = { { 0.5, 1510 }, { 0.65, 2800 }, { 0.8, 2720 }, { 0.9, 1120 }, { 1, 610 } }

-- By kV: an overhead line's data for each mile, and what does not grow with its length.
local OVERHEAD = {
  [138] = { r_pu = 0.00099, x_pu = 0.00384, b_pu = 0.00104, outages = 0.0052, cost = 0.6e6,
    end_outages = 0.22, end_cost = 2e6, repair_hours = 10, rating_mw = 175, emergency_mw = 208 },
  [230] = { r_pu = 0.000185, x_pu = 0.00144, b_pu = 0.00303, outages = 0.0034, cost = 0.9e6,
    end_outages = 0.29, end_cost = 4e6, repair_hours = 11, rating_mw = 500, emergency_mw = 600 },
}

-- From, to and miles.
local NEW_LINES = {
  { 1, 5, 22 }, { 2, 6, 50 }, { 2, 8, 33 }, { 3, 9, 31 }, { 6, 7, 50 }, { 6, 10, 16 }, { 7, 8, 16 },
  { 11, 14, 29 }, { 13, 14, 43 }, { 14, 16, 27 }, { 15, 24, 36 }, { 16, 17, 18 },
}

local COMBINED_CYCLE = { name = "cc", pmax_mw = 300, pmin_mw = 100, cost_per_mwh = 38, fixed_cost_per_h = 600, startup_cost = 6000,
  capital_cost = 330e6, life_years = 30, behaviour = { 967, 33, 6, 4, 4 } }
local TURBINE = { name = "ct", pmax_mw = 150, pmin_mw = 30, cost_per_mwh = 70, fixed_cost_per_h = 200, startup_cost = 1500,
  capital_cost = 90e6, life_years = 25, behaviour = { 969, 31, 1, 1, 10 } }
local NEW_UNITS = {
  { 13, COMBINED_CYCLE }, { 18, COMBINED_CYCLE }, { 21, COMBINED_CYCLE }, { 23, COMBINED_CYCLE },
  { 1, TURBINE }, { 7, TURBINE }, { 15, TURBINE }, { 16, TURBINE },
}

local function set_behaviour(unit, data)
  local hours_to_failure, repair_hours, min_up_h, min_down_h, mw_per_minute = unpack(data)
  unit.outages_per_year, unit.repair_hours = HOURS_PER_YEAR / (hours_to_failure + repair_hours), repair_hours
  unit.min_up_h, unit.min_down_h, unit.ramp_mw_per_h = min_up_h, min_down_h, 60 * mw_per_minute
  return unit
end

local function describe_existing(case)
  for _, bus in ipairs(case.buses) do bus.load_mw, bus.load_mvar = GROWTH * bus.load_mw, GROWTH * bus.load_mvar end
  for _, branch in ipairs(case.branches) do
    local miles, outages_per_year, repair_hours = unpack(LINES[branch.from .. "-" .. branch.to] or TRANSFORMER)
    branch.length_km, branch.outages_per_year, branch.repair_hours = miles * KM_PER_MILE, outages_per_year, repair_hours
  end
  for _, unit in ipairs(case.generators) do
    if unit.pmax_mw == 0 then
      unit.secured, unit.startup_cost = false, 0 -- the synchronous condenser
    else
      set_behaviour(unit, UNITS[unit.pmax_mw] or error("this is not case24_ieee_rts.m: it has a unit of " .. unit.pmax_mw .. " MW"))
    end
  end
end

local function add_candidates(case)
  for _, line in ipairs(NEW_LINES) do
    local from, to, miles = unpack(line)
    local kind = OVERHEAD[case:find("buses", from).kv]
    table.insert(case.candidate_branches, {
      id = "new-" .. from .. "-" .. to, from = tostring(from), to = tostring(to), length_km = miles * KM_PER_MILE,
      r_pu = miles * kind.r_pu, x_pu = miles * kind.x_pu, b_pu = miles * kind.b_pu,
      rating_mw = kind.rating_mw, emergency_mw = kind.emergency_mw,
      outages_per_year = kind.end_outages + miles * kind.outages, repair_hours = kind.repair_hours,
      capital_cost = kind.end_cost + miles * kind.cost, life_years = 40,
    })
  end
  for _, site in ipairs(NEW_UNITS) do
    local bus, kind = unpack(site)
    table.insert(case.candidate_generators, set_behaviour({
      id = "new-" .. kind.name .. "-" .. bus, bus = tostring(bus), pmax_mw = kind.pmax_mw, pmin_mw = kind.pmin_mw,
      cost_per_mwh = kind.cost_per_mwh, fixed_cost_per_h = kind.fixed_cost_per_h, startup_cost = kind.startup_cost,
      qmin_mvar = -0.2 * kind.pmax_mw, qmax_mvar = 0.45 * kind.pmax_mw,
      capital_cost = kind.capital_cost, life_years = kind.life_years,
    }, kind.behaviour))
  end
end

local function read(path, name)
  local case = gw.load(path)
  case.name = name
  describe_existing(case)
  add_candidates(case)
  return case
end

---The case over a year of five load blocks.
---@param path string case24_ieee_rts.m
---@return gw.Case
function rts24.year(path)
  local case = read(path, "RTS 24, a year in five blocks")
  for _, block in ipairs(BLOCKS) do
    table.insert(case.conditions, { id = string.format("load-%.0f", 100 * block[1]), load_scale = block[1], hours = block[2] })
  end
  return case
end

---The case over the 24 consecutive hours of the peak day, which stands for every day.
---@param path string case24_ieee_rts.m
---@return gw.Case
function rts24.day(path)
  local case = read(path, "RTS 24, the peak day")
  for hour, percent in ipairs(DAY) do
    table.insert(case.conditions, { id = "h" .. hour, load_scale = percent / 100, hours = HOURS_PER_YEAR / #DAY })
  end
  return case
end

return rts24
