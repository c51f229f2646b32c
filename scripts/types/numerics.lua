---@meta gridwright.numerics

---The loops behind the standard modules. Every answer depends only on the arguments.
local numerics = {}

---Cuts the values, from the highest down, into the blocks with the least squared deviation from their means.
---@param values number[]
---@param count integer
---@return integer[] block_of For each value.
function numerics.blocks(values, count) end

---k-means, seeded by k-means++. No cluster is empty.
---@param points number[][]
---@param count integer
---@param seed integer
---@return integer[] cluster_of For each point.
---@return integer[] central For each cluster, the point nearest to its mean.
function numerics.cluster(points, count, seed) end

---A column's numbers, up to the first cell that holds none.
---@param rows table[]
---@param name string
---@return number[]
function numerics.column(rows, name) end

---The columns that any of the rows has, sorted.
---@param rows table[]
---@return string[]
function numerics.column_names(rows) end

---Forward selection of the points that best stand for all.
---@param points number[][]
---@param probabilities number[]
---@param count integer
---@return integer[] kept In the order chosen.
---@return integer[] stand_in For each point, the nearest that is kept.
---@return number distance The expected distance to it.
function numerics.reduce(points, probabilities, count) end

---Rows of correlated standard normal draws.
---@param count integer
---@param correlation number[][] Only its lower triangle is read.
---@param seed integer
---@return number[][]? rows Nil if the matrix is not positive semidefinite.
function numerics.normals(count, correlation, seed) end

---The probability that a standard normal draw is below z.
---@param z number
---@return number
function numerics.normal_cdf(z) end

---The numbers from 1 to count in random order.
---@param count integer
---@param seed integer
---@return integer[]
function numerics.shuffle(count, seed) end

---The great-circle distance between two places, given in degrees.
---@param from_lon number
---@param from_lat number
---@param to_lon number
---@param to_lat number
---@return number
function numerics.distance_km(from_lon, from_lat, to_lon, to_lat) end

---The distance from a place to the nearest point of the great-circle arc between two others.
---@param lon number
---@param lat number
---@param from_lon number
---@param from_lat number
---@param to_lon number
---@param to_lat number
---@return number
function numerics.distance_to_line_km(lon, lat, from_lon, from_lat, to_lon, to_lat) end

---The name that is fewest edits from a word.
---@param word string
---@param names string[]
---@return string? name Nil if there are none.
---@return boolean is_close Whether the word is likely a slip for it.
function numerics.nearest(word, names) end

return numerics
