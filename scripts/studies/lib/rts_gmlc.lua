-- Reads RTS-GMLC, the 73-bus test system of the US Department of Energy and NREL, from its RTS_Data folder.
-- The data are at https://github.com/GridMod/RTS-GMLC, under the terms stated there.
--
-- Units may run from 0, at their mean cost at full output, as nothing here commits them.
-- The battery needs consecutive hours, so it is given apart from the case. The solar thermal plant is left out.
local gw = require("gridwright")
local scenarios = require("gridwright.scenarios")

local rts_gmlc = {}

---Examples of what a new circuit or transformer costs, for `candidates.reinforce`.
rts_gmlc.LINE_COSTS = {
  { kv = 138, capital_cost_per_km = 0.6e6, capital_cost = 2e6, life_years = 40 },
  { kv = 230, capital_cost_per_km = 0.9e6, capital_cost = 4e6, life_years = 40 },
  { kv = 230, low_kv = 138, capital_cost = 8e6, life_years = 40 },
}

local KM_PER_MILE = 1.609344
local TONNES_PER_POUND = 0.45359237e-3
local LEFT_OUT = { STORAGE = true, CSP = true, SYNC_COND = true }
local WEATHER = { WIND = "wind", PV = "solar", RTPV = "rooftop", HYDRO = "hydro", ROR = "hydro" }
local SERIES = {
  { "load", "Load/DAY_AHEAD_regional_Load.csv" },
  { "wind", "WIND/DAY_AHEAD_wind.csv" },
  { "solar", "PV/DAY_AHEAD_pv.csv" },
  { "rooftop", "RTPV/DAY_AHEAD_rtpv.csv" },
  { "hydro", "Hydro/DAY_AHEAD_hydro.csv" },
}

local function source(folder, name)
  return ipairs((gw.read(folder .. "/SourceData/" .. name .. ".csv")))
end

local function add_network(case, folder)
  for _, row in source(folder, "bus") do
    table.insert(case.buses, {
      id = tostring(row["Bus ID"]), name = row["Bus Name"], kv = row.BaseKV, region = tostring(row.Area),
      lon = row.lng, lat = row.lat, load_mw = row["MW Load"], profile = "load_" .. row.Area,
    })
  end
  for _, row in source(folder, "branch") do
    table.insert(case.branches, {
      id = row.UID, from = tostring(row["From Bus"]), to = tostring(row["To Bus"]), x_pu = row.X, r_pu = row.R, tap = row["Tr Ratio"],
      rating_mw = row["Cont Rating"], emergency_mw = row["LTE Rating"], length_km = row.Length * KM_PER_MILE,
      outages_per_year = row["Perm OutRate"], repair_hours = row.Duration,
    })
  end
  for _, row in source(folder, "dc_branch") do
    table.insert(case.links, { id = row.UID, from = tostring(row["From Bus"]), to = tostring(row["To Bus"]), rating_mw = row["MW Load"] })
  end
end

-- Heat rates are in BTU/kWh: a mean up to the first share of output, then one for each further step.
local function mmbtu_per_mwh(row)
  local heat_rate = row.HR_avg_0 * row.Output_pct_0
  for step = 1, 3 do
    heat_rate = heat_rate + row["HR_incr_" .. step] * (row["Output_pct_" .. step] - row["Output_pct_" .. step - 1])
  end
  return heat_rate / 1000
end

-- Each wind farm has a profile of its own. Other units share one by kind and region.
local function add_units(case, folder)
  for _, row in source(folder, "gen") do
    local bus, weather = case:find("buses", tostring(row["Bus ID"])), WEATHER[row["Unit Type"]]
    if not LEFT_OUT[row["Unit Type"]] then
      table.insert(case.generators, {
        id = row["GEN UID"], bus = bus.id, pmax_mw = row["PMax MW"], fuel = row.Fuel, renewable = weather ~= nil,
        cost_per_mwh = weather and 0 or mmbtu_per_mwh(row) * row["Fuel Price $/MMBTU"] + row.VOM,
        co2_t_per_mwh = weather and 0 or mmbtu_per_mwh(row) * row["Emissions CO2 Lbs/MMBTU"] * TONNES_PER_POUND,
        profile = weather and weather .. "_" .. (weather == "wind" and bus.id or bus.region),
      })
    end
  end
end

local function read_storage(folder)
  local energy_mwh, storage = {}, {}
  for _, row in source(folder, "storage") do
    if row.position == "head" then energy_mwh[row["GEN UID"]] = 1000 * row["Max Volume GWh"] end
  end
  for _, row in source(folder, "gen") do
    if row["Unit Type"] == "STORAGE" then
      table.insert(storage, {
        id = row["GEN UID"], bus = tostring(row["Bus ID"]), power_mw = row["PMax MW"],
        energy_mwh = energy_mwh[row["GEN UID"]], efficiency = row["Storage Roundtrip Efficiency"] / 100,
      })
    end
  end
  return storage
end

-- By profile: its kind, the columns of the series that it adds up, and the MW that it scales.
local function list_profiles(case)
  local profiles = {}
  local function add(name, column, mw)
    local profile = profiles[name] or { kind = name:match("^%a+"), columns = {}, mw = 0 }
    if profile.columns[1] ~= column then table.insert(profile.columns, column) end
    profile.mw, profiles[name] = profile.mw + mw, profile
  end
  for _, bus in ipairs(case.buses) do add(bus.profile, bus.region, bus.load_mw) end
  for _, unit in ipairs(case.generators) do
    if unit.profile then add(unit.profile, unit.id, unit.pmax_mw) end
  end
  return profiles
end

local function read_series(folder, profiles)
  local parts = {}
  for index, file in ipairs(SERIES) do
    local columns, mw = {}, {}
    for name, profile in pairs(profiles) do
      if profile.kind == file[1] then columns[name], mw[name] = profile.columns, profile.mw end
    end
    parts[index] = scenarios.profiles(gw.read(folder .. "/timeseries_data_files/" .. file[2]), { columns = columns, divide_by = mw })
  end
  return scenarios.join(unpack(parts))
end

---@class RtsGmlc
---@field case gw.Case It needs conditions before it can be solved.
---@field storage gw.Storage[] For a case whose conditions have periods.
---@field series gw.Series The 8,784 hours of 2020, with one column for each profile.
---@field profile_mw table<string, number> The peak load or the capacity that each profile scales.
---@field load_mw fun(hour: table): number The whole system's load in an hour or a condition.
---@field net_load_mw fun(hour: table): number That, less what wind, sun and water can give.

---@param folder string
---@return RtsGmlc
function rts_gmlc.read(folder)
  local case = gw.case({ name = "RTS-GMLC" })
  add_network(case, folder)
  add_units(case, folder)
  local profiles, profile_mw = list_profiles(case), {}
  for name, profile in pairs(profiles) do profile_mw[name] = profile.mw end
  local function total(supply_sign)
    return function(hour)
      local mw = 0
      for name, profile in pairs(profiles) do mw = mw + hour[name] * profile.mw * (profile.kind == "load" and 1 or supply_sign) end
      return mw
    end
  end
  return {
    case = case, storage = read_storage(folder), series = read_series(folder, profiles),
    profile_mw = profile_mw, load_mw = total(0), net_load_mw = total(-1),
  }
end

return rts_gmlc
