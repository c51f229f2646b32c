package numerics

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// durationBlocks cuts the values, sorted from the highest down, into count blocks with the least
// sum of squared deviations from the blocks' means, and gives each value's block.
//
//	least[b][n] = min over s of least[b−1][s] + deviation(s, n)
//
// The best s never falls as n grows, so a row of the table takes O(n log n) by bisection.
func durationBlocks(ctx context.Context, values []float64, count int) ([]int, error) {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[j], values[i]) })
	curve, n := newDurationCurve(values, order), len(values)
	startOf := make([][]int32, count)
	least := make([]float64, n+1)
	for end := 1; end <= n; end++ {
		least[end] = curve.deviation(0, end)
	}
	for b := 1; b < count; b++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		row := blockRow{curve: curve, before: least, least: make([]float64, n+1), start: make([]int32, n+1)}
		row.fill(b+1, n, b, n-1)
		least, startOf[b] = row.least, row.start
	}
	blockOf := make([]int, n)
	for b, end := count-1, n; b > 0; b-- {
		start := int(startOf[b][end])
		for _, i := range order[start:end] {
			blockOf[i] = b
		}
		end = start
	}
	return blockOf, nil
}

// durationCurve holds running sums over the sorted values.
type durationCurve struct{ sums, squares []float64 }

func newDurationCurve(values []float64, order []int) durationCurve {
	c := durationCurve{make([]float64, len(order)+1), make([]float64, len(order)+1)}
	median := values[order[len(order)/2]] // taken off to limit cancellation
	for rank, i := range order {
		x := values[i] - median
		c.sums[rank+1], c.squares[rank+1] = c.sums[rank]+x, c.squares[rank]+x*x
	}
	return c
}

func (c durationCurve) deviation(start, end int) float64 {
	sum := c.sums[end] - c.sums[start]
	return c.squares[end] - c.squares[start] - sum*sum/float64(end-start)
}

// blockRow is one row of the table: by where the last block ends, the least deviation and that block's start.
type blockRow struct {
	curve         durationCurve
	before, least []float64
	start         []int32
}

func (r blockRow) fill(firstEnd, lastEnd, firstStart, lastStart int) {
	if firstEnd > lastEnd {
		return
	}
	end, best := (firstEnd+lastEnd)/2, firstStart
	r.least[end] = math.Inf(1)
	for start := firstStart; start <= min(lastStart, end-1); start++ {
		if total := r.before[start] + r.curve.deviation(start, end); total < r.least[end] {
			r.least[end], best = total, start
		}
	}
	r.start[end] = int32(best)
	r.fill(firstEnd, end-1, firstStart, best)
	r.fill(end+1, lastEnd, best, lastStart)
}
