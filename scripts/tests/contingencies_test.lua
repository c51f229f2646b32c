local contingencies = require("gridwright.contingencies")
local expect = require("expect")
local gw = require("gridwright")

local equal, fails = expect.equal, expect.fails
local function ids(set) return table.concat(expect.column(set, "id"), " ") end

-- On the equator, where a degree is 111.2 km:   1 ==A,B== 2 --C-- 3 --T-- 4, and D from 1 to 3.
local case = gw.case({
  buses = {
    { id = 1, kv = 400, region = "West", lon = 0, lat = 0 },
    { id = 2, kv = 400, region = "West", lon = 1, lat = 0 },
    { id = 3, kv = 400, region = "East", lon = 1, lat = 1 },
    { id = 4, kv = 132, region = "East", lon = 1, lat = 1 },
    { id = 5, kv = 132, region = "East", lon = 2, lat = 1, in_service = false },
  },
  branches = {
    { id = "A", from = 1, to = 2, x_pu = 0.1, tower = "t1" },
    { id = "B", from = 2, to = 1, x_pu = 0.1, tower = "t1; t2" },
    { id = "C", from = 2, to = 3, x_pu = 0.1, tower = "t2" },
    { id = "D", from = 1, to = 3, x_pu = 0.1, tower = "t3", secured = false },
    { id = "T", from = 3, to = 4, x_pu = 0.1 },
    { id = "open", from = 1, to = 2, x_pu = 0.1, in_service = false },
    { id = "dead", from = 4, to = 5, x_pu = 0.1 },
  },
  generators = { { id = "G", bus = 1, pmax_mw = 100, cost_per_mwh = 1 } },
})
local planned = case:copy()
planned.candidate_branches = { { id = "N", from = 3, to = 4, x_pu = 0.1, annual_cost = 1, max_count = 3 } }

do -- selection
  equal(ids(contingencies.n1(case)), "A B C T")
  equal(ids(contingencies.n1(case, { of = "all" })), "A B C T G")
  equal(ids(contingencies.n1(case, { region = "East" })), "C T")
  equal(ids(contingencies.n1(case, { min_kv = 400, region = { "East" } })), "C T")
  equal(ids(contingencies.n1(case, { max_kv = 132 })), "")
  equal(ids(contingencies.n1(case, { where = function(_, from, to) return from.kv ~= to.kv end })), "T")
  equal(ids(contingencies.n1(planned)), "A B C T N#1")
  equal(ids(contingencies.n1(planned, { candidates = false })), "A B C T")
  equal(contingencies.n1(case, { of = "generators", kind = "cascade", max_shed_mw = 5, weight = 2 }),
    { { id = "G", elements = { "G" }, kind = "cascade", max_shed_mw = 5, weight = 2 } })
end

do -- several at once
  equal(ids(contingencies.n2(case)), "A+B A+C A+T B+C B+T C+T")
  equal(ids(contingencies.n2(planned, { region = "East" })), "C+T C+N#1 T+N#1 N#1+N#2")
  equal(ids(contingencies.pairs_at_bus(case)), "A+B A+C B+C C+T")
  equal(contingencies.parallel(planned), { { id = "parallel:1-2", elements = { "A", "B" } } })
  equal(contingencies.parallel(planned, { candidates = true })[2].elements, { "T", "N#1", "N#2", "N#3" })
  equal(contingencies.towers(case), { { id = "tower:t1", elements = { "A", "B" } }, { id = "tower:t2", elements = { "B", "C" } } })
  equal(contingencies.buses(case)[1], { id = "bus:1", elements = { "A", "B", "D", "G" } })
  equal(contingencies.buses(planned, { max_kv = 132 }), { { id = "bus:4", elements = { "T", "N#1", "N#2", "N#3" } } })
end

do -- From (0.5, -0.1), A and B pass at 11.1 km, D at about 47 km, and buses 1 and 2 lie at 56.7 km.
  local function struck(radius_km) return contingencies.within(case, { lon = 0.5, lat = -0.1, radius_km = radius_km }) end
  equal(struck(11), {})
  equal(struck(12), { { id = "within:0.5/-0.1/12", elements = { "A", "B" } } })
  equal(struck(56)[1].elements, { "A", "B", "D" })
  equal(struck(57)[1].elements, { "A", "B", "C", "D", "G" })
