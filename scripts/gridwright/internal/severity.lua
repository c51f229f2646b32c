-- Ranks contingencies and branches by what the independent check finds.
local args = require("gridwright.internal.args")
local gw = require("gridwright")
local lists = require("gridwright.internal.lists")
local network = require("gridwright.internal.network")
local sets = require("gridwright.internal.contingency_sets")

local severity = {}

severity.PLAN = args.either(args.kind("a plan or result", args.table.accepts), args.kind("a file's path", args.text.accepts))

-- By contingency, the condition with the most MW of violations, and the largest of them.
local function worst_states(violations)
  local states, state_of, worst = {}, {}, {}
  for _, violation in ipairs(violations) do
    local id = violation.contingency or ""
    local key = id .. "\0" .. violation.condition
    local state = state_of[key] or { id = id, excess_mw = 0, largest = violation }
    if not state_of[key] then state_of[key], states[#states + 1] = state, state end
    state.excess_mw = state.excess_mw + violation.excess_mw
    if violation.excess_mw > state.largest.excess_mw then state.largest = violation end
  end
  for _, state in ipairs(states) do
    if not worst[state.id] or state.excess_mw > worst[state.id].excess_mw then
      worst[state.id] = { excess_mw = state.excess_mw, condition = state.largest.condition, element = state.largest.element }
    end
  end
  return worst
end

local function violations_by_check(trial, settings)
  return gw.check(trial, settings.plan, lists.merge(settings.options, { outages = "none" })).tables.violations
end

-- A flow applies a case's contingencies only beside single outages, so no element may be secured.
local function violations_by_flow(trial, settings, caller)
  if #lists.column(trial.generators, "p_mw") == 0 then args.fail(caller, 'no unit has a stored output; give p_mw, or rank by "check"') end
  for _, element in ipairs(network.elements(caller, trial, true)) do element.row.secured = false end
  local options, violations = lists.merge(settings.options, { outages = "branches" }), {}
  local conditions = options.condition and { options.condition } or lists.column(trial.conditions, "id")
  for index = 1, math.max(1, #conditions) do
    options.condition = conditions[index] and tostring(conditions[index])
    lists.append(violations, gw.flow(trial, settings.plan, options).tables.violations)
  end
  return violations
end

---@class gw.RankSettings
---@field top integer? Keeps only this many.
---@field plan (table|string)? The plan that is built. By default none.
---@field by ("check"|"flow")? What no redispatch can cure, or the overloads at the stored dispatch.
---@field options table? Of that check or flow.

---@class gw.Severity
---@field id string
---@field excess_mw number The sum of its overloads and unreachable load, in its worst condition.
---@field condition string? That condition.
---@field element string? Where the largest part is.

---Sorts contingencies from the most severe down. Equal ones keep their order.
---@param case gw.Case
---@param set gw.Contingency[]
---@param settings gw.RankSettings?
---@return gw.Contingency[] ranked
---@return gw.Severity[] severities In the same order.
function severity.rank(case, set, settings)
  local caller = "contingencies.rank"
  local trial = args.check(caller, "the first argument", case, args.case):copy()
  settings = args.named(caller, settings, { top = args.count, plan = severity.PLAN, by = args.choice({ "check", "flow" }), options = args.table })
  set = sets.with_own_ids(caller, sets.read(caller, 2, set))
  -- Without their terms, so that cascade events apply too and allowed shedding hides nothing.
  trial.contingencies = lists.map(set, function(contingency)
    return sets.new(tostring(contingency.id), args.texts(contingency.elements), {})
  end)
  local worst = worst_states((settings.by == "check" and violations_by_check or violations_by_flow)(trial, settings, caller))
  local contingency_of = {}
  local rows = lists.map(set, function(contingency)
    local row = lists.merge({ id = tostring(contingency.id), excess_mw = 0 }, worst[tostring(contingency.id)])
    contingency_of[row] = contingency
    return row
  end)
  rows = lists.first(lists.sort_down(rows, { "excess_mw" }), settings.top)
  return lists.map(rows, function(row) return sets.copy(contingency_of[row]) end), rows
end

-- The hours of a year that each condition is expected to last.
local function expected_hours(case)
  local hours = {}
  local scenarios = lists.groups(case.conditions, function(condition) return network.text(condition.scenario) or "" end)
  for _, scenario in ipairs(scenarios) do
    local probability = lists.column(scenario, "probability")[1] or (1 / #scenarios)
    for _, condition in ipairs(scenario) do hours[tostring(condition.id)] = probability * condition.hours end
  end
  return #scenarios > 0 and hours or { peak = 8760 }
end

-- With no branch monitored the check finds the cheapest dispatch, and lists what that would overload.
local function overloads_at_least_cost(caller, case, settings)
  local free = case:copy()
  for _, element in ipairs(network.elements(caller, free, true)) do
    if element.table:find("branches$") then element.row.monitored = false end
  end
  local overloads = gw.check(free, settings.plan, settings.options).tables.unmonitored or {}
  return lists.filter(overloads, function(row) return row.when == "after" end)
end

---@class gw.Congestion
---@field id string An existing branch.
---@field excess_mw number Its worst overload that no dispatch avoids.
---@field congestion_mw number Its worst overload if the cheapest units ran, whatever the network.
---@field congestion_mwh number Those overloads, summed over the hours of a year.
---@field hours number The hours in which it has one.

---@class gw.CongestionSettings
---@field top integer? Keeps only this many.
---@field plan (table|string)? The plan that is built. By default none.
---@field options table? Those of `check`, such as outages.

---The monitored branches that are in the way: first those that make the network insecure, then those that make it dear to run.
---@param case gw.Case
---@param settings gw.CongestionSettings?
---@return gw.Congestion[]
function severity.congested(case, settings)
  local caller = "candidates.congested"
  args.check(caller, "the first argument", case, args.case)
  settings = args.named(caller, settings, { top = args.count, plan = severity.PLAN, options = args.table })
  local row_of = {}
  local rows = lists.map(case.branches, function(branch)
    if not network.is_on(branch.monitored) then return nil end
    row_of[tostring(branch.id)] = { id = tostring(branch.id), excess_mw = 0, congestion_mw = 0, congestion_mwh = 0, hours = 0 }
    return row_of[tostring(branch.id)]
  end)
  for _, violation in ipairs(gw.check(case, settings.plan, settings.options).tables.violations) do
    local row = row_of[violation.element]
    if row then row.excess_mw = math.max(row.excess_mw, violation.excess_mw) end
  end
  local hours_of = expected_hours(case)
  for _, overload in ipairs(overloads_at_least_cost(caller, case, settings)) do
    local row, hours = row_of[overload.element], hours_of[overload.condition]
    if row then
      row.congestion_mw = math.max(row.congestion_mw, overload.excess_mw)
      row.congestion_mwh, row.hours = row.congestion_mwh + hours * overload.excess_mw, row.hours + hours
    end
  end
  rows = lists.filter(rows, function(row) return row.excess_mw > 0 or row.congestion_mw > 0 end)
  return lists.first(lists.sort_down(rows, { "excess_mw", "congestion_mwh", "congestion_mw" }), settings.top)
end

return severity
