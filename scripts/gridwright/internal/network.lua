-- A case as elements and the buses that they touch, for the modules that select among them.
local args = require("gridwright.internal.args")
local lists = require("gridwright.internal.lists")

local network = {}

---@class gw.NetworkElement
---@field id string
---@field row table Its row in the case.
---@field table string The name of that row's table.
---@field class "branches"|"generators" As the option `outages` groups them.
---@field buses table[] The rows of its one or two buses.
---@field circuits string[] The ids under which it can be lost.
---@field is_candidate boolean

local CLASSES = { branches = "branches", links = "branches", generators = "generators", storage = "generators" }
local TABLES = { "branches", "links", "generators", "storage" }
local NO = lists.positions({ "false", "no", "n", "0" })

---Reads a cell of truth that is true when blank.
---@param cell any
---@return boolean
function network.is_on(cell)
  return not NO[tostring(cell):lower()]
end

---@param cell any
---@return string? text Nil for a blank cell.
function network.text(cell)
  return cell ~= nil and cell ~= "" and tostring(cell) or nil
end

---A cell that must hold a number for the function at hand.
---@param caller string
---@param what string Such as "bus".
---@param row table
---@param column string
---@return number
function network.number(caller, what, row, column)
  local number = row[column] ~= nil and tonumber(row[column])
  if number and args.is_finite(number) then return number end
  return args.fail(caller, "%s %s has no number for %s; fill in that column", what, tostring(row.id), column)
end

---@param caller string
---@param bus table
---@return number lon
---@return number lat
function network.place(caller, bus)
  local lon, lat = network.number(caller, "bus", bus, "lon"), network.number(caller, "bus", bus, "lat")
  if math.abs(lon) > 360 or math.abs(lat) > 90 then
    args.fail(caller, "bus %s is not on the globe; give lon and lat in degrees", tostring(bus.id))
  end
  return lon, lat
end

---@param case gw.Case
---@return table[] buses Those in service.
function network.buses(case)
  return lists.filter(case.buses, function(bus) return network.is_on(bus.in_service) end)
end

---@param row table A candidate.
---@return integer
function network.max_count(row)
  return network.is_on(row.in_service) and (tonumber(row.max_count or 1) or 1) or 0
end

local function circuits_of(row)
  local circuits = {}
  for n = 1, network.max_count(row) do circuits[n] = tostring(row.id) .. "#" .. n end
  return circuits
end

local function add_elements(caller, elements, case, bus_by_id, kind, is_candidate)
  local name = is_candidate and "candidate_" .. kind or kind
  for _, row in ipairs(case[name] or {}) do
    local element = { id = tostring(row.id), row = row, table = name, class = CLASSES[kind], buses = {}, is_candidate = is_candidate }
    element.circuits = is_candidate and circuits_of(row) or { element.id }
    local in_service = network.is_on(row.in_service) and #element.circuits > 0
    for index, column in ipairs(element.class == "branches" and { "from", "to" } or { "bus" }) do
      local bus = bus_by_id[tostring(row[column])]
      if not bus then
        args.fail(caller, "%s of %s in %s is %s, which is not a bus", column, element.id, name, args.show(row[column]))
      end
      element.buses[index] = bus
      in_service = in_service and network.is_on(bus.in_service)
    end
    if in_service then elements[#elements + 1] = element end
  end
end

---The elements in service, then the candidates on offer, in the case's order.
---@param caller string
---@param case gw.Case
---@param with_candidates boolean
---@return gw.NetworkElement[]
function network.elements(caller, case, with_candidates)
  local elements, bus_by_id = {}, {}
  for _, bus in ipairs(case.buses) do bus_by_id[tostring(bus.id)] = bus end
  for _, is_candidate in ipairs(with_candidates and { false, true } or { false }) do
    for _, kind in ipairs(TABLES) do add_elements(caller, elements, case, bus_by_id, kind, is_candidate) end
  end
  return elements
end

---Every id that an element or candidate has taken, in service or not.
---@param case gw.Case
---@return table<string, boolean>
function network.taken_ids(case)
  local taken = {}
  for _, kind in ipairs(TABLES) do
    for _, name in ipairs({ kind, "candidate_" .. kind }) do
      for _, row in ipairs(case[name] or {}) do taken[tostring(row.id)] = true end
    end
  end
  return taken
end

---A key that two buses share in either direction.
---@param buses table[]
---@return string
function network.corridor(buses)
  local a, b = tostring(buses[1].id), tostring(buses[2].id)
  return a < b and a .. "\0" .. b or b .. "\0" .. a
end

---Checks that each name is a region of the case.
---@param caller string
---@param case gw.Case
---@param names string[]
---@return table<string, integer> regions As a set.
function network.regions(caller, case, names)
  local known = lists.positions(lists.map(case.buses, function(bus) return network.text(bus.region) end))
  for _, name in ipairs(names) do
    if not known[name] then args.unknown(caller, "a region of the case", name, lists.keys(known)) end
  end
  return lists.positions(names)
end

---@class gw.Place
---@field min_kv number? Only at this voltage or above. A transformer counts at its higher side.
---@field max_kv number? Only at this voltage or below.
---@field region (string|string[])? Only with an end in one of these regions.

network.PLACE = { min_kv = args.amount, max_kv = args.amount, region = args.names }

---A test of whether something that touches the given buses is at the voltage and in the regions asked for.
---@param caller string
---@param case gw.Case
---@param place gw.Place
---@return fun(buses: table[]): boolean
function network.place_test(caller, case, place)
  local regions = place.region and network.regions(caller, case, args.texts(place.region)) or {}
  local by_voltage = place.min_kv or place.max_kv
  return function(buses)
    local kv, inside = 0, not place.region
    for _, bus in ipairs(buses) do inside = inside or regions[network.text(bus.region) or ""] ~= nil end
    if not inside or not by_voltage then return inside end
    for _, bus in ipairs(buses) do kv = math.max(kv, network.number(caller, "bus", bus, "kv")) end
    return kv >= (place.min_kv or kv) and kv <= (place.max_kv or kv)
  end
end

return network
