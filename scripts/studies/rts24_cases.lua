-- Saves the 24-bus planning cases as folders: "year" for the method risk, and "day" for n11.
--   gridwright run scripts/studies/rts24_cases.lua case24_ieee_rts.m --out rts24
local rts24 = require("lib.rts24")

local path = arg[1] or error("give MATPOWER's case24_ieee_rts.m")
rts24.year(path):save("year")
rts24.day(path):save("day")