end

do -- sets
  local near, all, parallel = contingencies.pairs_at_bus(case), contingencies.n2(case), contingencies.parallel(case)
  equal(ids(contingencies.difference(all, near)), "A+T B+T")
  equal(ids(contingencies.intersection(all, contingencies.towers(case))), "A+B B+C")
  equal(ids(contingencies.union(parallel, near, {})), "parallel:1-2 A+C B+C C+T")
  equal(ids(contingencies.filter(all, function(pair) return pair.elements[2] == "T" end)), "A+T B+T C+T")
  equal(ids(contingencies.combine(contingencies.n1(case), parallel)), "C+parallel:1-2 T+parallel:1-2")
  equal(ids(contingencies.combine(contingencies.n1(case), contingencies.n1(case))), ids(all))
  equal(ids(contingencies.difference(contingencies.n1(planned), { { id = "new", elements = { "N" } } })), "A B C T")
  local as_in_a_file = { { id = "x", element = "B" }, { id = "x", element = "A", weight = 3 } }
  equal(contingencies.union(as_in_a_file, parallel), { { id = "x", elements = { "B", "A" }, weight = 3 } })
  planned.contingencies = contingencies.union(contingencies.n2(planned), contingencies.buses(planned))
  planned:validate()
end

do -- Three equal lines carry 150 MW, so 75 MW each after one loss and 150 MW after two.
  local lines = gw.case({
    buses = { { id = 1 }, { id = 2, load_mw = 150 } },
    branches = {
      { id = "a", from = 1, to = 2, x_pu = 0.1, rating_mw = 70 },
      { id = "b", from = 1, to = 2, x_pu = 0.1, rating_mw = 60 },
      { id = "c", from = 1, to = 2, x_pu = 0.1, rating_mw = 100 },
    },
    generators = {
      { id = "far", bus = 1, pmax_mw = 500, p_mw = 150, cost_per_mwh = 1 },
      { id = "near", bus = 2, pmax_mw = 20, p_mw = 0, cost_per_mwh = 9 },
    },
    conditions = { { id = "low", hours = 8000, load_scale = 0.5 }, { id = "high", hours = 760 } },
  })
  local set = contingencies.union(contingencies.n1(lines), contingencies.n2(lines, { kind = "cascade" }))
  local ranked, severities = contingencies.rank(lines, set, { by = "flow" })
  equal(ids(ranked), "a+c b+c a+b c a b")
  equal(expect.column(severities, "excess_mw"), { 90, 80, 50, 20, 15, 5 })
  ranked, severities = contingencies.rank(lines, set, { top = 4 }) -- the near unit takes off 20 MW
  equal(expect.column(severities, "excess_mw"), { 70, 60, 30, 5 }, 1e-3)
  equal(severities[1], { id = "a+c", excess_mw = 70, condition = "high", element = "b" }, 1e-3)
  equal(ranked[1], { id = "a+c", elements = { "a", "c" }, kind = "cascade" })
  equal(#lines.contingencies, 0)
  fails("bus 1 has no number for kv", contingencies.n1, lines, { min_kv = 100 })
  fails("bus 1 has no number for lon", contingencies.within, lines, { lon = 0, lat = 0, radius_km = 1 })
end

fails('contingencies.n1: "minkv" is not a setting; did you mean "min_kv"?', contingencies.n1, case, { minkv = 1 })
fails('"Wset" is not a region of the case', contingencies.n1, case, { region = "Wset" })
fails('min_kv must be a number, 0 or more, not "400"', contingencies.n1, case, { min_kv = "400" })
fails('of must be "branches" or "generators" or "all", not "lines"', contingencies.n2, case, { of = "lines" })
fails("must be a case", contingencies.n1, { min_kv = 400 })
fails("write the settings as { name = value }", contingencies.n1, case, 400)
fails("radius_km is missing", contingencies.within, case, { lon = 0, lat = 0 })
fails('did you mean "tower"?', contingencies.towers, case, { column = "towers" })
fails("no unit has a stored output", contingencies.rank, case, {}, { by = "flow" })
fails('two contingencies have the id "A"', contingencies.union, contingencies.n1(case), { { id = "A", elements = { "B", "C" } } })
fails("argument 2 is missing", contingencies.difference, {})
fails('did you mean "parallel"?', function() contingencies.paralel(case) end)
