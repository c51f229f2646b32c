local expect = require("expect")
local gw = require("gridwright")
local scenarios = require("gridwright.scenarios")

local column, equal, fails = expect.column, expect.equal, expect.fails

local function series_of(name, values)
  local rows = {}
  for hour, value in ipairs(values) do rows[hour] = { hour = hour, [name] = value } end
  return rows
end

local function mean(rows, value_of)
  local sum, weight = 0, 0
  for _, row in ipairs(rows) do
    sum, weight = sum + (row.hours or 1) * value_of(row), weight + (row.hours or 1)
  end
  return sum / weight
end

do -- growth
  local case = gw.case({ buses = { { id = 1, region = 7, load_mw = 100, load_mvar = 10 }, { id = 2, region = "N", load_mw = 50 }, { id = 3 } } })
  case.changes = { { when = "peak", id = 1, column = "load_mw", value = 200 }, { when = "peak", id = "1", column = "voll", value = 5 } }
  local grown = scenarios.grow(case, { percent = -10, regions = { [7] = 10 }, years = 2 })
  equal({ grown.buses[1].load_mw, grown.buses[1].load_mvar, grown.buses[2].load_mw, case.buses[1].load_mw }, { 121, 12.1, 40.5, 100 })
  equal(column(grown.changes, "value"), { 242, 5 })
  fails('"S" is not a region of the case; choose from 7, N', scenarios.grow, case, { regions = { S = 1 } })
  fails('did you mean "years"?', scenarios.grow, case, { year = 10 })
  fails("years must be a number from 0 to 200", scenarios.grow, case, { years = 2040 })
end

do -- profiles
  local mw = { { a = 10, b = 30 }, { a = 40, b = 40 } }
  equal(scenarios.profiles(mw, { columns = { load = { "a", "b" }, wind = "a" }, divide_by = { wind = 50 } }),
    { { load = 0.5, wind = 0.2 }, { load = 1, wind = 0.8 } })
  equal(scenarios.join(series_of("a", { 1, 2 }), series_of("b", { 3, 4 })), { { hour = 1, a = 1, b = 3 }, { hour = 2, a = 2, b = 4 } })
  fails('"c" is not a column; choose from a, b', scenarios.profiles, mw, { columns = { load = "c" } })
  fails("series 2 has 1 rows, and the first has 2", scenarios.join, mw, { mw[1] })
  fails('row 1, column "a"', scenarios.join, mw, { mw[2], mw[1] })
end

do -- blocks
  local load = series_of("load_scale", { 1, 9, 2, 10, 8, 3 })
  local blocks, block_of = scenarios.blocks(load, { count = 3 })
  equal(blocks, {
    { id = "block1", hours = 1460, load_scale = 10 },
    { id = "block2", hours = 2920, load_scale = 8.5 },
    { id = "block3", hours = 4380, load_scale = 2 },
  })
  equal(block_of, { 3, 2, 3, 1, 2, 3 })
  equal(column(scenarios.blocks(load, { count = 2, keep_peak = false }), "load_scale"), { 9, 2 })
  equal(column(scenarios.blocks(load, { lengths = { 2, 3 }, total_hours = 6 }), "load_scale"), { 9.5, 13 / 3, 1 })
  equal(scenarios.blocks(load, { count = 2, by = function(hour) return -hour.load_scale end })[1].load_scale, 1)
  fails("give either count or lengths", scenarios.blocks, load, {})
  fails("leaves none of the 6 rows", scenarios.blocks, load, { lengths = { 6 } })
  fails('row 2, column "load": "NA" is not a number', scenarios.blocks, series_of("load", { 1, "NA" }), { count = 1 })
  fails('row 1, column "load": a blank', scenarios.blocks, { {}, { load = 1 } }, { count = 1 })
end

do -- hours
  local load = series_of("load", { 1, 2, 6, 50, 52, 57, 58 })
  local hours, condition_of = scenarios.hours(load, { count = 3, total_hours = 7 })
  equal(hours, { { id = "hour2", hours = 3, load = 3 }, { id = "hour5", hours = 3, load = 53 }, { id = "hour7", hours = 1, load = 58 } })
  equal(condition_of, { 1, 1, 1, 2, 2, 2, 3 })
  equal(column(scenarios.hours(load, { count = 3, values = "actual" }), "load"), { 2, 52, 58 })
  equal(column(scenarios.hours(load, { count = 3, highest = {}, lowest = "load" }), "load"), { 1, 4, 54.25 })
  equal(column(scenarios.hours(load, { count = 7 }), "load"), column(load, "load"))
  fails("the extremes alone take 2", scenarios.hours, load, { count = 2, lowest = "load" })
  fails("the series has only 7 hours", scenarios.hours, load, { count = 8 })
  fails('"laod" is not a column', scenarios.hours, load, { count = 2, by = "laod" })
  local corners = { { a = 0, b = 0 }, { a = 0, b = 1000 }, { a = 1, b = 0 }, { a = 1, b = 1000 } }
  equal(column(scenarios.hours(corners, { count = 2, by = { a = 2, b = 1 } }), "b"), { 500, 500 }) -- units do not count
