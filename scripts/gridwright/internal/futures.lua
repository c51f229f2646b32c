-- Makes and reduces scenarios: lists of conditions with the columns scenario and probability.
local args = require("gridwright.internal.args")
local lists = require("gridwright.internal.lists")
local network = require("gridwright.internal.network")
local numerics = require("gridwright.numerics")
local sampling = require("gridwright.internal.sampling")
local series = require("gridwright.internal.series")

local futures = {}

local LABELS = lists.positions({ "id", "hours", "scenario", "probability", "period", "year" })
local PEAK = { { id = "peak", hours = 8760 } }
local CONDITIONS = args.list("a list of conditions, each with an id and hours", args.kind("", function(row)
  return type(row) == "table" and args.name.accepts(row.id) and args.amount.accepts(row.hours)
end), 0)

-- As in a case, no conditions at all mean one of a whole year.
local function read_conditions(caller, conditions)
  return #args.check(caller, "conditions", conditions, CONDITIONS) > 0 and conditions or PEAK
end

local function without_scenarios(caller, conditions)
  for _, condition in ipairs(conditions) do
    if network.text(condition.scenario) then args.fail(caller, "condition %s belongs to a scenario already", tostring(condition.id)) end
  end
  return conditions
end

-- Gives each scenario its probability, by the rule of a case: all have one, or all are equal.
local function settle_probabilities(caller, given, count)
  if #given == 0 then
    for index = 1, count do given[index] = 1 / count end
  end
  if #given < count then args.fail(caller, "give every scenario a probability, or none") end
  for _, probability in ipairs(given) do args.check(caller, "a probability", probability, args.between(0, 1)) end
  if math.abs(lists.sum(given) - 1) > 0.01 + 1e-6 then args.fail(caller, "the probabilities sum to %.6g, not 1", lists.sum(given)) end
  return given
end

local function scaled(caller, condition, future, probability)
  local name = tostring(future.id)
  local row = lists.merge(condition, { id = name .. "/" .. tostring(condition.id), scenario = name, probability = probability })
  if network.text(condition.period) then row.period = name .. "/" .. tostring(condition.period) end
  for _, column in ipairs(lists.keys(future)) do
    if column ~= "id" and column ~= "probability" then
      local base = condition[column] == nil and 1 or network.number(caller, "condition", condition, column)
      row[column] = base * future[column]
    end
  end
  return row
end

-- A factor for a column that the conditions lack starts a new profile, unless its name looks like a slip.
local function check_factor_names(caller, conditions, names)
  local known = series.columns_but(lists.append({ { load_scale = 1 } }, conditions), LABELS)
  local is_known = lists.positions(known)
  for _, name in ipairs(names) do
    if LABELS[name] then args.fail(caller, "%s cannot differ between scenarios; scale load_scale or a profile", name) end
    local nearest, is_close = numerics.nearest(name, known)
    if nearest and is_close and not is_known[name] and not (name:find("%d") and nearest:find("%d")) then
      args.unknown(caller, "a column of the conditions", name, known)
    end
  end
end

