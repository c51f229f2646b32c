package psse

import (
	"fmt"

	"github.com/gridwright/gridwright/core/grid"
)

// tally gathers warnings, so that each is given once, at its first place and with a count.
type tally struct {
	order  []grid.Fault
	counts map[string]int
}

// count notes a problem. The value, which may be blank, is shown for the first place only.
func (t *tally) count(source grid.Source, value, problem string) {
	if t.counts == nil {
		t.counts = map[string]int{}
	}
	if t.counts[problem]++; t.counts[problem] == 1 {
		t.order = append(t.order, grid.Fault{Source: source, Value: value, Problem: problem})
	}
}

func (t *tally) lines() []string {
	var lines []string
	for _, first := range t.order {
		lines = append(lines, fmt.Sprintf("%s (%d in all)", first.Error(), t.counts[first.Problem]))
	}
	return lines
}
