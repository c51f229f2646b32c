package leastsq

import (
	"math"

	"github.com/gridwright/gridwright/core/internal/vec"
)

// tableau is K solved for one basic column in each of its independent rows:
// Δx[basic[k]] = −Σ kept[k][j] Δx_j over the other columns.
type tableau struct {
	kept  [][]float64
	basic []int
}

// eliminate picks, among the sound pivots of each row, the one with the most room to move either way.
func (t *tableau) eliminate(rows [][]float64, room func(column int) float64) {
	const dependent = 1e-9
	for _, row := range rows {
		before := largest(row)
		t.reduce(row)
		size, best := largest(row), -1
		if size <= dependent*before {
			continue
		}
		for j, factor := range row {
			if math.Abs(factor) >= size/10 && (best < 0 || room(j) > room(best)) {
				best = j
			}
		}
		t.kept, t.basic = append(t.kept, row), append(t.basic, best)
		t.pivot(len(t.kept)-1, best)
	}
}

// reduce takes multiples of K's rows off a row, until it is 0 in the basic columns.
func (t *tableau) reduce(row []float64) {
	for k, b := range t.basic {
		if row[b] != 0 {
			vec.AddScaled(row, -row[b], t.kept[k])
		}
	}
}

// pivot makes a column the basic one of row k.
func (t *tableau) pivot(k, column int) {
	row, divisor := t.kept[k], t.kept[k][column]
	for j := range row {
		row[j] /= divisor
	}
	for other, kept := range t.kept {
		if other != k && kept[column] != 0 {
			vec.AddScaled(kept, -kept[column], row)
		}
	}
	t.basic[k] = column
}

func largest(values []float64) (size float64) {
	for _, v := range values {
		if v = math.Abs(v); v > size {
			size = v
		}
	}
	return size
}
