package ac

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// operation is what the units, links and loads are asked to do. Its slices follow the case's.
type operation struct {
	unitMW, linkMW []float64
	// loadMVA is the load that is served, without the shunts.
	loadMVA []complex128
}

// operate gives the dispatch of a request, with changes that may be empty.
func (a *analysis) operate(changes grid.Dispatch) operation {
	c, condition := a.c, a.c.Conditions[a.Condition]
	outputMW := func(id string, storedMW float64) float64 {
		if mw, changed := changes.OutputMW[id]; changed {
			return mw
		}
		if a.Dispatch != nil {
			return a.Dispatch.OutputMW[id]
		}
		return storedMW
	}
	op := operation{make([]float64, len(c.Units)), make([]float64, len(c.Links)), make([]complex128, len(c.Buses))}
	for g := range c.Units {
		op.unitMW[g] = outputMW(c.Units[g].ID, c.Units[g].StoredMW)
	}
	for h, link := range c.Links {
		op.linkMW[h] = outputMW(link.ID, link.StoredMW)
	}
	for i, b := range c.Buses {
		shedMW, changed := changes.ShedMW[b.ID]
		if !changed && a.Dispatch != nil {
			shedMW = a.Dispatch.ShedMW[b.ID]
		}
		loadMW := condition.LoadMW(b) - b.ShuntMW
		loadMvar := condition.LoadMW(grid.Bus{LoadMW: a.buses[i].loadMvar, Profile: b.Profile})
		if shedMW > 0 && loadMW > 0 {
			loadMvar *= max(0, 1-shedMW/loadMW)
		}
		op.loadMVA[i] = complex(loadMW-shedMW, loadMvar)
	}
	return op
}

// demandMW is a bus's load as the DC model sees it.
func (a *analysis) demandMW(op operation, bus int) float64 {
	return real(op.loadMVA[bus]) + a.c.Buses[bus].ShuntMW
}

// loss is what an outage removes, as indices into the case.
type loss struct{ branches, links, units []int }

func (l loss) hasUnit(g int) bool { return slices.Contains(l.units, g) }
