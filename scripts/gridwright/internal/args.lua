-- Checks what a study passes to the standard modules.
local lists = require("gridwright.internal.lists")
local numerics = require("gridwright.numerics")

local args = {}

---Raises an error, to which the interpreter gives the study's own line.
---@param caller string The function that the study called.
---@param message string A format for the further arguments.
---@return any never
function args.fail(caller, message, ...)
  error(caller .. ": " .. string.format(message, ...))
end

---A value as an error shows it.
---@param value any
---@return string
function args.show(value)
  if type(value) == "string" then return '"' .. value .. '"' end
  if type(value) == "function" then return "a function" end
  if type(value) ~= "table" then return tostring(value) end
  return next(value) == nil and "an empty table" or "a table"
end

---Raises an error for a name that is none of the known ones.
---@param caller string
---@param what string Such as "a region of the case".
---@param name any
---@param known string[]
---@return any never
function args.unknown(caller, what, name, known)
  local nearest, is_close = numerics.nearest(tostring(name), known)
  local remedy = "choose from " .. table.concat(known, ", ")
  if not nearest then
    remedy = "there are none"
  elseif is_close or #known > 16 then
    remedy = string.format('did you mean "%s"?', nearest)
  end
  return args.fail(caller, "%s is not %s; %s", args.show(name), what, remedy)
end

---@class gw.Kind
---@field says string What a value must be, to follow "must be".
---@field accepts fun(value: any): any
---@field required boolean?
---@field default any

---@param says string
---@param accepts fun(value: any): any
---@return gw.Kind
function args.kind(says, accepts)
  return { says = says, accepts = accepts }
end

---@param kind gw.Kind
---@return gw.Kind
function args.required(kind)
  return lists.merge(kind, { required = true })
end

---@param kind gw.Kind
---@param default any
---@return gw.Kind
function args.default(kind, default)
  return lists.merge(kind, { default = default })
end

---@param value any
---@return boolean
function args.is_finite(value)
  return type(value) == "number" and value - value == 0
end

---@param value any
---@return boolean
function args.is_list(value)
  if type(value) ~= "table" then return false end
  local count = 0
  for _ in pairs(value) do
    count = count + 1
    if value[count] == nil then return false end
  end
  return true
end

---@param least number
---@param most number
---@return gw.Kind
function args.between(least, most)
  return args.kind(string.format("a number from %s to %s", tostring(least), tostring(most)), function(value)
    return args.is_finite(value) and value >= least and value <= most
  end)
end

---@param least integer
---@return gw.Kind
local function whole(least)
  return args.kind(string.format("a whole number, %d or more", least), function(value)
    return args.is_finite(value) and value >= least and value < 2 ^ 53 and value == math.floor(value)
  end)
end

---One of some words. The first is the default.
---@param words string[]
---@return gw.Kind
function args.choice(words)
  local position = lists.positions(words)
  local says = table.concat(lists.map(words, args.show), " or ")
  return args.default(args.kind(says, function(value) return position[value] end), words[1])
end

---@param says string
---@param item gw.Kind
---@param least integer? The least length, by default 1.
---@return gw.Kind
function args.list(says, item, least)
  return args.kind(says, function(value)
    return args.is_list(value) and #value >= (least or 1) and #lists.filter(value, item.accepts) == #value
  end)
end

---@param a gw.Kind
---@param b gw.Kind
---@return gw.Kind
function args.either(a, b)
  return args.kind(a.says .. ", or " .. b.says, function(value) return a.accepts(value) or b.accepts(value) end)
end

local function of_type(says, name)
  return args.kind(says, function(value) return type(value) == name end)
end

args.text = of_type("text", "string")
args.boolean = of_type("true or false", "boolean")
args.table = of_type("a table", "table")
args.callable = of_type("a function", "function")
args.number = args.kind("a number", args.is_finite)
args.amount = args.kind("a number, 0 or more", function(value) return args.is_finite(value) and value >= 0 end)
args.positive = args.kind("a number above 0", function(value) return args.is_finite(value) and value > 0 end)
args.count = whole(1)
args.seed = args.default(whole(0), 1)
args.name = args.kind("a name", function(value) return type(value) == "string" or args.is_finite(value) end)
args.names = args.either(args.name, args.list("a list of names", args.name))
args.rows = args.list("a list of one or more rows", args.table)
args.by_name = args.kind("a table of the form { name = value }", function(value)
  return type(value) == "table" and next(value) ~= nil and #lists.filter(lists.keys(value), args.text.accepts) == #lists.keys(value)
end)
args.case = args.kind("a case, such as gw.load gives", function(value)
  return type(value) == "table" and type(value.copy) == "function"
end)

---A value of kind `args.names` as a list of text.
---@param names string|number|(string|number)[]
---@return string[]
function args.texts(names)
  return lists.map(type(names) == "table" and names or { names }, function(name) return tostring(name) end)
end

---@generic T
---@param caller string
---@param name string
---@param value T
---@param kind gw.Kind
---@return T value
function args.check(caller, name, value, kind)
  if value == nil then args.fail(caller, "%s is missing; give %s", name, kind.says) end
  if not kind.accepts(value) then args.fail(caller, "%s must be %s, not %s", name, kind.says, args.show(value)) end
  return value
end

---Checks named arguments, and gives a copy with the defaults filled in.
---@param caller string
---@param given table?
---@param kinds table<string, gw.Kind>
---@return table
function args.named(caller, given, kinds)
  local names = lists.keys(kinds)
  if given ~= nil and (type(given) ~= "table" or given[1] ~= nil) then
    args.fail(caller, "write the settings as { name = value }, with names from %s", table.concat(names, ", "))
  end
  local checked = lists.merge(given)
  for _, name in ipairs(lists.keys(checked)) do
    if not kinds[name] then args.unknown(caller, "a setting", name, names) end
  end
  for _, name in ipairs(names) do
    local kind = kinds[name]
    if checked[name] == nil then checked[name] = kind.default end
    if checked[name] ~= nil or kind.required then args.check(caller, name, checked[name], kind) end
  end
  return checked
end

---Makes a misspelt function of a module an error that suggests the right one.
---@generic T
---@param name string
---@param module T
---@return T module
function args.module(name, module)
  return setmetatable(module, {
    __index = function(_, key) args.unknown(name, "one of its functions", key, lists.keys(module)) end,
  })
end

return args
