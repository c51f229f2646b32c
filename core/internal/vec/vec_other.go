//go:build !amd64

package vec

// AddScaled adds a·x to the start of y.
func AddScaled(y []float64, a float64, x []float64) { addScaledPlain(y, a, x) }

// Dot is the product of x and the start of y.
func Dot(x, y []float64) float64 { return dotPlain(x, y) }
