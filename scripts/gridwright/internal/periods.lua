-- Condenses an hourly series into a few conditions whose hours sum to a year.
local args = require("gridwright.internal.args")
local lists = require("gridwright.internal.lists")
local numerics = require("gridwright.numerics")
local series = require("gridwright.internal.series")

local periods = {}

local RESERVED = lists.positions({ "id", "hours", "scenario", "probability", "period", "year" })

---@class gw.Condensing
---@field columns (string|string[])? The columns that the conditions get. By default all but those that tell the time.
---@field total_hours number? What the conditions' hours sum to. By default 8760, however long the series.

local CONDENSING = { columns = args.names, total_hours = args.default(args.positive, 8760) }

local function read_settings(caller, rows, given, more)
  args.check(caller, "the series", rows, args.rows)
  local settings = args.named(caller, given, lists.merge(CONDENSING, more))
  settings.columns = settings.columns and args.texts(settings.columns) or series.columns(rows)
  if #settings.columns == 0 then args.fail(caller, "the series has no columns but those that tell the time") end
  for _, name in ipairs(settings.columns) do
    if RESERVED[tostring(name):lower()] then
      args.fail(caller, 'column "%s" means something else in a condition; rename it, or leave it out with columns', name)
    end
  end
  return settings
end

local function read_columns(caller, rows, names)
  return lists.map(names, function(name) return { name = name, values = series.values(caller, rows, name) } end)
end

local function limit_count(caller, count, most, unit)
  if count > most then args.fail(caller, "count is %d, but the series has only %d %s", count, most, unit) end
end

-- A condition with the mean of each column over some rows.
local function mean_condition(id, hours, columns, indices)
  local condition = { id = id, hours = hours }
  for _, column in ipairs(columns) do
    local sum, values = 0, column.values
    for _, index in ipairs(indices) do sum = sum + values[index] end
    condition[column.name] = sum / #indices
  end
  return condition
end

local function load_columns(names)
  return lists.filter(names, function(name) return name:lower():find("^load") end)
end

local function indices_by_group(group_of)
  local groups = {}
  for index, group in ipairs(group_of) do
    groups[group] = groups[group] or {}
    table.insert(groups[group], index)
  end
  return groups
end

