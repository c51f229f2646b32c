-- Small operations on lists and tables, each with one answer whatever order `pairs` takes.
local lists = {}

---@param list any[]
---@param transform fun(item: any, index: integer): any An item that gives nil is left out.
---@return any[]
function lists.map(list, transform)
  local mapped, count = {}, 0
  for index = 1, #list do
    local value = transform(list[index], index)
    if value ~= nil then
      count = count + 1
      mapped[count] = value
    end
  end
  return mapped
end

---@generic T
---@param list T[]
---@param accepts fun(item: T): any
---@return T[]
function lists.filter(list, accepts)
  return lists.map(list, function(item) return accepts(item) and item or nil end)
end

---One field of each row.
---@param rows table[]
---@param name string|integer
---@return any[]
function lists.column(rows, name)
  return lists.map(rows, function(row) return row[name] end)
end

---@generic T
---@param list T[]
---@param more T[]
---@return T[] list
function lists.append(list, more)
  for _, item in ipairs(more) do list[#list + 1] = item end
  return list
end

---@generic T
---@param list T[]
---@param count integer? All, if nil.
---@return T[]
function lists.first(list, count)
  return lists.map(list, function(item, index) return index <= (count or index) and item or nil end)
end

---@param numbers number[]
---@return number
function lists.sum(numbers)
  local sum = 0
  for _, number in ipairs(numbers) do sum = sum + number end
  return sum
end

---The position of each item, which also serves as a set.
---@generic T
---@param list T[]
---@return table<T, integer>
function lists.positions(list)
  local positions = {}
  for index, item in ipairs(list) do positions[item] = positions[item] or index end
  return positions
end

---@generic T
---@param list T[]
---@return T? item The first that occurs twice.
function lists.repeated(list)
  local seen = {}
  for _, item in ipairs(list) do
    if seen[item] then return item end
    seen[item] = true
  end
end

---@param map table
---@return any[] keys Sorted as text.
function lists.keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

---A new table with the fields of each argument, later ones overriding.
---@param ... table?
---@return table
function lists.merge(...)
  local merged = {}
  for index = 1, select("#", ...) do
    for key, value in pairs((select(index, ...)) or {}) do merged[key] = value end
  end
  return merged
end

---Groups items by key, in order of first appearance. An item with no key is left out.
---@param list any[]
---@param key_of fun(item: any): any
---@return table[] groups Each a list of items, with the field `key`.
function lists.groups(list, key_of)
  local groups, by_key = {}, {}
  for _, item in ipairs(list) do
    local key = key_of(item)
    if key ~= nil then
      if not by_key[key] then
        by_key[key] = { key = key }
        groups[#groups + 1] = by_key[key]
      end
      table.insert(by_key[key], item)
    end
  end
  return groups
end

---Sorts rows in place from the highest down, by each numeric field in turn. Ties keep their order.
---@param rows table[]
---@param fields string[]
---@return table[] rows
function lists.sort_down(rows, fields)
  local position = lists.positions(rows)
  table.sort(rows, function(a, b)
    for _, field in ipairs(fields) do
      if a[field] ~= b[field] then return a[field] > b[field] end
    end
    return position[a] < position[b]
  end)
  return rows
end

return lists
