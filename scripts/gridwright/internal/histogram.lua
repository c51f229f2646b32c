-- Counts a historical series into scenarios, for dro.
local args = require("gridwright.internal.args")
local futures = require("gridwright.internal.futures")
local lists = require("gridwright.internal.lists")
local series = require("gridwright.internal.series")

local histogram = {}

-- Bins are of equal width, from the least value to the greatest, which falls in the last.
local function bin_numbers(values, count)
  local least, greatest = values[series.extreme(values, -1)], values[series.extreme(values, 1)]
  return lists.map(values, function(value)
    return greatest > least and math.min(math.floor(count * (value - least) / (greatest - least)) + 1, count) or 1
  end)
end

-- The bins that hold any row, in order, each with its id and the positions of its rows.
local function filled_bins(caller, rows, measures, counts)
  local axes = lists.map(measures, function(measure, axis) return bin_numbers(series.measure(caller, rows, measure), counts[axis]) end)
  local bins, by_id = {}, {}
  for row = 1, #rows do
    local numbers = lists.map(axes, function(bin_of) return bin_of[row] end)
    local id = "bin" .. table.concat(numbers, "-")
    if not by_id[id] then
      by_id[id] = { id = id, numbers = numbers, rows = {} }
      table.insert(bins, by_id[id])
    end
    table.insert(by_id[id].rows, row)
  end
  table.sort(bins, function(a, b)
    local axis = 1
    while axis < #axes and a.numbers[axis] == b.numbers[axis] do axis = axis + 1 end
    return a.numbers[axis] < b.numbers[axis]
  end)
  return bins
end

---@class gw.BinSettings
---@field count integer|integer[] Bins along each of `by`, or a number for each.
---@field by (gw.Measure|gw.Measure[])? What to sort the rows by. By default each of `columns`.
---@field columns (string|string[])? The columns that the scenarios get. By default all but those that tell the time.
---@field conditions table[]? What a bin's means multiply. By default one condition of a whole year.
---@field samples integer? How many independent observations the rows are worth. By default their number.

---A copy of the case with a scenario for each bin of a histogram that holds any row, and with dro's option `samples` set.
---A scenario has the means of its rows, and their share of all rows as its probability.
---@param case gw.Case
---@param rows gw.Series
---@param settings gw.BinSettings
---@return gw.Case
function histogram.bin(case, rows, settings)
  local caller = "scenarios.bin"
  args.check(caller, "the first argument", case, args.case)
  args.check(caller, "the series", rows, args.rows)
  settings = args.named(caller, settings, {
    count = args.required(args.either(args.count, args.list("a list of those", args.count))),
    by = args.either(series.MEASURE, args.list("a list of those", series.MEASURE)),
    columns = args.names,
    conditions = args.default(args.list("a list of conditions", args.table, 0), {}),
    samples = args.default(args.count, #rows),
  })
  local columns = settings.columns and args.texts(settings.columns) or series.columns(rows)
  if #columns == 0 then args.fail(caller, "the series has no columns but those that tell the time") end
  local measures = type(settings.by) == "table" and settings.by or settings.by and { settings.by } or columns
  local counts = type(settings.count) == "table" and settings.count or lists.map(measures, function() return settings.count end)
  if #counts ~= #measures then args.fail(caller, "count has %d numbers, and by has %d entries", #counts, #measures) end

  local bins = filled_bins(caller, rows, measures, counts)
  local list = lists.map(bins, function(bin) return { id = bin.id, probability = #bin.rows / #rows } end)
  for _, name in ipairs(columns) do
    if list[1][name] then args.fail(caller, 'column "%s" means something else in a condition; rename it, or leave it out with columns', name) end
    local values = series.values(caller, rows, name)
    for index, bin in ipairs(bins) do
      list[index][name] = lists.sum(lists.map(bin.rows, function(row) return values[row] end)) / #bin.rows
    end
  end
  local binned = case:copy()
  binned.conditions = futures.cross_for(caller, settings.conditions, list)
  binned.options.dro = lists.merge(binned.options.dro or {}, { samples = settings.samples })
  binned.options.dro.radius = nil -- it would override samples
  return binned
end

return histogram
