-- How far are the losses that loss_cost prices from those of the AC flow, at the same dispatch?
--   gridwright run scripts/studies/loss_error.lua RTS-GMLC/RTS_Data/FormattedData/MATPOWER/RTS_GMLC.m --out results
local gw = require("gridwright")

local case = gw.load(arg[1] or error("give a case with r_pu and load_mvar"))
local HOURS = 8760

local rows = {}
for _, load_scale in ipairs({ 0.5, 0.6, 0.7, 0.8, 0.9, 1.0 }) do
  case.conditions = { { id = "level", hours = HOURS, load_scale = load_scale } }
  local result = gw.check(case, nil, { outages = "none", dispatch = "economic", loss_cost = 30, ac = true })
  local ac_mw = result.tables.ac[1] and result.tables.ac[1].losses_mw
  if ac_mw and result.metrics.losses_mwh then
    local estimate_mw = result.metrics.losses_mwh / HOURS
    table.insert(rows, { load_scale = load_scale, estimate_mw = estimate_mw, ac_mw = ac_mw, error = estimate_mw / ac_mw - 1 })
    print(string.format("load x %.1f: %6.1f MW against %6.1f MW in AC, %+.1f%%", load_scale, estimate_mw, ac_mw, 100 * (estimate_mw / ac_mw - 1)))
  else
    print(string.format("load x %.1f: no dispatch, or no AC flow", load_scale))
  end
end

gw.write("losses", rows)
return rows