local function cross(caller, conditions, list)
  conditions = without_scenarios(caller, read_conditions(caller, conditions))
  local factors = series.columns_but(list, { id = true, probability = true })
  check_factor_names(caller, conditions, factors)
  local repeated = lists.repeated(args.texts(lists.column(list, "id")))
  if repeated then args.fail(caller, 'two futures have the id "%s"; rename one', repeated) end
  local probabilities, crossed = settle_probabilities(caller, lists.column(list, "probability"), #list), {}
  for index, future in ipairs(list) do
    local whole = { id = args.check(caller, "the id of future " .. index, future.id, args.name) }
    for _, name in ipairs(factors) do
      whole[name] = args.check(caller, name .. " of " .. tostring(future.id), future[name] or 1, args.amount)
    end
    for _, condition in ipairs(conditions) do crossed[#crossed + 1] = scaled(caller, condition, whole, probabilities[index]) end
  end
  return crossed
end

futures.cross_for = cross

---@class gw.Future
---@field id string
---@field probability number? For all futures, or for none.
---@field [string] any A factor on that column of the conditions, such as load_scale. By default 1.

---One scenario for each future: the conditions, with their columns multiplied by its factors.
---@param conditions table[]
---@param list gw.Future[]
---@return table[] conditions
function futures.cross(conditions, list)
  local caller = "scenarios.cross"
  return cross(caller, conditions, args.check(caller, "the futures", list, args.rows))
end

---@class gw.SampleSettings
---@field count integer
---@field variables table<string, gw.Variable> The distribution of each column's factor.
---@field correlation gw.Correlation? By default 0.
---@field conditions table[]? What the factors multiply. By default one condition of a whole year.
---@field seed integer?

---Equally likely random scenarios. With one seed, a larger sample begins with a smaller.
---@param settings gw.SampleSettings
---@return table[] conditions
---@return gw.Future[] futures The factors drawn.
function futures.sample(settings)
  local caller = "scenarios.sample"
  settings = args.named(caller, settings, {
    count = args.required(args.count),
    variables = args.required(args.by_name),
    correlation = args.default(sampling.CORRELATION, 0),
    conditions = args.default(CONDITIONS, PEAK),
    seed = args.seed,
  })
  check_factor_names(caller, settings.conditions, lists.keys(settings.variables))
  local draws = sampling.draw(caller, settings)
  for index, draw in ipairs(draws) do
    for _, name in ipairs(lists.keys(draw)) do
      if draw[name] < 0 then args.fail(caller, "a draw of %s is below 0; give it min = 0, or a lognormal distribution", name) end
    end
    draw.id = "s" .. index
  end
  return cross(caller, settings.conditions, draws), draws
end

---Makes each condition a scenario of its own, as likely as its share of the hours. Expected costs do not change.
---@param conditions table[]
---@return table[] conditions
function futures.split(conditions)
  local caller = "scenarios.split"
  conditions = without_scenarios(caller, read_conditions(caller, conditions))
  local hours = args.check(caller, "the sum of the hours", lists.sum(lists.column(conditions, "hours")), args.positive)
  return lists.map(conditions, function(condition)
    return lists.merge(condition, { scenario = tostring(condition.id), probability = condition.hours / hours, hours = hours })
  end)
end

local function read_scenarios(caller, conditions)
  local scenarios = lists.groups(conditions, function(condition)
    return network.text(condition.scenario) or args.fail(caller, "condition %s belongs to no scenario", tostring(condition.id))
  end)
  local given = lists.map(scenarios, function(scenario) return lists.column(scenario, "probability")[1] end)
  for index, probability in ipairs(settle_probabilities(caller, given, #scenarios)) do scenarios[index].probability = probability end
  return scenarios
end

-- A scenario's point holds each column in each condition, in standard deviations; a condition counts by its share of the hours.
local function points_of(caller, scenarios, by)
  local rows, length, hours = {}, #scenarios[1], {}
  for _, scenario in ipairs(scenarios) do
    if #scenario ~= length then
      args.fail(caller, "scenario %s has %d conditions and %s has %d; only like ones can be compared",
        scenario.key, #scenario, scenarios[1].key, length)
    end
    for index, condition in ipairs(scenario) do
      rows[#rows + 1], hours[index] = lists.merge({ load_scale = 1 }, condition), (hours[index] or 0) + condition.hours
    end
  end
  local total = args.check(caller, "the sum of the hours", lists.sum(hours), args.positive)
  local points, names, weights = lists.map(scenarios, function() return {} end), series.weights(by or series.columns_but(rows, LABELS))
  for _, name in ipairs(names) do
    local values = series.values(caller, rows, name)
    local scale = weights[name] * series.standard_scale(values)
    for row, value in ipairs(values) do
      table.insert(points[math.ceil(row / length)], value * scale * math.sqrt(hours[(row - 1) % length + 1] / total))
    end
  end
  return points
end

---@class gw.ReduceSettings
---@field count integer How many to keep, besides any of probability 0.
---@field by gw.Weights? The columns that decide what is alike. By default all.

---Keeps the scenarios that best stand for all, by forward selection. Each gains the probability of those nearest to it.
---@param conditions table[]
---@param settings gw.ReduceSettings
---@return table[] conditions
---@return number distance The mean distance from a scenario to the one that stands for it, in standard deviations.
function futures.reduce(conditions, settings)
  local caller = "scenarios.reduce"
  settings = args.named(caller, settings, { count = args.required(args.count), by = series.WEIGHTS })
  local scenarios = read_scenarios(caller, read_conditions(caller, conditions))
  local likely = lists.filter(scenarios, function(scenario) return scenario.probability > 0 end)
  if settings.count > #likely then args.fail(caller, "count is %d, but only %d scenarios have a probability", settings.count, #likely) end
  local _, stand_in, distance = numerics.reduce(points_of(caller, likely, settings.by), lists.column(likely, "probability"), settings.count)
  local gathered, reduced = {}, {}
  for index, scenario in ipairs(likely) do
    local kept = likely[stand_in[index]]
    gathered[kept] = (gathered[kept] or 0) + scenario.probability
  end
  for _, scenario in ipairs(scenarios) do
    if gathered[scenario] or scenario.probability == 0 then -- such a scenario is there for security alone
      for _, condition in ipairs(scenario) do reduced[#reduced + 1] = lists.merge(condition, { probability = gathered[scenario] or 0 }) end
    end
  end
  return reduced, distance
end

return futures
