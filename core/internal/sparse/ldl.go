package sparse

import "math"

// mostGrowth is the largest entry of L that is accepted without exchanging rows.
// With positive reactances no entry is above 1.
const mostGrowth = 1e3

// fillLDL computes L and D on the pattern of L, and reports whether every pivot was sound.
func (f *Factors) fillLDL(a *Matrix, scratch []int32) bool {
	size := a.Size()
	all := make([]float64, size+len(f.Lower.Row))
	pivots := all[:size:size]
	f.Lower.Value = all[size:]
	f.scatter(a, pivots, scratch)
	for v, j := range f.Position {
		scratch[j] = int32(v)
	}
	for j := range int32(size) {
		_, original := a.Column(scratch[j])
		_, values := f.Lower.Column(j)
		pivot := math.Abs(pivots[j])
		if sound := pivot > cancellation*largest(original) && pivot*mostGrowth >= largest(values); !sound {
			return false
		}
		f.eliminateColumn(j, pivots)
	}
	f.InversePivot = pivots
	return true
}

// scatter adds the matrix's lower triangle to L, and its diagonal to the pivots.
func (f *Factors) scatter(a *Matrix, pivots []float64, entryOfRow []int32) {
	for v, j := range f.Position {
		for p := f.Lower.Start[j]; p < f.Lower.Start[j+1]; p++ {
			entryOfRow[f.Lower.Row[p]] = p
		}
		rows, values := a.Column(int32(v))
		for p, u := range rows {
			if i := f.Position[u]; i == j {
				pivots[j] += values[p]
			} else if i > j {
				f.Lower.Value[entryOfRow[i]] += values[p]
			}
		}
	}
}

// eliminateColumn subtracts column j's outer product from the later columns, scales it, and inverts its pivot.
func (f *Factors) eliminateColumn(j int32, pivots []float64) {
	inverse := 1 / pivots[j]
	pivots[j] = inverse
	rows, values := f.Lower.Column(j)
	for p, i := range rows {
		factor := values[p] * inverse
		pivots[i] -= factor * values[p]
		values[p] = factor
		// The rows below i are all in column i too, in the same order.
		at := f.Lower.Start[i]
		for q := p + 1; q < len(rows); q++ {
			for f.Lower.Row[at] != rows[q] {
				at++
			}
			f.Lower.Value[at] -= factor * values[q]
			at++
		}
	}
}
