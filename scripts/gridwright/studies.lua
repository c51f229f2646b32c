-- Whole studies in one call. Each gives rows that are ready for gw.write.
local args = require("gridwright.internal.args")
local gw = require("gridwright")
local lists = require("gridwright.internal.lists")
local worth = require("gridwright.internal.worth")

local studies = { take_one_out = worth.take_one_out, put_one_in = worth.put_one_in }

local MOST_POINTS = 10000
local OUTCOME = lists.positions({ "status", "secure", "objective", "investment", "operation", "shedding", "builds" })

---A plan in one line, such as "new-2-6 x2; new-3-5".
---@param plan table<string, integer>? A result's plan.
---@return string? text "nothing" for an empty plan, and nil for no plan.
function studies.describe(plan)
  if plan == nil then return nil end
  args.check("studies.describe", "the argument", plan, args.kind("a result's field plan", function(value)
    return type(value) == "table" and #lists.filter(lists.keys(value), function(id) return not args.amount.accepts(value[id]) end) == 0
  end))
  local parts = lists.map(lists.keys(plan), function(id)
    return plan[id] > 0 and id .. (plan[id] > 1 and " x" .. plan[id] or "") or nil
  end)
  return #parts > 0 and table.concat(parts, "; ") or "nothing"
end

---@class gw.Outcome
---@field status string
---@field secure boolean?
---@field objective number?
---@field investment number?
---@field operation number?
---@field shedding number?
---@field builds string? The plan, as `describe` gives it.
---@field [string] any What the study adds, such as the values of a sweep.

local function outcome(result)
  local costs = result.costs or {}
  return {
    status = result.status,
    secure = result.secure,
    objective = result.objective,
    investment = costs.investment,
    operation = costs.operation,
    shedding = costs.shedding,
    builds = studies.describe(result.plan),
  }
end

local function wait_for(jobs)
  return lists.map(jobs, function(job) return (job:wait()) end)
end

-- Every combination, the first name in the alphabet changing slowest.
local function combinations(caller, axes)
  local points = { {} }
  for _, name in ipairs(lists.keys(axes)) do
    local values = axes[name]
    args.check(caller, name, values, args.kind("a list of values", function(value) return args.is_list(value) and #value > 0 end))
    if OUTCOME[name] then args.fail(caller, "%s is a column of the answer; call the parameter something else", name) end
    if #points * #values > MOST_POINTS then args.fail(caller, "that makes over %d solves; sweep fewer values", MOST_POINTS) end
    local longer = {}
    for _, point in ipairs(points) do
      for _, value in ipairs(values) do longer[#longer + 1] = lists.merge(point, { [name] = value }) end
    end
    points = longer
  end
  return points
end

local function edited(caller, case, edit, point)
  local copy, names = case:copy(), lists.keys(point)
  local guarded = setmetatable(lists.merge(point), {
    __index = function(_, name) args.unknown(caller, "a parameter of the sweep", name, names) end,
  })
  local returned = edit(copy, guarded)
  return returned == nil and copy or args.check(caller, "what edit returns", returned, args.case)
end

-- A list, such as epsilon, must fit in a cell.
local function cells_of(point)
  local cells = {}
  for _, name in ipairs(lists.keys(point)) do
    local value = point[name]
    cells[name] = type(value) == "table" and table.concat(args.texts(value), ";") or value
  end
  return cells
end

---@class gw.Sweep
---@field method string? By default "sctep".
---@field options table? For every solve.
---@field over_options table<string, any[]>? The values to try of each of these options.
---@field over table<string, any[]>? The values to try of parameters of your own, which `edit` applies.
---@field edit (fun(case: gw.Case, point: table): gw.Case?)? Changes a copy of the case, or returns another.

---Solves once for every combination of values, in parallel.
---@param case gw.Case
---@param settings gw.Sweep
---@return gw.Outcome[] rows Each begins with its values.
---@return gw.Result[] results
function studies.sweep(case, settings)
  local caller = "studies.sweep"
  args.check(caller, "the first argument", case, args.case)
  settings = args.named(caller, settings, {
    method = args.default(args.text, "sctep"),
    options = args.table,
    over_options = args.by_name,
    over = args.by_name,
    edit = args.callable,
  })
  if not settings.over and not settings.over_options then args.fail(caller, "there is nothing to sweep; give over or over_options") end
  if settings.over and not settings.edit then
    args.fail(caller, "over needs edit, a function that applies the values to the case; for options of the method use over_options")
  end
  local option_names = lists.keys(settings.over_options or {})
  for _, name in ipairs(option_names) do
    if settings.over and settings.over[name] then args.fail(caller, "%s is in both over and over_options", name) end
  end
  local points = combinations(caller, lists.merge(settings.over, settings.over_options))
  local results = wait_for(lists.map(points, function(point)
    local options = lists.merge(settings.options)
    for _, name in ipairs(option_names) do options[name] = point[name] end
    return (gw.start(settings.method, settings.edit and edited(caller, case, settings.edit, point) or case, options))
  end))
  return lists.map(points, function(point, index) return lists.merge(cells_of(point), outcome(results[index])) end), results
end

---@class gw.Run
---@field method string? By default "sctep".
---@field name string? By default the method's.
---@field options table? These override the common ones.

---@class gw.Comparison
---@field runs (string|gw.Run)[] Methods, by name or with options of their own.
---@field options table? For every run.
---@field check table? The options of one check that every plan then faces.

local function read_runs(caller, list)
  local runs = lists.map(list, function(run, index)
    run = args.named(caller .. ", run " .. index, type(run) == "string" and { method = run } or run, {
      method = args.default(args.text, "sctep"),
      name = args.text,
      options = args.table,
    })
    return lists.merge({ name = run.method }, run)
  end)
  local repeated = lists.repeated(lists.column(runs, "name"))
  if repeated then args.fail(caller, 'two runs are called "%s"; give each a name', repeated) end
  return runs
end

---Solves one case in several ways, in parallel.
---@param case gw.Case
---@param settings gw.Comparison
---@return gw.Outcome[] rows With name, method and seconds too; and with `check`, check_secure and check_objective.
---@return gw.Result[] results
function studies.compare(case, settings)
  local caller = "studies.compare"
  args.check(caller, "the first argument", case, args.case)
  settings = args.named(caller, settings, {
    runs = args.required(args.list("a list of methods or runs", args.either(args.text, args.table))),
    options = args.table,
    check = args.table,
  })
  local runs = read_runs(caller, settings.runs)
  local results = wait_for(lists.map(runs, function(run) return (gw.start(run.method, case, lists.merge(settings.options, run.options))) end))
  return lists.map(runs, function(run, index)
    local result = results[index]
    local row = lists.merge({ name = run.name, method = run.method }, outcome(result), { seconds = result.seconds })
    if settings.check and result.plan then
      local verdict = gw.check(case, result.plan, settings.check) -- the bare plan, which leaves the run's own options behind
      row.check_secure, row.check_objective = verdict.secure, verdict.objective
    end
    return row
  end), results
end

return args.module("studies", studies)
