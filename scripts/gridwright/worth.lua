-- What one circuit or project is worth, from checks of a plan with and without it.
local args = require("gridwright.args")
local gw = require("gridwright")
local lists = require("gridwright.lists")
local network = require("gridwright.network")
local severity = require("gridwright.severity")

local worth = {}

---@class gw.Worth
---@field id string A candidate, or a project.
---@field annual_cost number? Of one circuit, or of the whole project.
---@field secure boolean? Whether the changed plan is.
---@field excess_mw number? The changed plan's largest violation.
---@field benefit number? The cost of operation and shedding that it saves in a year. Nil unless both plans can be priced.
---@field net_benefit number? That, less its annual cost.
---@field note string? Why the change is not allowed.

---@class gw.WorthSettings
---@field options table? Those of `check`. A result brings its own, which these override.
---@field only (string|string[])? The candidates or projects to try. By default all that can be.

-- What is built together: a project's candidates, or one candidate.
local function offers_of(caller, case, only)
  local rows = lists.map(network.elements(caller, case, true), function(element) return element.is_candidate and element.row or nil end)
  local offers = lists.groups(rows, function(row) return network.text(row.project) or tostring(row.id) end)
  if not only then return offers end
  local known = lists.column(offers, "key")
  local position = lists.positions(known)
  return lists.map(args.texts(only), function(id)
    return position[id] and offers[position[id]] or args.unknown(caller, "a candidate or project on offer", id, known)
  end)
end

local function without(plan, offer)
  local changed, is_built = lists.merge(plan), false
  for _, row in ipairs(offer) do
    local id = tostring(row.id)
    if (plan[id] or 0) > 0 then
      changed[id], is_built = #offer == 1 and plan[id] > 1 and plan[id] - 1 or nil, true
    end
  end
  return is_built and changed or nil
end

local function with(plan, offer)
  local changed = lists.merge(plan)
  for _, row in ipairs(offer) do
    local id = tostring(row.id)
    changed[id] = (plan[id] or 0) + 1
    if changed[id] > (#offer == 1 and network.max_count(row) or 1) then return nil end
  end
  return changed
end

local function ids_in(cell)
  if type(cell) == "table" then return args.texts(cell) end
  local ids = {}
  for id in (network.text(cell) or ""):gmatch("[^;%s][^;]*") do ids[#ids + 1] = id:match("^(.-)%s*$") end
  return ids
end

-- A plan that breaks a project rule cannot be checked; its row says why in place of ending the study.
local function broken_rule(offers, plan)
  local built_of_group = {}
  for _, offer in ipairs(offers) do
    for _, row in ipairs(offer) do
      local id, group = tostring(row.id), network.text(row.group)
      if (plan[id] or 0) < (row.min_count or 0) then return id .. " has a min_count of " .. row.min_count end
      if plan[id] then
        for _, needed in ipairs(ids_in(row.requires)) do
          if not plan[needed] then return id .. " requires " .. needed end
        end
        if group and (built_of_group[group] or offer) ~= offer then return "group " .. group .. " allows only one" end
        if group then built_of_group[group] = offer end
      end
    end
  end
end

local function running_cost(result)
  local costs = result.costs
  return costs.operation and costs.operation + (costs.shedding or 0)
end

local function row_of(id, changed, larger, smaller)
  local row = { id = id, annual_cost = larger.costs.investment - smaller.costs.investment, secure = changed.secure, excess_mw = 0 }
  for _, violation in ipairs(changed.tables.violations or {}) do row.excess_mw = math.max(row.excess_mw, violation.excess_mw) end
  if running_cost(larger) and running_cost(smaller) then
    row.benefit = running_cost(smaller) - running_cost(larger)
    row.net_benefit = row.benefit - row.annual_cost
  end
  return row
end

local function try_each(caller, case, plan, settings, change)
  args.check(caller, "the first argument", case, args.case)
  args.check(caller, "the second argument", plan, severity.PLAN)
  settings = args.named(caller, settings, { options = args.table, only = args.names })
  local base, all = gw.check(case, plan, settings.options), offers_of(caller, case)
  return lists.map(offers_of(caller, case, settings.only), function(offer)
    local changed_plan = change(base.plan, offer)
    if not changed_plan then
      return settings.only and { id = offer.key, note = change == with and "all of it is built" or "it is not built" }
    end
    local note = broken_rule(all, changed_plan)
    if note then return { id = offer.key, note = note } end
    local changed = gw.check(case, changed_plan, base.options)
    return change == with and row_of(offer.key, changed, changed, base) or row_of(offer.key, changed, base, changed)
  end)
end

---For each thing that a plan builds, what happens without one circuit of it.
---@param case gw.Case
---@param plan table|string A plan, a result or a file.
---@param settings gw.WorthSettings?
---@return gw.Worth[]
function worth.take_one_out(case, plan, settings)
  return try_each("studies.take_one_out", case, plan, settings, without)
end

---For each candidate, what one more circuit of it adds to a plan.
---@param case gw.Case
---@param plan table|string A plan, a result or a file; `{}` is today's network.
---@param settings gw.WorthSettings?
---@return gw.Worth[]
function worth.put_one_in(case, plan, settings)
  return try_each("studies.put_one_in", case, plan, settings, with)
end

return worth
