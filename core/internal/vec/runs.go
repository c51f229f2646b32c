package vec

import "iter"

// Runs is a sparse vector kept as stretches of neighbouring entries, so that
// its dense parts go at the speed of the wide loops. The zero value is all zeros.
type Runs struct {
	runs   []run
	values []float64
	dense  bool
}

type run struct{ start, length int32 }

// longestGap is the number of zeros that is cheaper to store than to jump.
const longestGap = 16

// NewRuns makes a vector from its entries, among which no index may repeat.
func NewRuns(index []int32, value []float64) Runs {
	v := Runs{values: make([]float64, 0, len(index)+len(index)/4)}
	for n, i := range index {
		v.Append(i, value[n])
	}
	return v
}

// Append adds an entry at an index that has none.
func (v *Runs) Append(i int32, value float64) {
	if v.dense {
		v.Set(i, value)
		return
	}
	if last := len(v.runs) - 1; last >= 0 {
		r := &v.runs[last]
		if gap := i - r.start - r.length; gap >= 0 && gap <= longestGap {
			for range gap {
				v.values = append(v.values, 0)
			}
			v.values, r.length = append(v.values, value), r.length+gap+1
			return
		}
	}
	v.runs, v.values = append(v.runs, run{i, 1}), append(v.values, value)
}

// Dense is a vector of zeros that stays one run, from index 0, under Set.
func Dense() Runs { return Runs{runs: []run{{}}, dense: true} }

// Set changes or adds an entry. It takes time in proportion to the number of runs.
func (v *Runs) Set(i int32, value float64) {
	if v.dense {
		for ; v.runs[0].length <= i; v.runs[0].length++ {
			v.values = append(v.values, 0)
		}
		v.values[i] = value
		return
	}
	found, offset := false, int32(0)
	for _, r := range v.runs {
		// One run's padding may lie over another's entry.
		if i >= r.start && i < r.start+r.length {
			v.values[offset+i-r.start], value, found = value, 0, true
		}
		offset += r.length
	}
	if !found {
		v.Append(i, value)
	}
}

// All yields the entries that are not zero.
func (v *Runs) All() iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		values := v.values
		for _, r := range v.runs {
			for n, value := range values[:r.length] {
				if value != 0 && !yield(r.start+int32(n), value) {
					return
				}
			}
			values = values[r.length:]
		}
	}
}

// Dot is the product with a dense vector.
func (v *Runs) Dot(x []float64) float64 {
	sum, values := 0.0, v.values
	for _, r := range v.runs {
		sum += Dot(values[:r.length], x[r.start:])
		values = values[r.length:]
	}
	return sum
}

// AddTo adds factor times the vector to a dense one.
func (v *Runs) AddTo(x []float64, factor float64) {
	values := v.values
	for _, r := range v.runs {
		if r.length == 1 {
			x[r.start] += factor * values[0]
		} else {
			AddScaled(x[r.start:], factor, values[:r.length])
		}
		values = values[r.length:]
	}
}
