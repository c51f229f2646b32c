-- Set operations on contingencies. Two are the same if they lose the same elements, whatever their ids.
local args = require("gridwright.args")
local lists = require("gridwright.lists")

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

local SET = args.list("a list of contingencies, each with an id and elements", args.kind("", function(value)
  return type(value) == "table" and args.name.accepts(value.id) and args.names.accepts(value.elements or value.element)
end), 0)

-- A loaded case has one row for each element lost, and the terms on any of them.
local function gather(rows)
  local function owner(row) return row.elements and row or tostring(row.id) end
  return lists.map(lists.groups(rows, owner), function(parts)
    if parts[1].elements then return parts[1] end
    local whole = {}
    for _, part in ipairs(parts) do whole = lists.merge(whole, part) end
    whole.element, whole.elements = nil, lists.column(parts, "element")
    return whole
  end)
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
  return table.concat(lists.keys(lists.positions(lists.map(args.texts(contingency.elements), canonical))), "\0")
end

---@param contingency gw.Contingency
---@return gw.Contingency
function sets.copy(contingency)
  return lists.merge(contingency, { elements = args.texts(contingency.elements) })
end

---Copies of the contingencies, with the first of any that are the same.
---@param set gw.Contingency[]
---@return gw.Contingency[]
function sets.distinct(set)
  return lists.map(lists.groups(set, key_of), function(same) return sets.copy(same[1]) end)
end

---Refuses a repeated id: a case merges such rows, which would silently make two contingencies one larger.
---@param caller string
---@param set gw.Contingency[]
---@return gw.Contingency[] set
function sets.with_own_ids(caller, set)
  for _, namesakes in ipairs(lists.groups(set, function(contingency) return tostring(contingency.id) end)) do
    if #namesakes > 1 then args.fail(caller, 'two contingencies have the id "%s"; rename one', namesakes.key) end
  end
  return set
end

---The contingencies of any of the sets. Of those that are the same, the first is kept, with its id and terms.
---@param ... gw.Contingency[]
---@return gw.Contingency[]
function sets.union(...)
  local caller, all = "contingencies.union", {}
  for position = 1, select("#", ...) do lists.append(all, sets.read(caller, position, (select(position, ...)))) end
  return sets.with_own_ids(caller, sets.distinct(all))
end

local function select_by_membership(caller, set, other, is_wanted)
  set = sets.read(caller, 1, set)
  local in_other = lists.positions(lists.map(sets.read(caller, 2, other), key_of))
  return sets.distinct(lists.filter(set, function(contingency) return (in_other[key_of(contingency)] ~= nil) == is_wanted end))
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
  return sets.with_own_ids(caller, sets.distinct(combined))
end

return sets
