package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

func init() {
	rows = append(rows, row{"synthetic10000", func(b *bench) (report, error) {
		data, err := syntheticGrid(100, 100)
		if err == nil {
			_, err = formats.Write(filepath.Join(b.scratch, "synthetic"), data)
		}
		if err != nil {
			return report{}, err
		}
		return openRow{path: filepath.Join(b.scratch, "synthetic"), gap: 0.01, mostSeconds: 600, mostMB: 4000}.run()
	}})
}

// synthetic is a lattice of buses, loosely meshed, under a backbone that has a station at every tenth bus each way.
type synthetic struct {
	*rand.Rand
	side int
	grid.Case
	// windy marks the units that follow the wind.
	windy []bool
}

const backboneStep = 10

// syntheticGrid survives every outage if all units share the peak alike. The cheapest dispatch overloads
// it in many places, and the candidates double the worst of those.
func syntheticGrid(side, candidates int) (*grid.Data, error) {
	s := &synthetic{Rand: rand.New(rand.NewPCG(1, 2)), side: side, Case: grid.Case{BaseMVA: 100}}
	s.placeLoadsAndUnits()
	s.drawBranches()
	network, err := flow.New(&s.Case)
	if err != nil {
		return nil, err
	}
	needMW, err := s.worstFlowsMW(network, s.sharedDispatchMW())
	if err != nil {
		return nil, err
	}
	for l := range s.Branches {
		s.Branches[l].RatingMW = math.Ceil(max(s.Branches[l].RatingMW, 1.15*needMW[l]))
	}
	wishMW, err := s.worstFlowsMW(network, s.cheapestDispatchMW())
	return s.tables(s.mostOverloaded(wishMW, candidates)), err
}

func (s *synthetic) between(low, high float64) float64 { return low + (high-low)*s.Float64() }

func (s *synthetic) isStation(bus int) bool {
	return bus%s.side%backboneStep == backboneStep/2 && bus/s.side%backboneStep == backboneStep/2
}

func (s *synthetic) placeLoadsAndUnits() {
	for bus := range s.side * s.side {
		s.Buses = append(s.Buses, grid.Bus{ID: strconv.Itoa(bus), LoadMW: math.Round(max(s.between(-10, 30), 0))})
		unit := grid.Unit{Bus: bus, MaxMW: math.Round(s.between(40, 200)), Cost: grid.Cost{PerMWh: s.between(20, 60)}}
		if s.isStation(bus) {
			unit.MaxMW, unit.Cost.PerMWh = math.Round(s.between(400, 1400)), s.between(12, 40)
		} else if s.Float64() > 0.08 {
			continue
		}
		windy := !s.isStation(bus) && s.Float64() < 0.2
		if windy {
			unit.Cost.PerMWh = 0
		}
		s.Units, s.windy = append(s.Units, unit), append(s.windy, windy)
	}
}

// drawBranches keeps a random spanning tree of the lattice, and two in five of its other edges.
func (s *synthetic) drawBranches() {
	var edges [][2]int
	for bus := range s.Buses {
		for _, step := range []int{1, backboneStep} {
			for _, next := range []int{bus + step, bus + step*s.side} {
				inside := next < len(s.Buses) && (next-bus >= s.side || next/s.side == bus/s.side)
				if inside && step == 1 {
					edges = append(edges, [2]int{bus, next})
				} else if inside && s.isStation(bus) {
					s.Branches = append(s.Branches, grid.Branch{From: bus, To: next, ReactancePU: s.between(0.01, 0.02), Tap: 1, RatingMW: 900})
				}
			}
		}
	}
	s.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	leader := make([]int, len(s.Buses))
	for bus := range leader {
		leader[bus] = bus
	}
	root := func(bus int) int {
		for ; leader[bus] != bus; bus = leader[bus] {
			leader[bus] = leader[leader[bus]]
		}
		return bus
	}
	for _, edge := range edges {
		if a, b := root(edge[0]), root(edge[1]); a != b || s.Float64() < 0.4 {
			leader[a] = b
			s.Branches = append(s.Branches, grid.Branch{From: edge[0], To: edge[1], ReactancePU: s.between(0.02, 0.1), Tap: 1, RatingMW: 150})
		}
	}
}

