local candidates = require("gridwright.candidates")
local expect = require("expect")
local gw = require("gridwright")

local column, equal, fails = expect.column, expect.equal, expect.fails
local DEGREE_KM = 111.19508

-- A chain: cheap power at 1, dear power at 2, and all load behind the transformer at 4.
local case = gw.case({
  buses = {
    { id = 1, kv = 400, lon = 0, lat = 0 },
    { id = 2, kv = 400, lon = 1, lat = 0 },
    { id = 3, kv = 400, lon = 3, lat = 0 },
    { id = 4, kv = 132, lon = 3, lat = 0, load_mw = 200 },
  },
  branches = {
    { id = "cheap", from = 1, to = 2, x_pu = 0.1, r_pu = 0.01, rating_mw = 80, emergency_mw = 90 },
    { id = "wide", from = 2, to = 3, x_pu = 0.2, rating_mw = 500, length_km = 250 },
    { id = "T", from = 3, to = 4, x_pu = 0.05, tap = 1.1, rating_mw = 190 },
  },
  generators = { { id = "G1", bus = 1, pmax_mw = 500, cost_per_mwh = 10 }, { id = "G2", bus = 2, pmax_mw = 500, cost_per_mwh = 50 } },
  conditions = { { id = "high", hours = 760 }, { id = "low", hours = 8000, load_scale = 0.5 } },
})
local costs = {
  { kv = 400, annual_cost_per_km = 1000, annual_cost = 5000, x_pu_per_km = 0.001, rating_mw = 300 },
  { kv = 400, low_kv = 132, capital_cost = 900000, life_years = 30 },
}

equal(candidates.congested(case), {
  { id = "T", excess_mw = 10, congestion_mw = 10, congestion_mwh = 760 * 10, hours = 760 },
  { id = "cheap", excess_mw = 0, congestion_mw = 120, congestion_mwh = 760 * 120 + 8000 * 20, hours = 8760 },
})
equal(column(candidates.congested(case, { top = 1 }), "id"), { "T" })

do -- from a table of costs
  local km = 1.2 * DEGREE_KM
  equal(candidates.reinforce(case, { costs = costs, max_count = 2 }), {
    { id = "new-3-4", from = "3", to = "4", x_pu = 0.05, tap = 1.1, rating_mw = 190, capital_cost = 900000, life_years = 30, max_count = 2 },
    { id = "new-1-2", from = "1", to = "2", x_pu = km / 1000, rating_mw = 300, annual_cost = 5000 + 1000 * km, length_km = km, max_count = 2 },
  })
  equal(candidates.reinforce(case, { branches = "wide", costs = costs })[1].annual_cost, 255000)
  local two_types = { { kv = 400, name = "light", annual_cost = 1 }, { kv = 400, name = "heavy", annual_cost = 2 } }
  equal(column(candidates.reinforce(case, { branches = { "wide", "wide" }, costs = two_types }), "id"), { "new-2-3-light", "new-2-3-heavy" })
end

do -- as copies
  equal(candidates.reinforce(case, { branches = { "cheap" }, annual_cost = function(branch, from) return branch.rating_mw * from.kv end }),
    { { id = "new-1-2", from = "1", to = "2", x_pu = 0.1, r_pu = 0.01, rating_mw = 80, emergency_mw = 90, annual_cost = 32000, max_count = 1 } })
  equal(candidates.reinforce(case, { branches = "cheap", annual_cost_per_km = 2, route_factor = 1 })[1].annual_cost, 2 * DEGREE_KM)
  equal(candidates.reinforce(case, { branches = {}, annual_cost = 1 }), {})
end

do -- Only 1 and 3, three degrees apart, are alike and not yet joined.
  equal(candidates.connect(case, { costs = costs, max_km = 400 }), {})
  local km = 3.6 * DEGREE_KM
  equal(candidates.connect(case, { costs = costs, max_km = 401 }),
    { { id = "new-1-3", from = "1", to = "3", x_pu = km / 1000, rating_mw = 300, annual_cost = 5000 + 1000 * km, length_km = km, max_count = 1 } })
  equal(candidates.connect(case, { costs = costs, max_km = 401, where = function(from) return from.lon > 0 end }), {})
end

do -- Both proposals pay: the transformer is needed, and the line saves 40 for each MWh that it frees.
  local offered = case:copy()
  candidates.add(offered, candidates.reinforce(offered, { costs = costs }))
  local result = gw.solve("sctep", offered, { outages = "none" })
  equal(result.plan, { ["new-3-4"] = 1, ["new-1-2"] = 1 })
  equal(column(candidates.congested(offered, { plan = result }), "id"), { "cheap" })
  equal(candidates.reinforce(offered, { branches = "T", annual_cost = 1 })[1].id, "new-3-4-2")
end

fails("costs has no row for branch T; add one with kv = 400, low_kv = 132", candidates.reinforce, case, { costs = { costs[1] } })
fails('row 1 of costs: "anual_cost" is not a setting; did you mean "annual_cost"?', candidates.reinforce, case, { costs = { { kv = 1, anual_cost = 1 } } })
fails("life_years is missing", candidates.reinforce, case, { costs = { { kv = 1, capital_cost = 1 } } })
fails("give either a table of costs", candidates.reinforce, case, {})
fails('"cheep" is not a branch in service; did you mean "cheap"?', candidates.reinforce, case, { branches = "cheep", annual_cost = 1 })
fails("the annual_cost of T is missing", candidates.reinforce, case, { branches = "T", annual_cost = function() end })
fails("no branch to copy", candidates.connect, case, { costs = { { kv = 400, annual_cost = 1 } }, max_km = 1 })
for _, bus in ipairs(case.buses) do bus.lon = nil end
fails("the length of branch cheap is not known", candidates.reinforce, case, { branches = "cheap", annual_cost_per_km = 1 })
