-- How does the cost of surviving two losses in a row depend on the hours in which they strike?
--   gridwright run scripts/studies/loss_hours.lua CASE [STEP] --out results
-- The case's conditions are the hours of one day. Every STEP-th (1) of them is tried for each loss, and each pair gets its own plan.
local gw = require("gridwright")
local studies = require("gridwright.studies")

local case = gw.load(arg[1] or error("give a case"))
local step = tonumber(arg[2] or "1")
if not step or step < 1 or step % 1 ~= 0 then error("the step must be a whole number of hours, 1 or more") end
local hours = #case.conditions
if hours <= step then error(string.format("the case has %d conditions, which leaves no hour for a second loss", hours)) end

local function row_of(result, row)
  row.status, row.objective, row.starts = result.status, result.objective, result.metrics.starts
  if result.plan then
    row.investment, row.operation, row.builds = result.costs.investment, result.costs.operation, studies.describe(result.plan)
  end
  return row
end

local function millions(row) return row.objective and string.format("%8.2f", row.objective / 1e6) or string.format("%8s", "no plan") end

local none, any = gw.start("n11", case, { outages = "none" }), gw.start("n11", case)
local jobs, heading = {}, "  first"
for first = 1, hours - step, step do
  heading = heading .. string.format("%8d", first + step)
  for second = first + step, hours, step do
    table.insert(jobs, { first = first, second = second, job = gw.start("n11", case, { first_hour = first, second_hour = second }) })
  end
end

print("Millions a year, by the hour of the first loss (down) and of the second (across)")
print(heading)
local costs, line = {}, ""
for _, pair in ipairs(jobs) do
  local row = row_of(pair.job:wait(), { first_hour = pair.first, second_hour = pair.second })
  table.insert(costs, row)
  if pair.second == pair.first + step then line = string.format("%7d", pair.first) .. string.rep(" ", 8 * (pair.first - 1) / step) end
  line = line .. millions(row)
  if pair.second + step > hours then print(line) end
end

local extremes = { row_of(none:wait(), { losses = "none" }), row_of(any:wait(), { losses = "in any hours" }) }
for _, row in ipairs(extremes) do print(string.format("Losses %-13s %s  %s", row.losses .. ":", millions(row), row.builds or "")) end
any:wait():save("any_hours")

gw.write("costs", costs, { "first_hour", "second_hour", "status", "objective", "investment", "operation", "starts", "builds" })
gw.write("extremes", extremes, { "losses", "status", "objective", "investment", "operation", "starts", "builds" })
return { costs = costs, extremes = extremes }