end

do -- A month keeps its energy, its peak and a year's weight, and repeats for a seed.
  local month = {}
  for hour = 1, 720 do month[hour] = { load_scale = 1 + math.sin(hour * math.pi / 12) / 4 + math.random() / 4, wind = math.random() } end
  month[100].load_scale = 2
  for _, conditions in ipairs({ (scenarios.hours(month, { count = 9 })), (scenarios.days(month, { count = 4 })), (scenarios.blocks(month, { count = 5 })) }) do
    local hours, peak = 0, 0
    for _, condition in ipairs(conditions) do hours, peak = hours + condition.hours, math.max(peak, condition.load_scale) end
    equal({ hours, peak }, { 8760, 2 })
    equal(mean(conditions, function(row) return row.wind end), mean(month, function(row) return row.wind end))
  end
  equal(scenarios.hours(month, { count = 9, seed = 4 }), (scenarios.hours(month, { count = 9, seed = 4 })))
  expect.differ(scenarios.hours(month, { count = 9, seed = 4 }), (scenarios.hours(month, { count = 9, seed = 5 })))
  local few, many = scenarios.draw(month, { count = 2 }), scenarios.draw(month, { count = 720 })
  equal({ few[2].id, few[2].wind, few[2].probability, few[2].hours }, { many[2].id, month[tonumber(few[2].id:sub(5))].wind, 0.5, 8760 })
  equal(mean(many, function(row) return row.wind end), mean(month, function(row) return row.wind end))
end

do -- stages
  equal(scenarios.stages({ { id = "a", hours = 5, load_scale = 0.5 } }, { { year = 2030 }, { year = 2035, load_scale = 3 } }), {
    { id = "2030-a", hours = 5, year = 2030, load_scale = 0.5 },
    { id = "2035-a", hours = 5, year = 2035, load_scale = 1.5 },
  })
  fails("each stage's year", scenarios.stages, { { id = "a" } }, { { load_scale = 2 } })
end

do -- days
  local load = series_of("load", { 1, 5, 5, 1, 1, 6, 0, 9, 1, 7 })
  equal(scenarios.days(load, { count = 3, day_length = 2, total_hours = 10 }), {
    { id = "day2-1", period = "day2", hours = 1, load = 5 },
    { id = "day2-2", period = "day2", hours = 1, load = 1 },
    { id = "day3-1", period = "day3", hours = 3, load = 1 },
    { id = "day3-2", period = "day3", hours = 3, load = 6 },
    { id = "day4-1", period = "day4", hours = 1, load = 0 },
    { id = "day4-2", period = "day4", hours = 1, load = 9 },
  })
  fails("not a whole number of days of 24", scenarios.days, load, { count = 1 })
end

local year = { { id = "day", hours = 2190, wind = 0.5 }, { id = "night", hours = 6570, load_scale = 0.5, wind = 0.4 } }

do -- futures
  equal(scenarios.cross(year, { { id = "calm", probability = 0.25, wind = 0.5 }, { id = "boom", probability = 0.75, load_scale = 1.2 } }), {
    { id = "calm/day", scenario = "calm", probability = 0.25, hours = 2190, load_scale = 1, wind = 0.25 },
    { id = "calm/night", scenario = "calm", probability = 0.25, hours = 6570, load_scale = 0.5, wind = 0.2 },
    { id = "boom/day", scenario = "boom", probability = 0.75, hours = 2190, load_scale = 1.2, wind = 0.5 },
    { id = "boom/night", scenario = "boom", probability = 0.75, hours = 6570, load_scale = 0.6, wind = 0.4 },
  })
  equal(scenarios.split(year)[1], { id = "day", scenario = "day", probability = 0.25, hours = 8760, wind = 0.5 })
  fails("sum to 0.5, not 1", scenarios.cross, year, { { id = "a", probability = 0.5 } })
  fails('two futures have the id "a"', scenarios.cross, year, { { id = "a" }, { id = "a" } })
  fails("or none", scenarios.cross, year, { { id = "a", probability = 1 }, { id = "b" } })
  fails('did you mean "load_scale"?', scenarios.cross, year, { { id = "a", loadscale = 2 } })
  fails("belongs to a scenario already", scenarios.cross, scenarios.split(year), { { id = "a" } })
end

