-- Set operations on contingencies. Two are the same if they lose the same elements, whatever their ids.
local args = require("gridwright.internal.args")
local lists = require("gridwright.internal.lists")

local sets = {}

local MOST_CONTINGENCIES = 200000

---@class gw.Terms
---@field kind ("secure"|"cascade")? By default a plan must survive it.
---@field max_shed_mw number? Load that may be shed after it.
---@field weight number? Its weight, for methods that price risk.

sets.TERMS = {
  kind = args.choice({ "secure", "cascade" }),
  max_shed_mw = args.kind(args.amount.says, function(value) return type(value) == "number" and value >= 0 end),
  weight = args.amount,
}

---@param id string
---@param elements string[]
---@param terms gw.Terms
---@return gw.Contingency
function sets.new(id, elements, terms)
  local kind = terms.kind ~= "secure" and terms.kind or nil
  return { id = id, elements = elements, kind = kind, max_shed_mw = terms.max_shed_mw, weight = terms.weight }
end

---@param caller string
---@param size number
function sets.limit_size(caller, size)
  if size > MOST_CONTINGENCIES then
    args.fail(caller, "that makes %d contingencies, and the most is %d; select fewer elements", size, MOST_CONTINGENCIES)
  end
end

-- Sets can be long, so this leaves the elements themselves to the validation of the case.
local SET = args.list("a list of contingencies, each with an id and elements", args.kind("", function(value)
  if type(value) ~= "table" or value.id == nil then return false end
  if value.elements == nil then return value.element ~= nil end
  return type(value.elements) == "table" and value.elements[1] ~= nil
end), 0)

-- A loaded case has one row for each element lost, and the terms on any of them.
local function gather(rows)
  local set, by_id = {}, {}
  for _, row in ipairs(rows) do
    if row.elements then
      set[#set + 1] = row
    else
      local id = tostring(row.id)
      local whole = by_id[id] or { id = id, elements = {} }
      if not by_id[id] then by_id[id], set[#set + 1] = whole, whole end
      table.insert(whole.elements, row.element)
      for term in pairs(sets.TERMS) do whole[term] = whole[term] or row[term] end
    end
  end
  return set
end

---Reads an argument as a set, with one entry for each contingency.
---@param caller string
---@param position integer Of the argument.
---@param set any
---@return gw.Contingency[] set
function sets.read(caller, position, set)
  return gather(args.check(caller, "argument " .. position, set, SET))
end

-- A candidate's plain id means its first circuit.
local function canonical(element)
  return element:sub(-2) == "#1" and element:sub(1, -3) or element
end

local function key_of(contingency)
  local elements, names, seen = contingency.elements, {}, {}
  for index = 1, #elements do
    local name = canonical(tostring(elements[index]))
    if not seen[name] then seen[name], names[#names + 1] = true, name end
  end
  table.sort(names)
  return table.concat(names, "\0")
end

---@param contingency gw.Contingency
---@return gw.Contingency
function sets.copy(contingency)
  local copy = {}
  for name, value in pairs(contingency) do copy[name] = value end
  copy.elements = { unpack(contingency.elements) }
  return copy
end

-- Copies of the contingencies that are wanted, with the first of any that are the same.
local function distinct(set, is_wanted)
  local seen = {}
  return lists.map(set, function(contingency)
    local key = key_of(contingency)
    if seen[key] or is_wanted and not is_wanted(key) then return nil end
    seen[key] = true
    return sets.copy(contingency)
  end)
end

---Refuses a repeated id: a case merges such rows, which would silently make two contingencies one larger.
---@param caller string
---@param set gw.Contingency[]
---@return gw.Contingency[] set
function sets.with_own_ids(caller, set)
  local repeated = lists.repeated(args.texts(lists.column(set, "id")))
  if repeated then args.fail(caller, 'two contingencies have the id "%s"; rename one', repeated) end
  return set
end

---The contingencies of any of the sets. Of those that are the same, the first is kept, with its id and terms.
---@param ... gw.Contingency[]
---@return gw.Contingency[]
function sets.union(...)
  local caller, all = "contingencies.union", {}
  for position = 1, select("#", ...) do lists.append(all, sets.read(caller, position, (select(position, ...)))) end
  return sets.with_own_ids(caller, distinct(all))
end

local function select_by_membership(caller, set, other, is_wanted)
  set = sets.read(caller, 1, set)
  local in_other = lists.positions(lists.map(sets.read(caller, 2, other), key_of))
  return distinct(set, function(key) return (in_other[key] ~= nil) == is_wanted end)
end

---The contingencies of the first set that are also in the second.
---@param set gw.Contingency[]
---@param other gw.Contingency[]
---@return gw.Contingency[]
function sets.intersection(set, other)
  return select_by_membership("contingencies.intersection", set, other, true)
end

---The contingencies of the first set that are not in the second.
---@param set gw.Contingency[]
---@param other gw.Contingency[]
---@return gw.Contingency[]
function sets.difference(set, other)
  return select_by_membership("contingencies.difference", set, other, false)
end

---The contingencies for which a function is true.
---@param set gw.Contingency[]
---@param accepts fun(contingency: gw.Contingency): any
---@return gw.Contingency[]
function sets.filter(set, accepts)
  local caller = "contingencies.filter"
  return lists.filter(lists.map(sets.read(caller, 1, set), sets.copy), args.check(caller, "argument 2", accepts, args.callable))
end

local function both(a, b, terms)
  local of_a, of_b = args.texts(a.elements), args.texts(b.elements)
  local elements = lists.map(lists.groups(lists.append(lists.first(of_a), of_b), canonical), function(same) return same[1] end)
  if #elements > math.max(#of_a, #of_b) then return sets.new(tostring(a.id) .. "+" .. tostring(b.id), elements, terms) end
end

---Each contingency of one set together with each of another, such as a unit and a line.
---A pair in which one adds nothing to the other is left out.
---@param set gw.Contingency[]
---@param other gw.Contingency[]
---@param terms gw.Terms? Those of the new contingencies.
---@return gw.Contingency[]
function sets.combine(set, other, terms)
  local caller, combined = "contingencies.combine", {}
  set, other = sets.read(caller, 1, set), sets.read(caller, 2, other)
  sets.limit_size(caller, #set * #other)
  terms = args.named(caller, terms, sets.TERMS)
  for _, a in ipairs(set) do
    for _, b in ipairs(other) do combined[#combined + 1] = both(a, b, terms) end
  end
  return sets.with_own_ids(caller, distinct(combined))
end

return sets
