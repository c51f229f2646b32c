package numerics

import (
	"context"
	"math"
	"math/rand/v2"
)

// zeroPivot is the variance that counts as rounding. Beside such a pivot,
// a covariance can be as large as its square root.
const zeroPivot = 1e-12

// cholesky gives the rows of a lower triangular L with L Lᵀ = a, from a's lower triangle, and whether
// there is one. A singular matrix is allowed, as quantities may be perfectly correlated.
func cholesky(ctx context.Context, a [][]float64) (factor [][]float64, possible bool) {
	factor = make([][]float64, len(a))
	for i := range a {
		factor[i] = make([]float64, i+1)
		for j := range factor[i] {
			rest := a[i][j] - dot(factor[i][:j], factor[j])
			switch {
			case j == i && rest > zeroPivot:
				factor[i][j] = math.Sqrt(rest)
			case j < i && factor[j][j] > 0:
				factor[i][j] = rest / factor[j][j]
			case math.Abs(rest) > math.Sqrt(zeroPivot):
				return nil, false
			}
		}
		if ctx.Err() != nil {
			return nil, false
		}
	}
	return factor, true
}

// correlatedNormals draws L z, for independent standard normal z.
func correlatedNormals(factor [][]float64, random *rand.Rand) []float64 {
	independent, draws := make([]float64, len(factor)), make([]float64, len(factor))
	for i, row := range factor {
		independent[i] = random.NormFloat64()
		draws[i] = dot(row, independent)
	}
	return draws
}

// dot runs over the length of a.
func dot(a, b []float64) float64 {
	sum := 0.0
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}
