package testcase

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Joined lists, in order, the buses that the chosen branches join to a bus. It is slow and plain, for oracles.
func Joined(c *grid.Case, bus int, chosen func(grid.Branch) bool) (buses []int) {
	reached := make([]bool, len(c.Buses))
	reached[bus] = true
	for range c.Buses {
		for _, b := range c.Branches {
			if (reached[b.From] || reached[b.To]) && chosen(b) {
				reached[b.From], reached[b.To] = true, true
			}
		}
	}
	for i := range reached {
		if reached[i] {
			buses = append(buses, i)
		}
	}
	return buses
}

// CutOff lists the buses of a planned network that a listed contingency cuts off under radial = skip, as the manual words it.
func CutOff(planned *grid.Case, lost []string) (buses []int) {
	existing := func(b grid.Branch) bool { return !b.Built }
	survives := func(b grid.Branch) bool { return !slices.Contains(lost, b.ID) }
	part := func(bus int) []int {
		return Joined(planned, bus, func(b grid.Branch) bool { return existing(b) && survives(b) })
	}
	anchor, fragment := make([]bool, len(planned.Buses)), make([]bool, len(planned.Buses))
	for bus := range planned.Buses {
		own, group := part(bus), Joined(planned, bus, existing)
		fragment[bus] = slices.ContainsFunc(group, func(other int) bool {
			rival := part(other)
			return len(rival) > len(own) || len(rival) == len(own) && rival[0] < own[0]
		})
		anchor[bus] = !fragment[bus] && len(own) < len(group)
	}
	for bus := range planned.Buses {
		island := Joined(planned, bus, survives)
		if slices.ContainsFunc(island, func(i int) bool { return fragment[i] }) && !slices.ContainsFunc(island, func(i int) bool { return anchor[i] }) {
			buses = append(buses, bus)
		}
	}
	return buses
}
