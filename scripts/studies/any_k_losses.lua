-- What does each further simultaneous loss cost to survive, and how long does each algorithm take to say so?
--   gridwright run scripts/studies/any_k_losses.lua CASE [LARGEST_K [SECONDS]] --out results
-- Every solve stops at a gap of 0.1%, or after SECONDS (60). An algorithm that runs out of time is not tried at a larger k.
local gw = require("gridwright")
local studies = require("gridwright.studies")

local case = gw.load(arg[1] or error("give a case"))
local largest_k = tonumber(arg[2] or "4") or error("the largest k must be a number")
local limit_s = tonumber(arg[3] or "60") or error("the time limit must be a number")
local algorithms = { "auto", "interdiction", "benders", "extensive" }

---@return gw.Result? result nil where the extensive form is too large to build
local function solve(k, algorithm)
  local solved, result = pcall(gw.solve, "ocs", case, { k = k, algorithm = algorithm, gap = 1e-3, time_limit_s = limit_s })
  if solved then return result end
  if not tostring(result):find("the extensive form of this case has more than", 1, true) then error(result, 0) end
end

local times, costs, given_up = {}, {}, {}
for k = 0, largest_k do
  local row, words, best = { k = k }, {}, nil
  for _, algorithm in ipairs(algorithms) do
    local result = not given_up[algorithm] and solve(k, algorithm)
    if result and (result.status == "optimal" or result.status == "infeasible") then
      row[algorithm .. "_s"], best = result.seconds, best or result
      table.insert(words, string.format("%s %.2f s", algorithm, result.seconds))
    else
      given_up[algorithm] = true
      table.insert(words, algorithm .. " -")
    end
  end
  table.insert(times, row)
  print(string.format("k = %d: %s", k, table.concat(words, ", ")))
  if not (best and best.plan) then
    print(best and "  no plan survives that many losses" or "  no algorithm finished")
    break
  end
  local before = costs[#costs]
  row.contingencies = best.metrics.contingencies
  table.insert(costs, { k = k, annual_cost = best.objective, more_than_before = before and best.objective - before.annual_cost, plan = best.plan })
  print(string.format("  %.0f a year: %s", best.objective, studies.describe(best.plan)))
end

gw.write("times", times, { "k", "contingencies", "auto_s", "interdiction_s", "benders_s", "extensive_s" })
gw.write("costs", costs, { "k", "annual_cost", "more_than_before", "plan" })
return { times = times, costs = costs }
