package block

import (
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

// partition is the network of a state as parts that hold together in every plan,
// and the corridors that may join them into islands.
type partition struct {
	of    []int32 // by bus
	count int
	joins []join
}

// join is a corridor between two parts. stands is 1 if a circuit of it is in service.
type join struct {
	a, b   int32
	stands linear.Affine
}

// falls is 1 − stands.
func (j join) falls() linear.Affine { return j.stands.Times(-1).Shifted(1) }

// partition starts from the islands of the existing network. In a probe the plan is known, so the parts are its islands.
func (m *Model) partition(state *State, island []int32, islands int) *partition {
	p := &partition{of: island, count: islands}
	for k := range m.system.corridors {
		c := &m.system.corridors[k]
		if a, b := island[c.From], island[c.To]; a != b {
			stands := c.byCount(func(built int) float64 { return min(float64(state.standing(k, built)), 1) })
			if !stands.IsConstant() && (m.fixed == nil || stands.At(m.fixed) > 0.5) {
				p.joins = append(p.joins, join{a, b, stands})
			}
		}
	}
	if m.fixed == nil || len(p.joins) == 0 {
		return p
	}
	group, groups := p.groups()
	merged := &partition{of: make([]int32, len(island)), count: groups}
	for bus, part := range island {
		merged.of[bus] = group[part]
	}
	return merged
}

// groups numbers the sets of parts that the joins connect.
func (p *partition) groups() (group []int32, count int) {
	leader := make([]int32, p.count)
	for i := range leader {
		leader[i] = int32(i)
	}
	find := func(i int32) int32 {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	for _, j := range p.joins {
		leader[find(j.a)] = find(j.b)
	}
	group = slices.Repeat([]int32{-1}, p.count)
	for i := range int32(p.count) {
		if first := find(i); group[first] < 0 {
			group[first] = int32(count)
			count++
		}
		group[i] = group[find(i)]
	}
	return group, count
}

// equalInIslands makes the values of two parts equal where a join stands. They may otherwise differ by spread.
func (m *Model) equalInIslands(name string, p *partition, values []quantity, spread float64) {
	for _, j := range p.joins {
		if a, b := values[j.a], values[j.b]; !a.isConstant() || !b.isConstant() {
			m.within(name, j.falls().Times(spread), a, b.times(-1))
		}
	}
}

// exchanges lets up to most pass over each join that stands, and gives what each part receives.
// A row for each part that includes them acts as one row for each island.
func (m *Model) exchanges(name string, p *partition, most float64) [][]quantity {
	received := make([][]quantity, p.count)
	for _, j := range p.joins {
		passed := m.variable(name, j.stands.Times(-most), j.stands.Times(most))
		received[j.a], received[j.b] = append(received[j.a], passed.times(-1)), append(received[j.b], passed)
	}
	return received
}
