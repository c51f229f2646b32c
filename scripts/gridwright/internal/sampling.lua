-- Correlated random draws: normal ones, bent to each variable's distribution (a Gaussian copula).
local args = require("gridwright.internal.args")
local lists = require("gridwright.internal.lists")
local numerics = require("gridwright.numerics")

local sampling = {}

local MOST_SAMPLES = 100000

---@class gw.Variable
---@field distribution ("normal"|"lognormal"|"uniform"|"observed")? By default "normal".
---@field mean number? For "normal" and "lognormal".
---@field sd number? Their standard deviation.
---@field min number? The range of "uniform". For the others, a draw beyond it is moved to it.
---@field max number?
---@field values number[]? For "observed": each is equally likely.

-- Each gives the settings that it takes, and a function from a standard normal draw to its own.
local DISTRIBUTIONS = {
  normal = {
    kinds = { mean = args.required(args.number), sd = args.required(args.amount) },
    bend = function(variable)
      return function(z) return variable.mean + variable.sd * z end
    end,
  },
  lognormal = {
    kinds = { mean = args.required(args.positive), sd = args.required(args.amount) },
    bend = function(variable)
      local variance = math.log(1 + (variable.sd / variable.mean) ^ 2)
      return function(z) return variable.mean * math.exp(math.sqrt(variance) * z - variance / 2) end
    end,
  },
  uniform = {
    kinds = { min = args.required(args.number), max = args.required(args.number) },
    bend = function(variable)
      return function(z) return variable.min + (variable.max - variable.min) * numerics.normal_cdf(z) end
    end,
  },
  observed = {
    kinds = { values = args.required(args.list("a list of numbers", args.number)) },
    bend = function(variable)
      local sorted = lists.first(variable.values)
      table.sort(sorted)
      return function(z) return sorted[math.max(1, math.ceil(#sorted * numerics.normal_cdf(z)))] end
    end,
  },
}
local DISTRIBUTION = args.choice({ "normal", "lognormal", "uniform", "observed" })

local function bend_of(caller, name, given)
  args.check(caller, "variable " .. name, given, args.table)
  caller = caller .. ", variable " .. name
  local distribution = DISTRIBUTIONS[args.check(caller, "distribution", given.distribution or "normal", DISTRIBUTION)]
  local common = { distribution = DISTRIBUTION, min = args.number, max = args.number }
  local variable = args.named(caller, given, lists.merge(common, distribution.kinds))
  local least, most, bend = variable.min or -math.huge, variable.max or math.huge, distribution.bend(variable)
  if least > most then args.fail(caller, "min is above max") end
  return function(z) return math.max(least, math.min(most, bend(z))) end
end

---@alias gw.Correlation number|{ [1]: string, [2]: string, [3]: number }[] One number for every pair, or a list of pairs with theirs.

local COEFFICIENT = args.between(-1, 1)
sampling.CORRELATION = args.either(COEFFICIENT, args.list('a list such as { { "load_scale", "wind", -0.3 } }', args.kind("", function(pair)
  return args.is_list(pair) and #pair == 3 and pair[1] ~= pair[2] and COEFFICIENT.accepts(pair[3])
end), 0))

local function correlation_matrix(caller, names, correlation)
  local common, position = type(correlation) == "number" and correlation or 0, lists.positions(names)
  local matrix = lists.map(names, function(_, i)
    return lists.map(names, function(_, j) return i == j and 1 or common end)
  end)
  local function position_of(name) return position[name] or args.unknown(caller, "one of the variables", name, names) end
  for _, pair in ipairs(type(correlation) == "table" and correlation or {}) do
    local i, j = position_of(pair[1]), position_of(pair[2])
    matrix[i][j], matrix[j][i] = pair[3], pair[3]
  end
  return matrix
end

---@param caller string
---@param settings { count: integer, variables: table<string, gw.Variable>, correlation: gw.Correlation, seed: integer }
---@return table[] draws
function sampling.draw(caller, settings)
  if settings.count > MOST_SAMPLES then args.fail(caller, "count is %d, and the most is %d", settings.count, MOST_SAMPLES) end
  local names = lists.keys(settings.variables)
  local bends = lists.map(names, function(name) return bend_of(caller, name, settings.variables[name]) end)
  local normals = numerics.normals(settings.count, correlation_matrix(caller, names, settings.correlation), settings.seed)
    or args.fail(caller, "these correlations cannot all hold at once; weaken some, or give those of the other pairs too")
  return lists.map(normals, function(z)
    local draw = {}
    for index, name in ipairs(names) do draw[name] = bends[index](z[index]) end
    return draw
  end)
end

return sampling
