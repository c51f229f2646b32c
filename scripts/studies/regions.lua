-- What do regions gain by planning together, and how near do the rounds come to one planner with all the data?
--   gridwright run scripts/studies/regions.lua cases/ieee24-regions --out results
local gw = require("gridwright")
local studies = require("gridwright.studies")

local case = gw.load(arg[1] or error("give a case whose buses have regions"))

---@type { name: string, options: gw.SolveOptions }[]
local ways = {
  { name = "central", options = { mode = "central" } },
  { name = "isolated", options = { mode = "isolated" } },
  { name = "peers", options = { mode = "peers" } },
  { name = "peers, flat start", options = { mode = "peers", warm_start = false } },
  { name = "coordinator", options = { mode = "coordinator" } },
  { name = "central, flows only", options = { mode = "central", coupling = "flows" } },
  { name = "peers, flows only", options = { mode = "peers", coupling = "flows" } },
}

local comparison, regions, convergence = {}, {}, {}
---@type number?
local central
for _, way in ipairs(ways) do
  local result = gw.solve("dtep", case, way.options)
  if way.options.mode == "central" then central = result.objective end
  ---@param cost number?
  ---@return number? share
  local function above_central(cost) return cost and central and central ~= 0 and (cost - central) / math.abs(central) or nil end

  local row = {
    way = way.name, status = result.status, annual_cost = result.objective, above_central = above_central(result.objective),
    investment = result.plan and result.costs.investment, shedding = result.plan and result.costs.shedding,
    rounds = result.metrics.iterations, plan_rounds = result.metrics.plan_iterations, mismatch_mw = result.metrics.mismatch_mw,
    secure = result.secure, standard_cost = result.metrics.standard_objective, seconds = result.seconds, plan = result.plan,
  }
  table.insert(comparison, row)
  for _, region in ipairs(way.name == "peers" and result.tables.regions or {}) do table.insert(regions, region) end
  for _, round in ipairs(result.tables.iterations or {}) do
    if round.cost then
      table.insert(convergence, { way = way.name, round = round.iteration, phase = round.phase, mismatch_mw = round.mismatch_mw, above_central = above_central(round.cost) })
    end
  end
  if result.plan then
    print(string.format("%-20s %14.0f a year, %5d rounds, %-9s %s", way.name, result.objective, row.rounds,
      result.secure and "secure:" or "insecure:", studies.describe(result.plan)))
  else
    print(string.format("%-20s %s", way.name, result.status))
  end
end

gw.write("comparison", comparison, {
  "way", "status", "annual_cost", "above_central", "investment", "shedding", "rounds", "plan_rounds", "mismatch_mw", "secure", "standard_cost", "seconds", "plan",
})
gw.write("regions", regions, { "region", "cost_alone", "cost_together", "tie_payments", "saving", "needs_ties" })
gw.write("convergence", convergence, { "way", "round", "phase", "mismatch_mw", "above_central" })
return comparison
