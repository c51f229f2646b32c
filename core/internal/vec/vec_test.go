package vec

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// Small whole numbers add up exactly in any order, fused or not.
func TestEveryLengthAgreesWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 70 {
		x, y := make([]float64, n), make([]float64, n+3)
		for _, v := range [][]float64{x, y} {
			for i := range v {
				v[i] = float64(random.IntN(41) - 20)
			}
		}
		if got, want := Dot(x, y), floats.Dot(x, y[:n]); got != want {
			t.Errorf("length %d: Dot = %v, want %v", n, got, want)
		}
		want := slices.Clone(y)
		floats.AddScaled(want[:n], -3, x)
		if AddScaled(y, -3, x); !slices.Equal(y, want) {
			t.Errorf("length %d: AddScaled = %v, want %v", n, y, want)
		}
	}
}

func TestRunsActAsTheDenseVector(t *testing.T) {
	const size = 300
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 3))
		var v Runs
		dense, other := make([]float64, size), make([]float64, size)
		for _, i := range random.Perm(size)[:random.IntN(size)] {
			dense[i], other[i] = float64(1+random.IntN(9)), float64(random.IntN(9))
			v.Append(int32(i), dense[i])
		}
		for range 60 {
			i := random.IntN(size)
			dense[i] = float64(random.IntN(3))
			v.Set(int32(i), dense[i])
		}
		listed, added := make([]float64, size), make([]float64, size)
		for i, value := range v.All() {
			listed[i] = value
		}
		v.AddTo(added, 1)
		if !slices.Equal(listed, dense) || !slices.Equal(added, dense) || v.Dot(other) != floats.Dot(dense, other) {
			t.Fatalf("seed %d: listed %v, added %v, want %v", seed, listed, added, dense)
		}
	}
}