-- Blocks of the given lengths in rows, from the highest value down.
local function fixed_blocks(caller, values, lengths)
  if lists.sum(lengths) >= #values then
    args.fail(caller, "lengths sum to %d, which leaves none of the %d rows for the last block", lists.sum(lengths), #values)
  end
  local ranked = lists.sort_down(lists.map(values, function(value, index) return { value = value, index = index } end), { "value" })
  local block_of, block, last_rank = lists.map(values, function() return 0 end), 1, lengths[1]
  for rank, entry in ipairs(ranked) do
    if rank > last_rank then
      block = block + 1
      last_rank = last_rank + (lengths[block] or #values)
    end
    block_of[entry.index] = block
  end
  return block_of
end

-- The peak alone, then the blocks that fit the rest of the curve best.
local function fitted_blocks(values, count, keep_peak)
  if not keep_peak or count == 1 then return numerics.blocks(values, count) end
  local peak, others = series.extreme(values, 1), lists.first(values)
  table.remove(others, peak)
  local block_of = lists.map(numerics.blocks(others, count - 1), function(block) return block + 1 end)
  table.insert(block_of, peak, 1)
  return block_of
end

---@class gw.BlockSettings: gw.Condensing
---@field count integer? How many blocks, cut where they fit the curve best.
---@field lengths integer[]? In place of count: the rows in each block from the peak down. A last block takes the rest.
---@field by gw.Measure? What to sort the hours by. By default the only column, or the only one of load.
---@field keep_peak boolean? With count, whether the highest hour is a block of its own. By default true.

---Load-duration blocks: conditions from the highest load down, each the mean of its hours.
---@param rows gw.Series
---@param settings gw.BlockSettings
---@return table[] conditions
---@return integer[] block_of For each row, the block that stands for it.
function periods.blocks(rows, settings)
  local caller = "scenarios.blocks"
  settings = read_settings(caller, rows, settings, {
    count = args.count,
    lengths = args.list("a list of whole numbers of hours", args.count),
    by = series.MEASURE,
    keep_peak = args.default(args.boolean, true),
  })
  if (settings.count == nil) == (settings.lengths == nil) then args.fail(caller, "give either count or lengths") end
  limit_count(caller, settings.count or 1, #rows, "rows")
  local loads = #settings.columns == 1 and settings.columns or load_columns(settings.columns)
  if not settings.by and #loads ~= 1 then args.fail(caller, "by is missing; give the column to sort the hours by, or a function") end
  local columns, values = read_columns(caller, rows, settings.columns), series.measure(caller, rows, settings.by or loads[1])
  local block_of = settings.lengths and fixed_blocks(caller, values, settings.lengths)
    or fitted_blocks(values, settings.count, settings.keep_peak)
  return lists.map(indices_by_group(block_of), function(indices, block)
    return mean_condition("block" .. block, #indices * settings.total_hours / #rows, columns, indices)
  end), block_of
end

---@class gw.ClusterSettings: gw.Condensing
---@field count integer How many, with the extremes.
---@field by gw.Weights? The columns that decide what is alike. By default all.
---@field highest (gw.Measure|gw.Measure[])? Keeps the hour where each is highest. By default each column whose name starts with "load".
---@field lowest (gw.Measure|gw.Measure[])? Keeps the hour where each is lowest.
---@field values ("mean"|"actual")? A cluster's mean, which keeps each column's energy, or its most typical member.
---@field seed integer?

local MEASURES = args.either(series.MEASURE, args.list("a list of those", series.MEASURE, 0))
local CLUSTERING = {
  count = args.required(args.count),
  by = series.WEIGHTS,
  highest = MEASURES,
  lowest = MEASURES,
  values = args.choice({ "mean", "actual" }),
  seed = args.seed,
}

-- A span is `length` rows that stay together: an hour or a day.
local function extreme_spans(caller, rows, length, settings)
  local spans = {}
  local function keep(measures, sign)
    for _, measure in ipairs(type(measures) == "table" and measures or { measures }) do
      spans[math.ceil(series.extreme(series.measure(caller, rows, measure), sign) / length)] = true
    end
  end
  keep(settings.highest or load_columns(settings.columns), 1)
  keep(settings.lowest or {}, -1)
  return spans
end

-- One point for each span, in standard deviations of each column, so that units do not matter.
local function points_of(caller, rows, length, spans, by)
  local points, names, weights = lists.map(spans, function() return {} end), series.weights(by)
  for position, column in ipairs(read_columns(caller, rows, names)) do
    local values, scale = column.values, weights[column.name] * series.standard_scale(column.values)
    for index, span in ipairs(spans) do
      local point, before = points[index], (span - 1) * length
      for hour = 1, length do point[(position - 1) * length + hour] = scale * values[before + hour] end
    end
  end
  return points
end

---@return { typical: integer, spans: integer[] }[] clusters In the order of their typical spans.
local function cluster_spans(caller, rows, length, settings)
  local is_extreme, clusters, others = extreme_spans(caller, rows, length, settings), {}, {}
  for span = 1, #rows / length do
    if is_extreme[span] then clusters[#clusters + 1] = { typical = span, spans = { span } } else others[#others + 1] = span end
  end
  if #others == 0 then return clusters end
  if settings.count <= #clusters then
    args.fail(caller, "count is %d, and the extremes alone take %d; raise it, or name fewer in highest and lowest", settings.count, #clusters)
  end
  local points = points_of(caller, rows, length, others, settings.by or settings.columns)
  local cluster_of, central = numerics.cluster(points, settings.count - #clusters, settings.seed)
  for cluster, indices in ipairs(indices_by_group(cluster_of)) do
    clusters[#clusters + 1] = { typical = others[central[cluster]], spans = lists.map(indices, function(index) return others[index] end) }
  end
  table.sort(clusters, function(a, b) return a.typical < b.typical end)
  return clusters
end

local function represent(caller, rows, length, unit, settings)
  limit_count(caller, settings.count, #rows / length, unit .. "s")
  local columns, conditions = read_columns(caller, rows, settings.columns), {}
  local condition_of = lists.map(rows, function() return 0 end)
  for _, cluster in ipairs(cluster_spans(caller, rows, length, settings)) do
    local name, hours = unit .. cluster.typical, #cluster.spans * settings.total_hours / #rows
    for hour = 1, length do
      local function row_of(span) return (span - 1) * length + hour end
      local members = lists.map(cluster.spans, row_of)
      local condition = mean_condition(name, hours, columns, settings.values == "mean" and members or { row_of(cluster.typical) })
      if unit == "day" then condition.id, condition.period = name .. "-" .. hour, name end
      conditions[#conditions + 1] = condition
      for _, row in ipairs(members) do condition_of[row] = #conditions end
    end
  end
  return conditions, condition_of
end

---Representative hours, by k-means. Each extreme hour is a condition of its own.
---@param rows gw.Series
---@param settings gw.ClusterSettings
---@return table[] conditions
---@return integer[] condition_of For each row, the condition that stands for it.
function periods.hours(rows, settings)
  local caller = "scenarios.hours"
  return represent(caller, rows, 1, "hour", read_settings(caller, rows, settings, CLUSTERING))
end

---@class gw.DaySettings: gw.ClusterSettings
---@field day_length integer? Rows in a day. By default 24; 168 gives weeks.

---Representative days, by k-means: each is a `period` of consecutive conditions. The day of each extreme hour is kept whole.
---@param rows gw.Series
---@param settings gw.DaySettings
---@return table[] conditions
---@return integer[] condition_of For each row, the condition that stands for it.
function periods.days(rows, settings)
  local caller = "scenarios.days"
  settings = read_settings(caller, rows, settings, lists.merge(CLUSTERING, { day_length = args.default(args.count, 24) }))
  if #rows % settings.day_length ~= 0 then
    args.fail(caller, "the series has %d rows, which is not a whole number of days of %d", #rows, settings.day_length)
  end
  return represent(caller, rows, settings.day_length, "day", settings)
end

---The same conditions in each of several years, with each year's `load_scale` on top of their own.
---@param conditions table[]
---@param stages { year: integer, load_scale: number? }[]
---@return table[] conditions Their ids begin with the year.
function periods.stages(conditions, stages)
  local caller = "scenarios.stages"
  args.check(caller, "the conditions", conditions, args.rows)
  args.check(caller, "the stages", stages, args.rows)
  local staged = {}
  for _, stage in ipairs(stages) do
    args.check(caller, "each stage's year", stage.year, args.count)
    args.check(caller, "each stage's load_scale", stage.load_scale or 1, args.positive)
    for _, condition in ipairs(conditions) do
      staged[#staged + 1] = lists.merge(condition, {
        id = stage.year .. "-" .. condition.id, year = stage.year, load_scale = (condition.load_scale or 1) * (stage.load_scale or 1),
      })
    end
  end
  return staged
end

---@class gw.DrawSettings: gw.Condensing
---@field count integer
---@field seed integer?

---Hours drawn at random, none twice, each an equally likely scenario. With one seed, a larger draw contains a smaller.
---@param rows gw.Series
---@param settings gw.DrawSettings
---@return table[] conditions
function periods.draw(rows, settings)
  local caller = "scenarios.draw"
  settings = read_settings(caller, rows, settings, { count = args.required(args.count), seed = args.seed })
  limit_count(caller, settings.count, #rows, "rows")
  local columns = read_columns(caller, rows, settings.columns)
  return lists.map(lists.first(numerics.shuffle(#rows, settings.seed), settings.count), function(row)
    local condition = mean_condition("hour" .. row, settings.total_hours, columns, { row })
    condition.scenario, condition.probability = condition.id, 1 / settings.count
    return condition
  end)
end

return periods
