package sequence

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

// mostColumns keeps the whole model within a few gigabytes.
const mostColumns = 2_000_000

// writeSequences adds every state of every sequence to the master.
func (m *master) writeSequences(ctx context.Context) error {
	if m.states()*float64(len(m.sources)+2*len(m.c.Buses)+m.builds) > mostColumns {
		return grid.Faults{{
			Problem: fmt.Sprintf("the extensive form of this case has more than %d columns", mostColumns),
			Remedy:  "use algorithm = auto, which finds the same optimum, or narrow first_hour and second_hour",
		}}
	}
	for i := range m.events {
		first, waived := &m.events[i], zero
		for n, v := range m.waivers(first) {
			if n == 0 {
				waived = m.column("waived", 0, 1)
			}
			m.atMost("waived", waived, minus(one, linear.Variable(v)))
		}
		for t := range m.hours {
			if !m.hours[t].first {
				continue
			}
			if err := m.writeTree(ctx, first, t, waived); err != nil {
				return err
			}
		}
	}
	return nil
}

// states counts the states of all sequences, a few too many.
func (m *master) states() (count float64) {
	events := float64(len(m.events))
	for t, h := range m.hours {
		for later := t; h.first && later <= h.last; later++ {
			if count += events; later > t && m.hours[later].second {
				count += events * events * float64(h.last-later+1)
			}
		}
	}
	return count
}

func (m *master) writeTree(ctx context.Context, first *event, start int, waived linear.Affine) error {
	var beforeMW, baseMW []linear.Affine
	for _, sl := range m.slots[start] {
		beforeMW, baseMW = append(beforeMW, sl.beforeMW), append(baseMW, sl.outputMW)
	}
	trunk, err := m.writePath(ctx, m.after(first, nil), start, beforeMW, baseMW, waived)
	for at := 1; at < len(trunk) && err == nil; at++ {
		for i := 0; i < len(m.events) && err == nil; i++ {
			if second := &m.events[i]; m.hours[start+at].second && second.follows(first) {
				_, err = m.writePath(ctx, m.after(first, second), start+at, trunk[at-1], trunk[at], waived)
			}
		}
	}
	return err
}

// writePath adds the states from the hour of a loss to the end of its day, and gives their outputs.
func (m *master) writePath(ctx context.Context, lost losses, start int, beforeMW, baseMW []linear.Affine, waived linear.Affine) (path [][]linear.Affine, _ error) {
	for t := start; t <= m.hours[start].last; t++ {
		outputMW := make([]linear.Affine, len(m.sources))
		for g := range outputMW {
			if slices.Contains(lost.sources, g) {
				continue
			}
			sl, moveMW := m.slots[t][g], linear.Constant(m.sources[g].moveMW)
			drops := lost.drops(&m.sources[g])
			if minMW, _ := m.rangeMW(t, g); drops {
				sl.lowMW, sl.downMW = sl.on.Times(min(minMW, 0)), unlimited
			}
			outputMW[g] = m.bounded("output", sl.lowMW, sl.highMW)        // (2)
			m.atMost("ramp_up", minus(outputMW[g], beforeMW[g]), sl.upMW) // (3)
			m.atMost("ramp_down", minus(beforeMW[g], outputMW[g]), sl.downMW)
			if t == start { // (4)
				if m.atMost("redispatch_up", minus(outputMW[g], baseMW[g]), moveMW); !drops {
					m.atMost("redispatch_down", minus(baseMW[g], outputMW[g]), moveMW)
				}
			}
		}
		injectionMW := m.injections(t, outputMW)
		m.furtherShedding(t, injectionMW, lost.allowedMW(&m.hours[t])) // (6)
		if err := m.network(t, injectionMW, &lost, waived); err != nil {
			return nil, err
		}
		path, beforeMW = append(path, outputMW), outputMW
	}
	return path, ctx.Err()
}

func (m *master) furtherShedding(t int, injectionMW []linear.Affine, allowedMW float64) {
	if allowedMW == 0 {
		return
	}
	var totalMW linear.Affine
	for bus, loadMW := range m.hours[t].loadMW {
		if loadMW > 0 {
			shedMW := m.bounded("further_shed", zero, m.shedMW[t][bus].Times(-1).Shifted(loadMW))
			injectionMW[bus], totalMW = injectionMW[bus].Plus(shedMW), totalMW.Plus(shedMW)
		}
	}
	m.row("shed_cap", math.Inf(-1), allowedMW, totalMW)
}
