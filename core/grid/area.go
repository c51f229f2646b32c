package grid

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/internal/suggest"
)

// Under is the case as the rules study it: an element or a candidate with no end in their
// area is neither monitored nor secured. Listed contingencies and interfaces stay. With no area it is c itself.
func (c *Case) Under(r Rules) *Case {
	if len(r.Area) == 0 {
		return c
	}
	in := make(area, len(c.Buses))
	for i, b := range c.Buses {
		in[i] = slices.Contains(r.Area, b.Region)
	}
	under := *c
	under.Branches = mapped(c.Branches, in.branch)
	under.Units = mapped(c.Units, in.unit)
	under.Links = mapped(c.Links, in.link)
	under.Candidates = mapped(c.Candidates, in.candidate)
	return &under
}

// area tells of each bus whether it is under study.
type area []bool

func (in area) branch(b Branch) Branch {
	if !in[b.From] && !in[b.To] {
		b.Monitored, b.Secured = false, false
	}
	return b
}

func (in area) unit(u Unit) Unit {
	u.Secured = u.Secured && in[u.Bus]
	return u
}

func (in area) link(h Link) Link {
	h.Secured = h.Secured && (in[h.From] || in[h.To])
	return h
}

func (in area) candidate(k Candidate) Candidate {
	if k.Branch != nil {
		k.Branch = new(in.branch(*k.Branch))
	}
	if k.Link != nil {
		k.Link = new(in.link(*k.Link))
	}
	if k.Unit != nil {
		k.Unit = new(in.unit(*k.Unit))
	}
	return k
}

func mapped[T any](items []T, change func(T) T) []T {
	changed := slices.Clone(items)
	for i, item := range changed {
		changed[i] = change(item)
	}
	return changed
}

func (r Rules) areaFaults(c *Case) (faults Faults) {
	if len(r.Area) == 0 {
		return nil
	}
	regions := c.regions()
	for _, name := range r.Area {
		if _, known := slices.BinarySearch(regions, name); !known {
			faults = append(faults, Fault{Problem: fmt.Sprintf("option area names %q, which is no bus's region", name), Remedy: regionRemedy(name, regions)})
		}
	}
	return faults
}

// regions lists, sorted, the regions that buses name.
func (c *Case) regions() (regions []string) {
	for _, b := range c.Buses {
		if b.Region != "" {
			regions = append(regions, b.Region)
		}
	}
	slices.Sort(regions)
	return slices.Compact(regions)
}

func regionRemedy(name string, regions []string) string {
	const mostListed = 20
	if len(regions) == 0 {
		return "give the buses a region, or leave the option out"
	}
	if len(name) <= longestName {
		if meant, isClose := suggest.Nearest(name, regions); isClose {
			return fmt.Sprintf("did you mean %q?", meant)
		}
	}
	if more := len(regions) - mostListed; more > 0 {
		return fmt.Sprintf("choose from %s and %d more", strings.Join(regions[:mostListed], ", "), more)
	}
	return "choose from " + strings.Join(regions, ", ")
}
