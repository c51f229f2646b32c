-- Proposes circuits to build, as rows for `case.candidate_branches`.
local args = require("gridwright.internal.args")
local circuit_types = require("gridwright.internal.circuit_types")
local lists = require("gridwright.internal.lists")
local network = require("gridwright.internal.network")
local severity = require("gridwright.internal.severity")

local candidates = { congested = severity.congested }

local MOST_CORRIDORS = 20000

---@class gw.Proposal
---@field costs gw.CircuitType[]? What can be built at each voltage, and at what cost.
---@field route_factor number? A route's length over the straight distance between its buses. By default 1.2.
---@field max_count integer? The most circuits of each candidate. By default 1.

local PROPOSAL = {
  costs = args.rows,
  route_factor = args.default(args.between(1, 100), 1.2),
  max_count = args.default(args.count, 1),
}

local function branches_of(caller, case, with_candidates)
  return lists.filter(network.elements(caller, case, with_candidates), function(element) return element.table:find("branches$") end)
end

-- Makes the rows of candidates, with ids that nothing in the case has.
local function proposer(case, max_count)
  local taken = network.taken_ids(case)
  return function(buses, name, circuit)
    local from, to = tostring(buses[1].id), tostring(buses[2].id)
    local stem = "new-" .. from .. "-" .. to .. (name and "-" .. tostring(name) or "")
    local id, serial = stem, 1
    while taken[id] do
      serial = serial + 1
      id = stem .. "-" .. serial
    end
    taken[id] = true
    return lists.merge({ id = id, from = from, to = to }, circuit, { max_count = max_count })
  end
end

local BRANCHES = args.either(args.name, args.list("a list of ids or of rows with an id", args.kind("", function(value)
  return args.name.accepts(value) or type(value) == "table" and args.name.accepts(value.id)
end), 0))

-- The first of the named branches in each corridor.
local function corridors_of(caller, case, named)
  local by_id = {}
  for _, branch in ipairs(branches_of(caller, case, false)) do by_id[branch.id] = branch end
  local branches = lists.map(type(named) == "table" and named or { named }, function(item)
    local id = tostring(type(item) == "table" and item.id or item)
    return by_id[id] or args.unknown(caller, "a branch in service", id, lists.keys(by_id))
  end)
  return lists.column(lists.groups(branches, function(branch) return network.corridor(branch.buses) end), 1)
end

local function length_km(caller, branch, route_factor)
  if network.text(branch.row.length_km) then return network.number(caller, "branch", branch.row, "length_km") end
  if not branch.buses[1].lon and not branch.buses[2].lon then
    args.fail(caller, "the length of branch %s is not known; give it length_km, or its buses lon and lat", branch.id)
  end
  return route_factor * circuit_types.straight_km(caller, branch.buses)
end

local function priced_twin(caller, branch, settings)
  local twin, cost = circuit_types.twin(branch.row), settings.annual_cost
  if settings.annual_cost_per_km then
    twin.length_km = length_km(caller, branch, settings.route_factor)
  end
  if type(cost) == "function" then
    cost = args.check(caller, "the annual_cost of " .. branch.id, cost(branch.row, branch.buses[1], branch.buses[2]), args.amount)
  end
  twin.annual_cost = (cost or 0) + (twin.length_km or 0) * (settings.annual_cost_per_km or 0)
  return twin
end

local function typed_circuits(caller, branch, types, settings, propose)
  local matching, voltages = circuit_types.between(caller, types, branch.buses)
  if #matching == 0 then args.fail(caller, "costs has no row for branch %s; add one with %s", branch.id, voltages) end
  return lists.map(matching, function(spec)
    local length = circuit_types.needs_length(spec) and length_km(caller, branch, settings.route_factor) or nil
    return propose(branch.buses, spec.name, circuit_types.circuit(spec, length, branch.row))
  end)
end

---@class gw.Reinforcement: gw.Proposal
---@field branches (string|(string|{ id: string })[])? Ids, or rows such as `congested` gives. By default all that are congested.
---@field annual_cost (number|fun(branch: table, from: table, to: table): number)? In place of costs: the price of a copy of the branch.
---@field annual_cost_per_km number? Adds to annual_cost.

