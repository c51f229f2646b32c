-- Makes, combines and ranks sets of contingencies. A set is a list to assign to `case.contingencies`.
local args = require("gridwright.internal.args")
local lists = require("gridwright.internal.lists")
local network = require("gridwright.internal.network")
local numerics = require("gridwright.numerics")
local sets = require("gridwright.internal.contingency_sets")

local contingencies = {
  union = sets.union,
  intersection = sets.intersection,
  difference = sets.difference,
  filter = sets.filter,
  combine = sets.combine,
  rank = require("gridwright.internal.severity").rank,
}

---@class gw.Selection: gw.Place, gw.Terms
---@field where (fun(row: table, bus: table, other_bus: table?): any)? Only the elements for which this is true.
---@field of ("branches"|"generators"|"all")? Branches include links, and generators storage.
---@field candidates boolean? Whether a candidate's circuits are lost too, once built.

local function settings_of(caller, case, given, more)
  args.check(caller, "the first argument", case, args.case)
  return args.named(caller, given, lists.merge(network.PLACE, sets.TERMS, {
    where = args.callable,
    of = args.choice({ "branches", "generators", "all" }),
    candidates = args.default(args.boolean, true),
  }, more))
end

local EVERYTHING = args.choice({ "all", "branches", "generators" })

---@return gw.NetworkElement[]
local function select_elements(caller, case, settings)
  local is_in_place = network.place_test(caller, case, settings)
  return lists.filter(network.elements(caller, case, settings.candidates), function(element)
    return (settings.of == "all" or settings.of == element.class) and is_in_place(element.buses)
      and (not settings.where or settings.where(element.row, element.buses[1], element.buses[2]))
  end)
end

local function select_secured(caller, case, settings)
  return lists.filter(select_elements(caller, case, settings), function(element) return network.is_on(element.row.secured) end)
end

local function circuits_of(elements)
  local circuits = {}
  for _, element in ipairs(elements) do lists.append(circuits, element.circuits) end
  return circuits
end

local function by_bus(elements)
  local at = {}
  for _, element in ipairs(elements) do
    for _, bus in ipairs(element.buses) do
      at[bus] = at[bus] or {}
      table.insert(at[bus], element)
    end
  end
  return at
end

