package pypsa

import (
	"fmt"

	"github.com/gridwright/gridwright/core/grid"
)

// tally gathers the warnings that many components draw, to show each once with a count.
type tally []tallyEntry

type tallyEntry struct {
	source        grid.Source
	noun, problem string
	first         string
	more          int
}

func (t *tally) add(source grid.Source, noun, name, problem string) {
	for i := range *t {
		if e := &(*t)[i]; e.noun == noun && e.problem == problem {
			e.more++
			return
		}
	}
	*t = append(*t, tallyEntry{source: source, noun: noun, problem: problem, first: name})
}

// lines read like: links.csv:2: link "DC" and 3 more: efficiency is not modelled.
func (t tally) lines() (lines []string) {
	for _, e := range t {
		who := fmt.Sprintf("%s %q", e.noun, e.first)
		if e.more > 0 {
			who += fmt.Sprintf(" and %d more", e.more)
		}
		lines = append(lines, grid.Fault{Source: e.source, Problem: who + ": " + e.problem}.Error())
	}
	return lines
}
