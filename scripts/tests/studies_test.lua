local expect = require("expect")
local gw = require("gridwright")
local studies = require("gridwright.studies")

local column, equal, fails = expect.column, expect.equal, expect.fails

-- Each circuit brings in 50 MW at 10 in place of 30, which saves 8.76 million a year while there is load for it.
local case = gw.case({
  buses = { { id = "far" }, { id = "town", load_mw = 120 } },
  branches = { { id = "old", from = "far", to = "town", x_pu = 0.1, rating_mw = 50 } },
  generators = { { id = "cheap", bus = "far", pmax_mw = 500, cost_per_mwh = 10 }, { id = "dear", bus = "town", pmax_mw = 60, cost_per_mwh = 30 } },
  candidate_branches = { { id = "new", from = "far", to = "town", x_pu = 0.1, rating_mw = 50, annual_cost = 5e6, max_count = 3 } },
})
local intact = { outages = "none" }
local function running(imported_mw, load_mw) return 8760 * (10 * imported_mw + 30 * (load_mw - imported_mw)) end

do -- sweep
  local rows, results = studies.sweep(case, {
    over = { load_mw = { 60, 120, 300 } },
    over_options = { outages = { "none", "branches" } },
    edit = function(copy, point) copy.buses[2].load_mw = point.load_mw end,
  })
  equal(column(rows, "load_mw"), { 60, 60, 120, 120, 300, 300 })
  equal(column(rows, "builds"), { "nothing", "nothing", "new", "new x2", false, false })
  equal(rows[3], {
    load_mw = 120, outages = "none", status = "optimal", secure = true, builds = "new",
    objective = 5e6 + running(100, 120), investment = 5e6, operation = running(100, 120), shedding = 0,
  })
  equal({ rows[6].status, results[4].plan, case.buses[2].load_mw }, { "infeasible", { new = 2 }, 120 })
  fails("over needs edit", studies.sweep, case, { over = { voll = { 1 } } })
  fails("growth must be a list of values, not 5", studies.sweep, case, { over = { growth = 5 }, edit = print })
  fails('did you mean "growth"?', studies.sweep, case, { over = { growth = { 5 } }, edit = function(_, point) print(point.grwth) end })
  fails("outages", studies.sweep, case, { over_options = { outagse = { "none" } } })
end

do -- compare
  local rows = studies.compare(case, {
    runs = { "sctep", { name = "N-1", options = { outages = "branches" } } },
    options = intact,
    check = { outages = "branches" },
  })
  equal(column(rows, "name"), { "sctep", "N-1" })
  equal(column(rows, "objective"), { 5e6 + running(100, 120), 10e6 + running(120, 120) })
  equal(column(rows, "check_secure"), { false, true })
  fails('two runs are called "sctep"', studies.compare, case, { runs = { "sctep", { options = intact } } })
end

do -- worth
  local saved = running(100, 120) - running(120, 120)
  local second = { id = "new", annual_cost = 5e6, secure = true, excess_mw = 0, benefit = saved, net_benefit = saved - 5e6 }
  local result = gw.solve("sctep", case, intact)
  equal(studies.put_one_in(case, result), { second })
  equal(studies.take_one_out(case, { new = 2 }, { options = intact }), { second })
  equal(studies.take_one_out(case, result), { { id = "new", annual_cost = 5e6, secure = false, excess_mw = 10 } })
  equal(studies.take_one_out(case, {}), {})
  equal(studies.put_one_in(case, { new = 3 }, { only = "new" }), { { id = "new", note = "all of it is built" } })
  fails('did you mean "new"?', studies.put_one_in, case, result, { only = "nev" })
  fails("the second argument is missing", studies.take_one_out, case)
end

equal(studies.describe({ b = 1, a = 2, c = 0 }), "a x2; b")
