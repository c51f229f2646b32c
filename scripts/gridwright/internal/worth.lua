-- What one circuit is worth, from checks of a plan with and without it.
local args = require("gridwright.internal.args")
local gw = require("gridwright")
local lists = require("gridwright.internal.lists")
local network = require("gridwright.internal.network")
local severity = require("gridwright.internal.severity")

local worth = {}

---@class gw.Worth
---@field id string A candidate.
---@field annual_cost number? Of one circuit.
---@field secure boolean? Whether the changed plan is.
---@field excess_mw number? The changed plan's largest violation.
---@field benefit number? The cost of operation and shedding that it saves in a year. Nil unless both plans can be priced.
---@field net_benefit number? That, less its annual cost.
---@field note string? Why a candidate named in `only` could not be tried.

---@class gw.WorthSettings
---@field options table? Those of `check`. A result brings its own, which these override.
---@field only (string|string[])? The candidates to try. By default all that can be.

local function candidates_of(caller, case, only)
  local offered = lists.filter(network.elements(caller, case, true), function(element) return element.is_candidate end)
  if not only then return offered end
  local known = lists.column(offered, "id")
  local position = lists.positions(known)
  return lists.map(args.texts(only), function(id)
    return position[id] and offered[position[id]] or args.unknown(caller, "a candidate on offer", id, known)
  end)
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

---@param step 1|-1 The circuits added.
local function try_each(caller, case, plan, settings, step)
  args.check(caller, "the first argument", case, args.case)
  args.check(caller, "the second argument", plan, severity.PLAN)
  settings = args.named(caller, settings, { options = args.table, only = args.names })
  local base = gw.check(case, plan, settings.options)
  return lists.map(candidates_of(caller, case, settings.only), function(candidate)
    local id = candidate.id
    local count = (base.plan[id] or 0) + step
    if count < 0 or count > #candidate.circuits then
      return settings.only and { id = id, note = count < 0 and "it is not built" or "all of it is built" }
    end
    local changed = gw.check(case, lists.merge(base.plan, { [id] = count }), base.options)
    return step > 0 and row_of(id, changed, changed, base) or row_of(id, changed, base, changed)
  end)
end

---For each thing that a plan builds, what happens without one circuit of it.
---@param case gw.Case
---@param plan table|string A plan, a result or a file.
---@param settings gw.WorthSettings?
---@return gw.Worth[]
function worth.take_one_out(case, plan, settings)
  return try_each("studies.take_one_out", case, plan, settings, -1)
end

---For each candidate, what one more circuit of it adds to a plan.
---@param case gw.Case
---@param plan table|string A plan, a result or a file; `{}` is today's network.
---@param settings gw.WorthSettings?
---@return gw.Worth[]
function worth.put_one_in(case, plan, settings)
  return try_each("studies.put_one_in", case, plan, settings, 1)
end

return worth
