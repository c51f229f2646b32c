-- How do the three-level filter and the exact search compare, as scenarios grow in number, and how good are their plans?
--   gridwright run scripts/studies/many_futures.lua RTS-GMLC/RTS_Data [COUNT...] --out results
-- Each scenario is one hour of RTS-GMLC's year, drawn at random. The counts are by default 20, 50 and 100.
local candidates = require("gridwright.candidates")
local gw = require("gridwright")
local rts_gmlc = require("lib.rts_gmlc")
local scenarios = require("gridwright.scenarios")
local studies = require("gridwright.studies")

local rts = rts_gmlc.read(arg[1] or error("give the folder RTS_Data of RTS-GMLC"))
local counts, FRESH = { 20, 50, 100 }, 200
if arg[2] then
  counts = {}
  for index = 2, #arg do counts[index - 1] = tonumber(arg[index]) or error("a count must be a number") end
end

-- One draw serves for all: a larger set holds the smaller, and the fresh hours are in none.
local most = math.max(unpack(counts))
local hours = scenarios.draw(rts.series, { count = most + FRESH })
local function with_hours(case, first, last)
  local copy = case:copy()
  copy.conditions = { unpack(hours, first, last) }
  for _, condition in ipairs(copy.conditions) do condition.probability = nil end
  return copy
end

-- A second circuit for each corridor that is most in the way. The growth and the costs of lines are examples.
local case = scenarios.grow(rts.case, { percent = 20 })
case.options = { voll = 9000, curtailment_cost = 500, redispatch_mw = 0 }
case.candidate_branches = candidates.reinforce(case, {
  branches = candidates.congested(with_hours(case, 1, math.min(unpack(counts))), { top = 12 }),
  costs = rts_gmlc.LINE_COSTS,
})
local fresh = with_hours(case, most + 1, most + FRESH)

local rows, rounds = {}, {}
for _, count in ipairs(counts) do
  local sampled = with_hours(case, 1, count)
  local filter = gw.solve("stochastic", sampled, { algorithm = "filter" })
  local exact = gw.solve("stochastic", sampled, { mean_plan = true })
  if not (filter.plan and exact.plan) then error("no plan is secure in " .. count .. " scenarios") end
  local tested = gw.solve("stochastic", fresh, { plan = exact })
  local first_round = filter.tables.filter[2]
  local row = {
    scenarios = count,
    all_outages = count * exact.metrics.outages, important_outages = first_round.important, first_kept = first_round.kept,
    filter_s = filter.seconds, filter_cost = filter.objective, filter_gap = filter.gap, filter_error = filter.objective / exact.objective - 1,
    exact_s = exact.seconds, exact_cost = exact.objective, builds = studies.describe(exact.plan),
    mean_plan_cost = exact.metrics.mean_plan_cost,
    fresh_cost_low = tested.metrics.expected_cost_low, fresh_cost_high = tested.metrics.expected_cost_high,
  }
  table.insert(rows, row)
  local levels = {}
  for _, round in ipairs(filter.tables.filter) do
    round.scenarios = count
    table.insert(rounds, round)
    table.insert(levels, round.level)
  end
  print(string.format("%d scenarios: %.1f million a year, building %s", count, exact.objective / 1e6, row.builds))
  print(string.format("  the filter (%s) first keeps %d of %d important outages, of %d in all; its cost is off by %.2f%%, with a gap of %.2f%%",
    table.concat(levels, ", "), row.first_kept, row.important_outages, row.all_outages, 100 * math.abs(row.filter_error), 100 * row.filter_gap))
  print(tested.plan and string.format("  on %d fresh hours: %.1f to %.1f million", FRESH, row.fresh_cost_low / 1e6, row.fresh_cost_high / 1e6)
    or "  the plan is not secure in every fresh hour")
end

gw.write("candidates", case.candidate_branches)
gw.write("comparison", rows)
gw.write("rounds", rounds)
return { comparison = rows, rounds = rounds }
