package vec

import "golang.org/x/sys/cpu"

var wide = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// shortest is the length below which a call into assembly costs more than it saves.
const shortest = 6

// AddScaled adds a·x to the start of y.
func AddScaled(y []float64, a float64, x []float64) {
	if len(x) < shortest || !wide {
		addScaledPlain(y, a, x)
		return
	}
	_ = y[len(x)-1]
	addScaledWide(&y[0], &x[0], len(x), a)
}

// Dot is the product of x and the start of y.
func Dot(x, y []float64) float64 {
	if len(x) < shortest || !wide {
		return dotPlain(x, y)
	}
	_ = y[len(x)-1]
	return dotWide(&x[0], &y[0], len(x))
}

//go:noescape
func addScaledWide(y, x *float64, n int, a float64)

//go:noescape
func dotWide(x, y *float64, n int) float64
