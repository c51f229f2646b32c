package tree

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
	"github.com/gridwright/gridwright/core/internal/vec"
)

const (
	// A cut that has not bound for so many nodes leaves the LP, and later the pool.
	idleInLP    = 10
	idleInPool  = 100
	mostRecalls = 10
)

// cut is factors·x ≥ least.
type cut struct {
	factors vec.Runs
	least   float64
	norm    float64
	// row is its number in the LP, or -1 while it waits in the pool.
	row      int
	lastUsed int
}

func (c *cut) violation(point []float64) float64 {
	return c.least - c.factors.Dot(point)
}

func (c *cut) violated(point []float64) bool {
	return c.violation(point) > 1e-6+1e-10*math.Abs(c.least)
}

// AddRow adds expression ≤ 0 for good.
func (t *Tree) AddRow(expression linear.Affine) {
	c := newCut(expression.Times(-1))
	t.LP.AddRuns(c.least, math.Inf(1), c.factors)
}

// AddCut adds expression ≤ 0, strengthened for whole binaries, and reports whether
// that cuts off a point. The cut may be dropped once it is idle.
func (t *Tree) AddCut(expression linear.Affine, point []float64) bool {
	form, needed := t.coverForm(expression)
	if !needed {
		return false
	}
	cutsOff := t.keep(newCut(form.expression(t)), point)
	if rounded, found := form.rounded(point); found {
		cutsOff = t.keep(newCut(rounded), point) || cutsOff
	}
	return cutsOff
}

// Strengthen rewrites expression ≤ 0 as AddCut would, keeping the factors of continuous
// variables. It is not needed if no point within the bounds breaks it.
func (t *Tree) Strengthen(expression linear.Affine) (_ linear.Affine, needed bool) {
	form, needed := t.coverForm(expression)
	if !needed {
		return linear.Affine{}, false
	}
	return form.expression(t).Times(-1), true
}

// newCut is expression ≥ 0.
func newCut(expression linear.Affine) *cut {
	c := &cut{least: -expression.Constant, row: -1, factors: vec.Dense()}
	for _, term := range expression.Terms {
		c.factors.Append(int32(term.Var), term.Factor)
		c.norm += term.Factor * term.Factor
	}
	c.norm = math.Sqrt(c.norm)
	return c
}

func (t *Tree) keep(c *cut, point []float64) (cutsOff bool) {
	t.cuts, c.lastUsed = append(t.cuts, c), t.Nodes
	if !c.violated(point) {
		return false
	}
	t.enter(c)
	return true
}

func (t *Tree) enter(c *cut) {
	c.row, c.lastUsed = t.LP.AddRuns(c.least, math.Inf(1), c.factors), t.Nodes
}

// recallCuts brings the pool's most violated cuts into the LP, and reports whether there were any.
func (t *Tree) recallCuts() bool {
	values := t.LP.Values()
	var violated []*cut
	for _, c := range t.cuts {
		if c.row < 0 {
			if c.violated(values) {
				violated = append(violated, c)
			}
		} else if t.LP.Binding(c.row) {
			c.lastUsed = t.Nodes
		}
	}
	if len(violated) > mostRecalls {
		slices.SortStableFunc(violated, func(a, b *cut) int {
			return cmp.Compare(b.violation(values)/b.norm, a.violation(values)/a.norm)
		})
		violated = violated[:mostRecalls]
	}
	for _, c := range violated {
		t.enter(c)
	}
	return len(violated) > 0
}

// retireCuts keeps the LP and the pool small.
func (t *Tree) retireCuts() {
	t.cuts = slices.DeleteFunc(t.cuts, func(c *cut) bool {
		if c.row >= 0 && t.Nodes-c.lastUsed > idleInLP && !t.LP.Binding(c.row) {
			t.LP.RemoveRow(c.row)
			c.row = -1
		}
		return c.row < 0 && !t.KeepCuts && t.Nodes-c.lastUsed > idleInPool
	})
}
