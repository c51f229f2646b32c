-- What do free branching points, obstacles, uncertain demand and the price of outages change in a feeder's route?
--   gridwright run scripts/studies/feeder_routes.lua cases/hillside --out results
-- Each way adds one thing to the one before it. With a single scenario, demand is at its mean.
-- Each is a search of its own, so a difference of a few tenths of a percent may be chance.
local gw = require("gridwright")

local case = arg[1] or error("give a feeder's case folder, such as cases/hillside")
local voll = 10000

local ways = {
  { name = "forks_at_loads", options = { branching = "loads", ignore = { "obstacles" }, scenarios = 1, voll = 0 } },
  { name = "forks_anywhere", options = { ignore = { "obstacles" }, scenarios = 1, voll = 0 } },
  { name = "obstacles", options = { scenarios = 1, voll = 0 } },
  { name = "uncertain_demand", options = { voll = 0 } },
  { name = "resilient", options = { voll = voll } },
}
for _, way in ipairs(ways) do way.job = gw.start("feeder", case, way.options) end

local columns = { "way", "status", "objective", "installation", "upkeep", "losses", "resilience", "new_km", "feeders", "saidi_hours" }
local rows = {}
print(string.format("%-17s %11s %12s %9s %10s %7s %7s %7s", "way", "objective", "installation", "losses", "resilience", "km", "feeders", "SAIDI h"))
for _, way in ipairs(ways) do
  local result = way.job:wait()
  if not result.objective then error(way.name .. ": " .. table.concat(result.findings, " ")) end
  local metrics = result.metrics
  local row = {
    way = way.name, status = result.status, objective = result.objective,
    new_km = metrics.new_km, feeders = metrics.feeders, saidi_hours = metrics.saidi_hours,
  }
  for _, part in ipairs(result.tables.present_worth) do row[part.part] = part.cost end
  table.insert(rows, row)
  result:save(way.name)
  print(string.format("%-17s %11.0f %12.0f %9.0f %10.0f %7.2f %7d %7.2f",
    row.way, row.objective, row.installation, row.losses, row.resilience, row.new_km, row.feeders, row.saidi_hours))
end

gw.write("comparison", rows, columns)
return { comparison = rows }