-- A candidate's circuits are alike, so its first stands for any one of them, and its first two for any two.
local function add_pairs(set, elements, settings)
  local function add(a, b) set[#set + 1] = sets.new(a .. "+" .. b, { a, b }, settings) end
  for index, element in ipairs(elements) do
    if element.circuits[2] then add(element.circuits[1], element.circuits[2]) end
    for later = index + 1, #elements do add(element.circuits[1], elements[later].circuits[1]) end
  end
  return set
end

-- One contingency for each group of two or more circuits.
local function lose_groups(groups, id_of, settings)
  return lists.map(groups, function(group)
    local circuits = circuits_of(group)
    return #circuits > 1 and sets.new(id_of(group), circuits, settings) or nil
  end)
end

---The loss of each element alone.
---@param case gw.Case
---@param settings gw.Selection?
---@return gw.Contingency[]
function contingencies.n1(case, settings)
  local caller = "contingencies.n1"
  settings = settings_of(caller, case, settings)
  return lists.map(select_secured(caller, case, settings), function(element)
    return sets.new(element.circuits[1], { element.circuits[1] }, settings)
  end)
end

---The loss of every two elements at once.
---@param case gw.Case
---@param settings gw.Selection?
---@return gw.Contingency[]
function contingencies.n2(case, settings)
  local caller = "contingencies.n2"
  settings = settings_of(caller, case, settings)
  local elements = select_secured(caller, case, settings)
  sets.limit_size(caller, #elements * (#elements - 1) / 2)
  return add_pairs({}, elements, settings)
end

---The loss of every two elements that share a bus, as after a stuck breaker.
---@param case gw.Case
---@param settings gw.Selection?
---@return gw.Contingency[]
function contingencies.pairs_at_bus(case, settings)
  local caller = "contingencies.pairs_at_bus"
  settings = settings_of(caller, case, settings)
  local set, at = {}, by_bus(select_secured(caller, case, settings))
  for _, bus in ipairs(case.buses) do add_pairs(set, at[bus] or {}, settings) end
  local first = lists.positions(lists.column(set, "id")) -- parallel circuits meet at both ends
  return lists.map(set, function(pair, index) return first[pair.id] == index and pair or nil end)
end

---The loss of all circuits between two buses, wherever there are several. Candidates take no part unless asked to.
---@param case gw.Case
---@param settings gw.Selection?
---@return gw.Contingency[]
function contingencies.parallel(case, settings)
  local caller = "contingencies.parallel"
  settings = settings_of(caller, case, settings, { of = args.choice({ "branches" }), candidates = args.default(args.boolean, false) })
  local corridors = lists.groups(select_elements(caller, case, settings), function(element) return network.corridor(element.buses) end)
  return lose_groups(corridors, function(group)
    return "parallel:" .. tostring(group[1].row.from) .. "-" .. tostring(group[1].row.to)
  end, settings)
end

---@class gw.TowerSelection: gw.Selection
---@field column string? The column that names a branch's towers, separated by ";". By default "tower".

local function require_column(caller, case, column)
  local known = {}
  for _, element in ipairs(network.elements(caller, case, true)) do
    if element.class == "branches" then
      if network.text(element.row[column]) then return end
      for name in pairs(element.row) do known[name] = true end
    end
  end
  known[column] = nil
  args.unknown(caller, "a column that any branch fills in", column, lists.keys(known))
end

---The loss of all circuits that share towers, as a column of the branches tells.
---@param case gw.Case
---@param settings gw.TowerSelection?
---@return gw.Contingency[]
function contingencies.towers(case, settings)
  local caller = "contingencies.towers"
  settings = settings_of(caller, case, settings, { of = args.choice({ "branches" }), column = args.default(args.text, "tower") })
  require_column(caller, case, settings.column)
  local strung = {}
  for _, element in ipairs(select_elements(caller, case, settings)) do
    for tower in (network.text(element.row[settings.column]) or ""):gmatch("[^;%s][^;]*") do
      strung[#strung + 1] = { tower = tower:match("^(.-)%s*$"), circuits = element.circuits }
    end
  end
  local towers = lists.groups(strung, function(entry) return entry.tower end)
  return lose_groups(towers, function(group) return settings.column .. ":" .. group.key end, settings)
end

---The loss of each bus: of everything connected to it. Here the selection is among buses, and `where` takes a bus.
---@param case gw.Case
---@param settings gw.Selection? `of` is "all" by default.
---@return gw.Contingency[]
function contingencies.buses(case, settings)
  local caller = "contingencies.buses"
  settings = settings_of(caller, case, settings, { of = EVERYTHING })
  local at = by_bus(select_elements(caller, case, { of = settings.of, candidates = settings.candidates }))
  local is_in_place = network.place_test(caller, case, settings)
  return lists.map(case.buses, function(bus)
    if at[bus] and is_in_place({ bus }) and (not settings.where or settings.where(bus)) then
      return sets.new("bus:" .. tostring(bus.id), circuits_of(at[bus]), settings)
    end
  end)
end

---@class gw.Circle: gw.Selection
---@field lon number Degrees east.
---@field lat number Degrees north.
---@field radius_km number
---@field id string? By default "within:" and the three numbers.

local function distance_km(caller, circle, element)
  local from_lon, from_lat = network.place(caller, element.buses[1])
  local to_lon, to_lat = network.place(caller, element.buses[#element.buses])
  return numerics.distance_to_line_km(circle.lon, circle.lat, from_lon, from_lat, to_lon, to_lat)
end

---The loss, at once, of everything within a radius of a point. A line is taken to run straight between its buses.
---@param case gw.Case
---@param settings gw.Circle `of` is "all" by default.
---@return gw.Contingency[] set One contingency, or none if nothing is that near.
function contingencies.within(case, settings)
  local caller = "contingencies.within"
  settings = settings_of(caller, case, settings, {
    of = EVERYTHING,
    id = args.text,
    lon = args.required(args.between(-360, 360)),
    lat = args.required(args.between(-90, 90)),
    radius_km = args.required(args.positive),
  })
  local struck = lists.filter(select_elements(caller, case, settings), function(element)
    return distance_km(caller, settings, element) <= settings.radius_km
  end)
  local id = settings.id or string.format("within:%.6g/%.6g/%.6g", settings.lon, settings.lat, settings.radius_km)
  return { #struck > 0 and sets.new(id, circuits_of(struck), settings) or nil }
end

return args.module("contingencies", contingencies)