func (s *synthetic) loadMW() (total float64) {
	for _, b := range s.Buses {
		total += b.LoadMW
	}
	return total
}

func (s *synthetic) sharedDispatchMW() (outputMW []float64) {
	capacityMW := 0.0
	for _, u := range s.Units {
		capacityMW += u.MaxMW
	}
	share := s.loadMW() / capacityMW
	for _, u := range s.Units {
		outputMW = append(outputMW, share*u.MaxMW)
	}
	return outputMW
}

func (s *synthetic) cheapestDispatchMW() []float64 {
	outputMW, leftMW := make([]float64, len(s.Units)), s.loadMW()
	for _, u := range sortedBy(len(s.Units), func(u int) float64 { return s.Units[u].Cost.PerMWh }) {
		outputMW[u] = min(s.Units[u].MaxMW, leftMW)
		leftMW -= outputMW[u]
	}
	return outputMW
}

func sortedBy(count int, key func(int) float64) []int {
	order := make([]int, count)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(key(a), key(b)) })
	return order
}

// worstFlowsMW is the most that each branch carries under a dispatch, after any single outage.
func (s *synthetic) worstFlowsMW(network *flow.Network, outputMW []float64) ([]float64, error) {
	injectionMW, flowMW := make([]float64, len(s.Buses)), make([]float64, len(s.Branches))
	for bus, b := range s.Buses {
		injectionMW[bus] = -b.LoadMW
	}
	for u, unit := range s.Units {
		injectionMW[unit.Bus] += outputMW[u]
	}
	network.Solve(injectionMW, nil, flowMW)
	worstMW, factors := make([]float64, len(flowMW)), make([]float64, len(flowMW))
	for lost := range s.Branches {
		if network.IsBridge(lost) {
			continue
		}
		if err := network.OutageFactors(lost, factors); err != nil {
			return nil, err
		}
		for l, factor := range factors {
			worstMW[l] = max(worstMW[l], math.Abs(flowMW[l]+factor*flowMW[lost]))
		}
	}
	return worstMW, nil
}

func (s *synthetic) mostOverloaded(flowMW []float64, count int) []int {
	return sortedBy(len(flowMW), func(l int) float64 { return s.Branches[l].RatingMW - flowMW[l] })[:count]
}

func (s *synthetic) tables(doubled []int) *grid.Data {
	data := &grid.Data{Name: "Synthetic lattice", BaseMVA: s.BaseMVA}
	table := func(name string, columns []string, count int, row func(int) []any) {
		t := grid.Table{Name: name, Columns: columns, Rows: make([]grid.Row, count)}
		for i := range t.Rows {
			for _, cell := range row(i) {
				t.Rows[i].Cells = append(t.Rows[i].Cells, fmt.Sprint(cell))
			}
		}
		data.Tables = append(data.Tables, t)
	}
	branch := func(prefix string, l int) []any {
		b := s.Branches[l]
		return []any{prefix + strconv.Itoa(l), b.From, b.To, b.ReactancePU, b.RatingMW}
	}
	table("buses", []string{"id", "load_mw"}, len(s.Buses), func(bus int) []any { return []any{bus, s.Buses[bus].LoadMW} })
	table("branches", []string{"id", "from", "to", "x_pu", "rating_mw"}, len(s.Branches), func(l int) []any { return branch("L", l) })
	table("candidate_branches", []string{"id", "from", "to", "x_pu", "rating_mw", "annual_cost"}, len(doubled), func(k int) []any {
		return append(branch("twin-L", doubled[k]), math.Round(s.between(2, 8)*s.Branches[doubled[k]].RatingMW)*1000)
	})
	table("generators", []string{"id", "bus", "pmax_mw", "cost_per_mwh", "profile"}, len(s.Units), func(u int) []any {
		unit := s.Units[u]
		return []any{"G" + strconv.Itoa(u), unit.Bus, unit.MaxMW, math.Round(100*unit.Cost.PerMWh) / 100, map[bool]string{true: "wind"}[s.windy[u]]}
	})
	table("conditions", []string{"id", "hours", "load_scale", "wind"}, 4, func(i int) []any {
		return [][]any{{"peak", 500, 1, 0.6}, {"day", 3000, 0.85, 0.3}, {"windy", 2260, 0.7, 0.9}, {"night", 3000, 0.55, 0.4}}[i]
	})
	return data
}
