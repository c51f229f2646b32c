-- Cascades as Lua values, by way of method rtep.
local args = require("gridwright.internal.args")
local gw = require("gridwright")
local lists = require("gridwright.internal.lists")
local severity = require("gridwright.internal.severity")

local cascades = {}

local EVERY_CASCADE = 1e9

---@param text string? Ids separated by ";".
---@return string[]
local function ids(text)
  local list = {}
  for id in (text or ""):gmatch("[^;]+") do list[#list + 1] = id end
  return list
end

---@class gw.CascadeStep
---@field lost string[] The event's elements in the first step, and then what trips.
---@field islands integer
---@field cut_off string[] The buses outside the largest island.
---@field shed_mw number

---@class gw.Cascade
---@field condition string
---@field event string
---@field shed_mw number
---@field steps gw.CascadeStep[]

---Puts a plan through every event.
---@param case gw.Case
---@param plan (table|string)? By default today's network.
---@param options table? Those of rtep. With `traced`, only so many of the worst are given.
---@return gw.Cascade[] cascades The worst first.
---@return gw.Result result Of rtep, with the metrics and the verdict.
function cascades.simulate(case, plan, options)
  local caller = "cascades.simulate"
  args.check(caller, "the first argument", case, args.case)
  plan = args.check(caller, "the second argument", plan or {}, severity.PLAN)
  options = args.check(caller, "the third argument", options or {}, args.table)
  local result, list = gw.solve("rtep", case, lists.merge({ traced = EVERY_CASCADE }, options, { plan = plan })), {}
  for _, row in ipairs(result.tables.cascade_steps or {}) do
    if row.step == 1 then list[#list + 1] = { condition = row.condition, event = row.event, steps = {} } end
    local cascade = list[#list]
    cascade.shed_mw = row.total_shed_mw
    cascade.steps[row.step] = { lost = ids(row.lost), islands = row.islands, cut_off = ids(row.cut_off), shed_mw = row.shed_mw }
  end
  return list, result
end

---The plans of a frontier, ready for `gw.check` or `simulate`.
---@param result gw.Result Of rtep.
---@return table<string, integer>[] plans In the order of its table frontier.
function cascades.plans(result)
  args.check("cascades.plans", "the argument", result, args.kind("a result of rtep", function(value)
    return type(value) == "table" and value.method == "rtep"
  end))
  local plans = lists.map(result.tables.frontier or {}, function() return {} end)
  for _, row in ipairs(result.tables.frontier_builds or {}) do plans[row.rank][row.id] = row.count end
  return plans
end

return args.module("cascades", cascades)