do -- Moments of 4,000 draws, within about four standard errors.
  local settings = {
    count = 4000,
    variables = {
      load_scale = { mean = 1, sd = 0.1 },
      heat = { mean = 2, sd = 0.2 },
      price = { distribution = "lognormal", mean = 2, sd = 1 },
      wind = { distribution = "uniform", min = 0.2, max = 0.8 },
      rain = { distribution = "observed", values = { 4, 0, 0, 0 }, max = 2 },
    },
    correlation = { { "load_scale", "heat", -0.7 } },
  }
  local conditions, draws = scenarios.sample(settings)
  equal(mean(draws, function(d) return d.load_scale end), 1, 0.007)
  equal(mean(draws, function(d) return (d.load_scale - 1) * (d.heat - 2) / 0.02 end), -0.7, 0.08)
  equal(mean(draws, function(d) return d.price end), 2, 0.07)
  equal(mean(draws, function(d) return (d.price - 2) ^ 2 end), 1, 0.17)
  equal(mean(draws, function(d) return (d.wind - 0.5) ^ 2 end), 0.6 ^ 2 / 12, 0.002)
  equal(mean(draws, function(d) return d.rain end), 0.5, 0.06)
  equal({ conditions[3].id, conditions[3].probability, conditions[3].heat }, { "s3/peak", 1 / 4000, draws[3].heat })
  settings.count = 3
  equal(select(2, scenarios.sample(settings)), { draws[1], draws[2], draws[3] })
  settings.seed = 2
  expect.differ(select(2, scenarios.sample(settings))[1], draws[1])
  settings.correlation = -0.5
  fails("cannot all hold at once", scenarios.sample, settings)
  settings.correlation = { { "heat", "winds", 0.1 } }
  fails('did you mean "wind"?', scenarios.sample, settings)
  fails('variable wind: "sdev" is not a setting', scenarios.sample, { count = 1, variables = { wind = { mean = 1, sdev = 1 } } })
  fails("give it min = 0", scenarios.sample, { count = 50, variables = { wind = { mean = 0, sd = 1 } } })
end

do -- The weighted median, b, is kept first; then d saves 0.4 × 0.5, which is more than c or a would.
  local all = scenarios.cross(year, {
    { id = "a", probability = 0.1, load_scale = 0.9 },
    { id = "b", probability = 0.45, load_scale = 1 },
    { id = "c", probability = 0.05, load_scale = 1.4 },
    { id = "d", probability = 0.4, load_scale = 1.5 },
    { id = "storm", probability = 0, load_scale = 3 },
  })
  local reduced = scenarios.reduce(all, { count = 2 })
  equal(column(reduced, "id"), { "b/day", "b/night", "d/day", "d/night", "storm/day", "storm/night" })
  equal(column(reduced, "probability"), { 0.55, 0.55, 0.45, 0.45, 0, 0 })
  equal({ scenarios.reduce(all, { count = 4 }) }, { all, 0 })
  gw.case({ buses = { { id = 1 } }, conditions = reduced }):validate()
  fails("only 4 scenarios have a probability", scenarios.reduce, all, { count = 5 })
  fails("belongs to no scenario", scenarios.reduce, year, { count = 1 })
  table.remove(all, 4)
  fails("scenario b has 1 conditions and a has 2", scenarios.reduce, all, { count = 2 })
end

do -- histograms
  local case = gw.case({ options = { dro = { radius = 1, confidence = 0.9 } } })
  local rows = series_of("wind", { 0.9, 0, 0.1, 0.2, 0.8 })
  local binned = scenarios.bin(case, rows, { count = 3 })
  equal(column(binned.conditions, "scenario"), { "bin1", "bin3" })
  equal({ column(binned.conditions, "wind"), column(binned.conditions, "probability") }, { { 0.1, 0.85 }, { 0.6, 0.4 } })
  equal({ binned.options.dro, case.options.dro.radius }, { { samples = 5, confidence = 0.9 }, 1 })

  for hour, load in ipairs({ 1, 1, 0.5, 0.5, 1 }) do rows[hour].load_scale = load end
  binned = scenarios.bin(gw.case({}), rows, {
    by = { "load_scale", function(row) return -row.wind end }, count = { 2, 2 }, samples = 2,
    conditions = { { id = "half", hours = 8760, load_scale = 0.5 } },
  })
  equal(column(binned.conditions, "id"), { "bin1-2/half", "bin2-1/half", "bin2-2/half" })
  equal({ column(binned.conditions, "load_scale"), column(binned.conditions, "wind") }, { { 0.25, 0.5, 0.5 }, { 0.15, 0.85, 0 } })
  equal(binned.options.dro.samples, 2)
  fails("count has 1 numbers, and by has 2", scenarios.bin, case, rows, { count = { 2 } })
  fails('"wnid" is not a column', scenarios.bin, case, rows, { count = 2, by = "wnid" })
end
