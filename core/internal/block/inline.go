package block

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// Master is a model whose first columns are the master's variables, unscaled.
type Master interface {
	AddColumn(name string, lower, upper, cost, start float64) int
	AddRow(name string, lower, upper float64, index []int32, value []float64)
}

// Inline is a block written into the master.
type Inline struct {
	*Model
	master       Master
	lower, upper []float64 // of the master's variables
	weight       float64
	costs        []linear.Term
}

// NewInline writes a block into a master, with its cost for the year times weight
// in the objective. A nil base asks for the angle form.
func (s *System) NewInline(master Master, lower, upper []float64, base *Base, spec Spec, weight float64) (*Inline, error) {
	in := &Inline{master: master, lower: lower, upper: upper, weight: weight}
	if year := s.stageFor(spec); base == nil {
		in.Model = newModel(year, in, angleForm{})
	} else {
		in.Model = newModel(year, in, base.years[year])
	}
	return in, in.writeNormal(spec)
}

// Cost is the block's cost for the year, in the master's columns.
func (in *Inline) Cost() []linear.Term { return in.costs }

func (in *Inline) column(name string, lower, upper linear.Affine, cost, start float64) int {
	least, _ := lower.Range(in.lower, in.upper)
	_, greatest := upper.Range(in.lower, in.upper)
	j := in.master.AddColumn(name, least, greatest, in.weight*in.hours*cost, start)
	if cost != 0 {
		in.costs = append(in.costs, linear.Term{Var: j, Factor: in.hours * cost})
	}
	for _, side := range []struct {
		bound        linear.Affine
		lower, upper float64
	}{{lower, 0, math.Inf(1)}, {upper, math.Inf(-1), 0}} {
		if !side.bound.IsConstant() {
			in.against(name, side.bound, side.lower, side.upper, []int32{int32(j)}, []float64{1})
		}
	}
	return j
}

func (in *Inline) row(name string, lower, upper linear.Affine, index []int32, value []float64) {
	if lower.IsConstant() && upper.IsConstant() {
		in.master.AddRow(name, lower.Constant, upper.Constant, index, value)
		return
	}
	if !math.IsInf(lower.Constant, 0) {
		in.against(name, lower, 0, math.Inf(1), index, value)
	}
	if !math.IsInf(upper.Constant, 0) {
		in.against(name, upper, math.Inf(-1), 0, index, value)
	}
}

// against adds lower ≤ row − bound ≤ upper.
func (in *Inline) against(name string, bound linear.Affine, lower, upper float64, index []int32, value []float64) {
	index, value = slices.Clip(index), slices.Clip(value)
	for _, t := range bound.Terms {
		index, value = append(index, int32(t.Var)), append(value, -t.Factor)
	}
	in.master.AddRow(name, lower+bound.Constant, upper+bound.Constant, index, value)
}
