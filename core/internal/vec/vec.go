// Package vec has the two loops in which the simplex spends its time. On amd64
// they use AVX2 and FMA, which gonum's kernels do not.
package vec

func addScaledPlain(y []float64, a float64, x []float64) {
	y = y[:len(x)]
	for i, value := range x {
		y[i] += a * value
	}
}

func dotPlain(x, y []float64) float64 {
	y = y[:len(x)]
	sum := 0.0
	for i, value := range x {
		sum += value * y[i]
	}
	return sum
}
