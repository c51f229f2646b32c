package expand

import (
	"maps"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/block"
)

// addBuilds adds each year's variables, its budget and its project rules. What is built stays.
func (m *Model) addBuilds() {
	var investment []Term
	before := map[string][]int{}
	for _, st := range m.system.Stages {
		var annual []Term
		for i, k := range st.Case.Candidates {
			for n := range st.Ladders[i] {
				v, cost := m.AddBinary(grid.CircuitID(k.ID, n+1)), st.Rules.AnnualCost(k)
				annual, investment = append(annual, Term{v, cost}), append(investment, Term{v, st.Weight * cost})
				if earlier := before[k.ID]; earlier != nil {
					m.implies("stays built", earlier[n], int(v))
				}
			}
			before[k.ID] = st.Ladders[i]
		}
		if st.Rules.Budget != nil {
			m.AddRow(Row{Name: "budget", Terms: annual, Lower: math.Inf(-1), Upper: *st.Rules.Budget})
		}
		m.addKeeps(st)
		m.addProjectRules(st)
	}
	m.investment = affine(investment)
}

func (m *Model) implies(name string, premise, conclusion int) {
	if premise != conclusion {
		m.AddRow(Row{Name: name, Terms: []Term{{Var(premise), 1}, {Var(conclusion), -1}}, Lower: math.Inf(-1)})
	}
}

func (m *Model) addKeeps(st block.Stage) {
	for _, keep := range st.Keeps {
		kept := Term{m.AddBinary("kept"), 1}
		either := []Term{kept}
		for _, v := range keep.ReplacedBy {
			m.AddRow(Row{Name: "replaced", Terms: []Term{kept, {Var(v), 1}}, Lower: math.Inf(-1), Upper: 1})
			either = append(either, Term{Var(v), 1})
		}
		m.AddRow(Row{Name: "kept unless replaced", Terms: either, Lower: 1, Upper: math.Inf(1)})
	}
}

// addProjectRules asks only whether a count is at least 1, which is a ladder's first variable.
func (m *Model) addProjectRules(st block.Stage) {
	first, ofProject := map[string]int{}, map[string]int{}
	for i, k := range st.Case.Candidates {
		if k.MaxCount > 0 {
			first[k.ID], ofProject[k.Project] = st.Ladders[i][0], st.Ladders[i][0]
		}
	}
	groups := map[string][]Term{}
	for i, k := range st.Case.Candidates {
		own, possible := first[k.ID]
		if !possible {
			continue
		}
		for _, v := range st.Ladders[i][:k.MinCount] {
			m.AddRow(Row{Name: "min_count", Terms: []Term{{Var(v), 1}}, Lower: 1, Upper: math.Inf(1)})
		}
		for _, id := range k.Requires {
			if needed, known := first[id]; known {
				m.implies("requires", own, needed)
			}
		}
		if k.Project != "" {
			m.implies("project", own, ofProject[k.Project])
			m.implies("project", ofProject[k.Project], own)
			own = ofProject[k.Project]
		}
		for _, group := range k.Groups {
			if member := (Term{Var(own), 1}); !slices.Contains(groups[group], member) {
				groups[group] = append(groups[group], member)
			}
		}
	}
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		m.AddRow(Row{Name: "group " + group, Terms: groups[group], Lower: math.Inf(-1), Upper: 1})
	}
}