---Further circuits beside existing branches: for each corridor, a copy of the branch or one of each type in `costs`.
---@param case gw.Case
---@param settings gw.Reinforcement
---@return table[] candidates
function candidates.reinforce(case, settings)
  local caller = "candidates.reinforce"
  args.check(caller, "the first argument", case, args.case)
  settings = args.named(caller, settings, lists.merge(PROPOSAL, {
    branches = BRANCHES,
    annual_cost = args.either(args.amount, args.callable),
    annual_cost_per_km = args.amount,
  }))
  if (settings.costs == nil) == ((settings.annual_cost or settings.annual_cost_per_km) == nil) then
    args.fail(caller, "give either a table of costs, or annual_cost or annual_cost_per_km")
  end
  local types, rows, propose = settings.costs and circuit_types.read(caller, settings.costs), {}, proposer(case, settings.max_count)
  for _, branch in ipairs(corridors_of(caller, case, settings.branches or severity.congested(case))) do
    lists.append(rows, types and typed_circuits(caller, branch, types, settings, propose)
      or { propose(branch.buses, nil, priced_twin(caller, branch, settings)) })
  end
  return rows
end

-- Sorted by latitude, a bus need only be tried against those in a band to its south.
local function pairs_within(caller, buses, straight_km)
  local LEAST_KM_PER_DEGREE = 111
  local sorted = lists.sort_down(lists.map(buses, function(bus, index)
    return { bus = bus, index = index, lat = select(2, network.place(caller, bus)) }
  end), { "lat" })
  local found = {}
  for position, north in ipairs(sorted) do
    for later = position + 1, #sorted do
      local south = sorted[later]
      if (north.lat - south.lat) * LEAST_KM_PER_DEGREE > straight_km then break end
      local ends = north.index < south.index and { north.bus, south.bus } or { south.bus, north.bus }
      local km = circuit_types.straight_km(caller, ends)
      if km > 0 and km <= straight_km then found[#found + 1] = { buses = ends, km = km, nearness = -km } end
      if #found > MOST_CORRIDORS then args.fail(caller, "over %d pairs of buses are that near; lower max_km", MOST_CORRIDORS) end
    end
  end
  return lists.sort_down(found, { "nearness" })
end

local function line_types(caller, costs)
  return lists.filter(circuit_types.read(caller, costs), function(spec)
    if not spec.low_kv and not (spec.rating_mw and (spec.x_pu_per_km or spec.x_pu)) then
      args.fail(caller, "a new corridor has no branch to copy; give the %s kV row of costs rating_mw and x_pu_per_km", tostring(spec.kv))
    end
    return not spec.low_kv
  end)
end

---@class gw.Connection: gw.Proposal, gw.Place
---@field max_km number The longest route.
---@field where (fun(from: table, to: table): any)? Only between the buses for which this is true.

---Lines in new corridors, shortest first: between buses of one voltage that no branch or candidate joins yet.
---@param case gw.Case
---@param settings gw.Connection `costs` is required. Voltages that it lacks are passed over.
---@return table[] candidates
function candidates.connect(case, settings)
  local caller = "candidates.connect"
  args.check(caller, "the first argument", case, args.case)
  settings = args.named(caller, settings, lists.merge(PROPOSAL, network.PLACE, {
    costs = args.required(args.rows),
    max_km = args.required(args.positive),
    where = args.callable,
  }))
  local types, is_in_place = line_types(caller, settings.costs), network.place_test(caller, case, settings)
  local joined = lists.positions(lists.map(branches_of(caller, case, true), function(branch) return network.corridor(branch.buses) end))
  local buses = lists.filter(network.buses(case), function(bus) return #circuit_types.between(caller, types, { bus, bus }) > 0 end)
  local rows, propose = {}, proposer(case, settings.max_count)
  for _, pair in ipairs(pairs_within(caller, buses, settings.max_km / settings.route_factor)) do
    local ends = pair.buses
    if not joined[network.corridor(ends)] and is_in_place(ends) and (not settings.where or settings.where(ends[1], ends[2])) then
      for _, spec in ipairs((circuit_types.between(caller, types, ends))) do
        rows[#rows + 1] = propose(ends, spec.name, circuit_types.circuit(spec, pair.km * settings.route_factor, {}))
      end
    end
  end
  return rows
end

---Adds proposed circuits to those that the case offers already.
---@param case gw.Case
---@param rows table[]
function candidates.add(case, rows)
  local caller = "candidates.add"
  args.check(caller, "the first argument", case, args.case)
  for _, row in ipairs(args.check(caller, "the second argument", rows, args.list("a list of rows", args.table, 0))) do
    table.insert(case.candidate_branches, lists.merge(row))
  end
end

return args.module("candidates", candidates)
