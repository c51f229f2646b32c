package cascade

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/leastsq"
)

const (
	// precisionMW is the overload from which a branch gets a row of (3).
	precisionMW = 1e-6
	// rowsPerRound bounds the rows that one dispatch adds. The worst tend to cure the rest.
	rowsPerRound = 12
)

// relief is (3) for one group of islands that links join.
type relief struct {
	*leastsq.Problem
	// sources are its columns.
	sources []*source
	grown   bool
}

// relieve is (3). It gives the flows that the operator is left with. A branch gets a row only once it is overloaded.
func (c *course) relieve(ctx context.Context) (flowsMW []float64, err error) {
	branches := c.planned.Branches
	flowsMW, perBus, hasRow := make([]float64, len(branches)), make([]float64, len(c.servedMW)), make([]bool, len(branches))
	groupOf, reliefs := c.groups(), make([]*relief, c.network.Islands())
	for {
		c.inject(perBus)
		c.network.Solve(perBus, nil, flowsMW)
		var over []int
		for l, mw := range flowsMW {
			if math.Abs(mw) > branches[l].EmergencyMW+precisionMW && !hasRow[l] {
				over = append(over, l)
			}
		}
		if len(over) == 0 {
			return flowsMW, nil
		}
		loading := func(l int) float64 { return math.Abs(flowsMW[l]) / branches[l].EmergencyMW }
		slices.SortStableFunc(over, func(a, b int) int { return cmp.Compare(loading(b), loading(a)) })
		for _, l := range over[:min(len(over), rowsPerRound)] {
			island := c.network.Island(branches[l].From)
			if reliefs[groupOf[island]] == nil {
				reliefs[groupOf[island]] = c.newRelief(groupOf, groupOf[island])
			}
			c.network.ShiftFactors(l, perBus)
			reliefs[groupOf[island]].addBranch(perBus, flowsMW[l], branches[l].EmergencyMW)
			hasRow[l] = true
		}
		for _, r := range reliefs {
			if err := r.solve(ctx); err != nil {
				return nil, err
			}
		}
	}
}

func (c *course) inject(injectionMW []float64) {
	for bus, mw := range c.servedMW {
		injectionMW[bus] = -mw
	}
	for _, s := range c.sources {
		if injectionMW[s.to] += s.mw; s.from != none {
			injectionMW[s.from] -= s.mw
		}
	}
}

// groups gives, for each island, one that stands for all that links join it to.
func (c *course) groups() (groupOf []int) {
	groupOf = make([]int, c.network.Islands())
	for island := range groupOf {
		groupOf[island] = island
	}
	for _, link := range c.sources[len(c.planned.Units):] {
		from, to := groupOf[c.network.Island(link.from)], groupOf[c.network.Island(link.to)]
		for island := range groupOf {
			if groupOf[island] == from {
				groupOf[island] = to
			}
		}
	}
	return groupOf
}

func (c *course) newRelief(groupOf []int, group int) *relief {
	r := &relief{sources: make([]*source, 0, len(c.sources))}
	for g := range c.sources {
		if s := &c.sources[g]; groupOf[c.network.Island(s.to)] == group && s.lowMW < s.highMW {
			r.sources = append(r.sources, s)
		}
	}
	n := len(r.sources)
	mw, lowMW, highMW := make([]float64, n), make([]float64, n), make([]float64, n)
	for j, s := range r.sources {
		mw[j], lowMW[j], highMW[j] = s.mw, s.lowMW, s.highMW
	}
	var balances [][]float64
	for island := range groupOf {
		if groupOf[island] == group {
			balances = append(balances, r.factors(func(bus int) float64 {
				if c.network.Island(bus) == island {
					return 1
				}
				return 0
			}))
		}
	}
	r.Problem = leastsq.New(mw, lowMW, highMW, balances)
	return r
}

// factors turns an effect for each MW injected at a bus into one for each MW of a source.
func (r *relief) factors(at func(bus int) float64) []float64 {
	factors := make([]float64, len(r.sources))
	for j, s := range r.sources {
		if factors[j] = at(s.to); s.from != none {
			factors[j] -= at(s.from)
		}
	}
	return factors
}

// addBranch adds the row f_l / emergency_l, which is free within ±1.
func (r *relief) addBranch(shiftFactors []float64, flowMW, limitMW float64) {
	const rounding = 1e-10 // a shift factor this small is a 0 that the factorisation has blurred
	r.AddRow(r.factors(func(bus int) float64 {
		if math.Abs(shiftFactors[bus]) < rounding {
			return 0
		}
		return shiftFactors[bus] / limitMW
	}), flowMW/limitMW, 1)
	r.grown = true
}

// solve redispatches the sources, if there is a new row to do it for. The relief may be nil.
func (r *relief) solve(ctx context.Context) error {
	if r == nil || !r.grown {
		return nil
	}
	err := r.Solve(ctx)
	for j, s := range r.sources {
		s.mw = r.X[j]
	}
	r.grown = false
	return err
}
