-- Why is each line of the best plan there, and what would each of the others add?
--   gridwright run scripts/studies/line_worth.lua cases/garver15 --out results
local gw = require("gridwright")
local studies = require("gridwright.studies")

local case = gw.load(arg[1] or error("give a case"))
local best = gw.solve("sctep", case)
assert(best.plan, "the case has no secure plan")

local function show(verb, rows)
  for _, row in ipairs(rows) do
    local verdict = row.note or string.format("that leaves a violation of %.0f MW", row.excess_mw)
    if row.benefit then verdict = string.format("it saves %.0f a year and costs %.0f", row.benefit, row.annual_cost) end
    print(verb .. " " .. row.id .. ": " .. verdict)
  end
  return rows
end

local taken_out = show("Taking out", studies.take_one_out(case, best))
local put_in = show("Putting in", studies.put_one_in(case, best))
gw.write("take_one_out", taken_out)
gw.write("put_one_in", put_in)
return { take_one_out = taken_out, put_one_in = put_in }
