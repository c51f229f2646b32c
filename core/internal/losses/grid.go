package losses

import (
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// Grid is a planned network and what can fail in it. It is safe for concurrent use.
type Grid struct {
	Case    *grid.Case
	Network *flow.Network

	// elements has the sources first: then the many sets that differ in their last loss differ in a branch.
	elements []element
	columns  []func() []float64 // outage factors, by branch
	ends     [][2]int32         // buses, by branch
}

type element struct {
	index    int
	isSource bool
	isBridge bool
	// twin marks a further circuit of the same candidate as the element before. Which of them fail makes no difference.
	twin bool
}

// mostCachedBranches keeps the outage factors within 200 MB.
const mostCachedBranches = 5000

// NewGrid takes what can fail from the rules' outages and the elements' secured flags.
// A grid that only lists its sets needs no network.
func NewGrid(planned *grid.Case, network *flow.Network, rules grid.Rules) *Grid {
	g := &Grid{Case: planned, Network: network, columns: make([]func() []float64, len(planned.Branches))}
	for i, u := range planned.Units {
		if u.Secured && rules.UnitsFail() {
			g.elements = append(g.elements, element{index: i, isSource: true, twin: u.Built && isTwin(u.ID)})
		}
	}
	for i, link := range planned.Links {
		if link.Secured && rules.BranchesFail() {
			g.elements = append(g.elements, element{index: len(planned.Units) + i, isSource: true})
		}
	}
	for l, b := range planned.Branches {
		if b.Secured && rules.BranchesFail() {
			g.elements = append(g.elements, element{index: l, isBridge: network != nil && network.IsBridge(l), twin: b.Built && isTwin(b.ID)})
		}
		g.ends = append(g.ends, [2]int32{int32(b.From), int32(b.To)})
		if g.columns[l] = func() []float64 { return g.outageFactors(l) }; len(planned.Branches) <= mostCachedBranches {
			g.columns[l] = sync.OnceValue(g.columns[l])
		}
	}
	return g
}

// During is the grid with the ratings of one condition.
func (g *Grid) During(condition grid.Condition) *Grid {
	during := *g
	during.Case = g.Case.During(condition)
	return &during
}

func isTwin(circuitID string) bool { return !strings.HasSuffix(circuitID, grid.CircuitID("", 1)) }

// outageFactors is nil for a branch that has none.
func (g *Grid) outageFactors(branch int) []float64 {
	column := make([]float64, len(g.Case.Branches))
	if g.Network.IsBridge(branch) || g.Network.OutageFactors(branch, column) != nil {
		return nil
	}
	return column
}

// Sets is the number of sets of so many losses.
func (g *Grid) Sets(size int) float64 {
	count := 1.0
	for i := range size {
		count = count * float64(max(len(g.elements)-i, 0)) / float64(i+1)
	}
	return math.Round(count)
}

// Each visits the sets of one size, but for those that only swap circuits of a candidate, until visit returns false.
func (g *Grid) Each(size int, visit func(Set) bool) {
	var chosen []int
	var extend func(from int) bool
	extend = func(from int) bool {
		if len(chosen) == size {
			return visit(g.set(chosen))
		}
		for e := from; e < len(g.elements); e++ {
			if g.follows(chosen, e) {
				if chosen = append(chosen, e); !extend(e + 1) {
					return false
				}
				chosen = chosen[:len(chosen)-1]
			}
		}
		return true
	}
	extend(0)
}

// follows lets a candidate's circuits fail only in order.
func (g *Grid) follows(chosen []int, e int) bool {
	return !g.elements[e].twin || len(chosen) > 0 && chosen[len(chosen)-1] == e-1
}

func (g *Grid) set(chosen []int) (s Set) {
	for _, e := range chosen {
		if lost := g.elements[e]; lost.isSource {
			s.Sources = append(s.Sources, lost.index)
		} else {
			s.Branches = append(s.Branches, lost.index)
		}
	}
	return s
}

// IDs names a set's elements.
func (g *Grid) IDs(s Set) (ids []string) {
	for _, l := range s.Branches {
		ids = append(ids, g.Case.Branches[l].ID)
	}
	for _, source := range s.Sources {
		if units := g.Case.Units; source < len(units) {
			ids = append(ids, units[source].ID)
		} else {
			ids = append(ids, g.Case.Links[source-len(units)].ID)
		}
	}
	return ids
}

// islands labels each bus with its island once some branches are lost, and counts the islands.
func (g *Grid) islands(lost []int, label []int32) (count int) {
	// Until the last pass a label is an earlier bus of the same island, or the bus itself.
	for bus := range label {
		label[bus] = int32(bus)
	}
	find := func(bus int32) int32 {
		for ; label[bus] != bus; bus = label[bus] {
			label[bus] = label[label[bus]]
		}
		return bus
	}
	for l, ends := range g.ends {
		if !slices.Contains(lost, l) {
			from, to := find(ends[0]), find(ends[1])
			label[max(from, to)] = min(from, to)
		}
	}
	for bus, earlier := range label {
		if label[bus] = label[earlier]; int(earlier) == bus {
			label[bus] = int32(count)
			count++
		}
	}
	return count
}
