-- What the tests of the standard modules assert with. Each failure names the test's line.
local expect = {}

local function show(value)
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for key, item in pairs(value) do parts[#parts + 1] = (type(key) == "string" and key .. " = " or "") .. show(item) end
  return "{ " .. table.concat(parts, ", ") .. " }"
end

local function same(got, want, tolerance)
  if type(got) == "number" and type(want) == "number" then
    return math.abs(got - want) <= (tolerance or (1e-7 * math.max(1, math.abs(want))))
  end
  if type(got) ~= "table" or type(want) ~= "table" then return got == want end
  for key in pairs(got) do
    if want[key] == nil then return false end
  end
  for key, value in pairs(want) do
    if not same(rawget(got, key), value, tolerance) then return false end
  end
  return true
end

---Tables are compared in depth, and numbers to seven digits unless a tolerance is given.
function expect.equal(got, want, tolerance)
  if not same(got, want, tolerance) then error("got " .. show(got) .. ", want " .. show(want), 2) end
end

function expect.differ(a, b)
  if same(a, b) then error("both are " .. show(a), 2) end
end

---The call must fail with the text.
function expect.fails(text, call, ...)
  local ok, message = pcall(call, ...)
  if ok or not message:find(text, 1, true) then
    error("got " .. (ok and "no error" or message) .. ", want an error with: " .. text, 2)
  end
end

---One field of each row; false where it is blank.
function expect.column(rows, name)
  local cells = {}
  for index, row in ipairs(rows) do cells[index] = row[name] or false end
  return cells
end

return expect
