-- Hourly series: lists of rows, one for each hour, with a number for each column.
local args = require("gridwright.internal.args")
local lists = require("gridwright.internal.lists")
local numerics = require("gridwright.numerics")

local series = {}

---@alias gw.Series table<string, number>[]

local TIME_LABELS = lists.positions({ "year", "month", "day", "hour", "period", "date", "time", "datetime", "timestamp", "id" })

---The columns that any of the rows has, less those that `skipped` holds in lower case.
---@param rows table[]
---@param skipped table<string, any>
---@return string[]
function series.columns_but(rows, skipped)
  return lists.filter(numerics.column_names(rows), function(name) return not skipped[name:lower()] end)
end

---The columns that hold values, as against those that tell the time.
---@param rows gw.Series
---@return string[]
function series.columns(rows)
  return series.columns_but(rows, TIME_LABELS)
end

---@param caller string
---@param rows table[]
---@param column string
---@return number[]
function series.values(caller, rows, column)
  local values = numerics.column(rows, column)
  if #values == #rows then return values end
  local known, cell = numerics.column_names(rows), rawget(rows[#values + 1], column)
  if not lists.positions(known)[column] then args.unknown(caller, "a column", column, known) end
  return args.fail(caller, 'row %d, column "%s": %s is not a number', #values + 1, column, cell == nil and "a blank" or args.show(cell))
end

---@alias gw.Measure string|fun(hour: table<string, number>): number A column, or a number worked out from an hour's row.

series.MEASURE = args.either(args.kind("a column's name", args.text.accepts), args.callable)

---@param caller string
---@param rows gw.Series
---@param measure gw.Measure
---@return number[]
function series.measure(caller, rows, measure)
  if type(measure) == "string" then return series.values(caller, rows, measure) end
  return lists.map(rows, function(row, index)
    local value = measure(row)
    if not args.is_finite(value) then args.fail(caller, "the function gave %s for row %d, not a number", args.show(value), index) end
    return value
  end)
end

---The index of the first highest value or, with a sign of -1, the first lowest.
---@param values number[]
---@param sign 1|-1
---@return integer
function series.extreme(values, sign)
  local best = 1
  for index, value in ipairs(values) do
    if sign * value > sign * values[best] then best = index end
  end
  return best
end

---@alias gw.Weights string|string[]|table<string, number> Columns that count equally, or a weight for each.

series.WEIGHTS = args.either(args.names, args.kind("a table of weights above 0 by column", function(value)
  if type(value) ~= "table" or next(value) == nil then return false end
  for name, weight in pairs(value) do
    if type(name) ~= "string" or not args.positive.accepts(weight) then return false end
  end
  return true
end))

---The columns to compare rows by, and each one's weight.
---@param by gw.Weights
---@return string[] columns
---@return table<string, number> weights
function series.weights(by)
  if type(by) == "table" and not args.names.accepts(by) then return lists.keys(by), by end
  local weights = {}
  for _, name in ipairs(args.texts(by)) do weights[name] = 1 end
  return lists.keys(weights), weights
end

---What to multiply values by so that their standard deviation is 1; 0 if they do not vary.
---@param values number[]
---@return number
function series.standard_scale(values)
  local mean, squares = lists.sum(values) / #values, 0
  for _, value in ipairs(values) do squares = squares + (value - mean) * (value - mean) end
  local deviation = math.sqrt(squares / #values)
  return deviation > 1e-12 * math.abs(mean) and 1 / deviation or 0
end

local function sum_of_columns(caller, rows, names)
  local sums = series.values(caller, rows, names[1])
  for index = 2, #names do
    local values = series.values(caller, rows, names[index])
    for hour = 1, #sums do sums[hour] = sums[hour] + values[hour] end
  end
  return sums
end

---@class gw.ProfileSettings
---@field columns table<string, string|string[]> For each profile, the column that it comes from, or several to add up.
---@field divide_by (number|table<string, number>)? The MW that count as 1, for all or by profile. By default a profile's own peak.

---Turns series in MW into profiles: shares of a peak or of a capacity.
---@param rows gw.Series As gw.read gives them.
---@param settings gw.ProfileSettings
---@return gw.Series
function series.profiles(rows, settings)
  local caller = "scenarios.profiles"
  args.check(caller, "the series", rows, args.rows)
  settings = args.named(caller, settings, {
    columns = args.required(args.by_name),
    divide_by = args.default(args.either(args.positive, args.table), {}),
  })
  local names, bases, profiles = lists.keys(settings.columns), settings.divide_by, lists.map(rows, function() return {} end)
  for _, name in ipairs(type(bases) == "table" and lists.keys(bases) or {}) do
    if not settings.columns[name] then args.unknown(caller, "one of the profiles in columns", name, names) end
    args.check(caller, "divide_by." .. name, bases[name], args.positive)
  end
  for _, name in ipairs(names) do
    local values = sum_of_columns(caller, rows, args.texts(args.check(caller, "columns." .. name, settings.columns[name], args.names)))
    local base = type(bases) == "number" and bases or bases[name] or values[series.extreme(values, 1)]
    if base <= 0 then args.fail(caller, "%s is never above 0, so it has no peak; give divide_by", name) end
    for hour = 1, #values do profiles[hour][name] = values[hour] / base end
  end
  return profiles
end

---Puts series of the same hours side by side. A column that several have, such as the date, must agree.
---@param ... gw.Series
---@return gw.Series
function series.join(...)
  local caller = "scenarios.join"
  local joined = lists.map(args.check(caller, "series 1", (...), args.rows), function() return {} end)
  for position = 1, select("#", ...) do
    local rows = args.check(caller, "series " .. position, (select(position, ...)), args.rows)
    if #rows ~= #joined then args.fail(caller, "series %d has %d rows, and the first has %d", position, #rows, #joined) end
    for hour, row in ipairs(rows) do
      local whole = joined[hour]
      for name, value in pairs(row) do
        if whole[name] ~= nil and whole[name] ~= value then
          args.fail(caller, 'series %d differs from an earlier one in row %d, column "%s"; align or rename them', position, hour, name)
        end
        whole[name] = value
      end
    end
  end
  return joined
end

return series
