package cascade

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Event is what starts a cascade.
type Event struct {
	// Name is a contingency's id, or the ids of a pair joined by "+".
	Name string
	// Lost are ids of the planned network.
	Lost []string
}

// event is an Event by index. Sources are the units, and then the links.
type event struct {
	Event
	branches, sources []int
}

// Events are the contingencies of kind cascade that lose anything of a planned network (see [grid.Case.With]).
// If the case lists no such contingency, they are all pairs of circuits that share a bus.
func Events(planned *grid.Case) (events []Event) {
	for _, e := range eventsOf(planned) {
		events = append(events, e.Event)
	}
	return events
}

func eventsOf(planned *grid.Case) []event {
	if slices.ContainsFunc(planned.Contingencies, func(k grid.Contingency) bool { return k.Cascade }) {
		return listed(planned)
	}
	return pairs(planned)
}

func pairs(planned *grid.Case) (events []event) {
	at := make([][]int, len(planned.Buses))
	for l, b := range planned.Branches {
		at[b.From], at[b.To] = append(at[b.From], l), append(at[b.To], l)
	}
	for l, b := range planned.Branches {
		neighbours := slices.Concat(at[b.From], at[b.To])
		slices.Sort(neighbours)
		for _, other := range slices.Compact(neighbours) {
			if otherID := planned.Branches[other].ID; other > l {
				events = append(events, event{Event: Event{b.ID + "+" + otherID, []string{b.ID, otherID}}, branches: []int{l, other}})
			}
		}
	}
	return events
}

func listed(planned *grid.Case) (events []event) {
	branches, sources := map[string]int{}, map[string]int{}
	for l, b := range planned.Branches {
		branches[b.ID] = l
	}
	for g, u := range planned.Units {
		sources[u.ID] = g
	}
	for h, link := range planned.Links {
		sources[link.ID] = len(planned.Units) + h
	}
	for _, k := range planned.Contingencies {
		e := event{Event: Event{Name: k.ID}}
		for _, id := range k.Elements {
			if slices.Contains(e.Lost, id) {
				continue
			}
			if l, isBranch := branches[id]; isBranch {
				e.branches, e.Lost = append(e.branches, l), append(e.Lost, id)
			} else if g, isSource := sources[id]; isSource {
				e.sources, e.Lost = append(e.sources, g), append(e.Lost, id)
			}
		}
		if k.Cascade && len(e.Lost) > 0 {
			events = append(events, e)
		}
	}
	return events
}
