package flow

// width is how many outages share one pass over the factors. The kernels below
// are written out so that the compiler keeps every lane in a register.
const width = 8

// lanes holds one value for each outage of a block.
type lanes [width]float64

var noLanes lanes

// gather sets x to start − Σ values[p] × all[rows[p]].
func gather(x, start *lanes, all []lanes, rows []int32, values []float64) {
	x0, x1, x2, x3, x4, x5, x6, x7 := start[0], start[1], start[2], start[3], start[4], start[5], start[6], start[7]
	values = values[:len(rows)]
	for p, i := range rows {
		v, y := values[p], &all[i]
		x0 -= v * y[0]
		x1 -= v * y[1]
		x2 -= v * y[2]
		x3 -= v * y[3]
		x4 -= v * y[4]
		x5 -= v * y[5]
		x6 -= v * y[6]
		x7 -= v * y[7]
	}
	x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
}

// scatter subtracts values[p] × x from each all[rows[p]].
func scatter(all []lanes, x *lanes, rows []int32, values []float64) {
	x0, x1, x2, x3, x4, x5, x6, x7 := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
	values = values[:len(rows)]
	for p, i := range rows {
		v, y := values[p], &all[i]
		y[0] -= v * x0
		y[1] -= v * x1
		y[2] -= v * x2
		y[3] -= v * x3
		y[4] -= v * x4
		y[5] -= v * x5
		y[6] -= v * x6
		y[7] -= v * x7
	}
}

// distanceSquared is Σ (x − y)², which no single lane's square exceeds.
func (x *lanes) distanceSquared(y *lanes) float64 {
	d0, d1, d2, d3 := x[0]-y[0], x[1]-y[1], x[2]-y[2], x[3]-y[3]
	d4, d5, d6, d7 := x[4]-y[4], x[5]-y[5], x[6]-y[6], x[7]-y[7]
	return ((d0*d0 + d1*d1) + (d2*d2 + d3*d3)) + ((d4*d4 + d5*d5) + (d6*d6 + d7*d7))
}

// anyFurther reports whether (x − y)² exceeds the bound in some lane.
func (x *lanes) anyFurther(y *lanes, bound float64) bool {
	for lane := range x {
		if d := x[lane] - y[lane]; d*d > bound {
			return true
		}
	}
	return false
}

func (x *lanes) addSquares(y *lanes, weight float64) {
	for lane := range x {
		x[lane] += weight * y[lane] * y[lane]
	}
}

func (x *lanes) multiply(y *lanes, factor float64) {
	for lane := range x {
		x[lane] *= factor * y[lane]
	}
}
