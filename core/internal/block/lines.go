package block

import "slices"

// A line is an existing branch that no plan removes or, numbered after those, a whole corridor.

// weight is a multiple of a line's flow.
type weight struct {
	line   int
	factor float64
}

// lines is a state's network, in either form.
type lines interface {
	// sum writes a weighted sum of flows in the block's columns.
	sum(weights []weight) []quantity
	// flowsMW gives each line's flow in a solution.
	flowsMW(values []float64) []float64
}

func (a *angleState) sum(weights []weight) (terms []quantity) {
	for _, w := range weights {
		for _, flow := range a.byLine[w.line] {
			terms = append(terms, flow.times(w.factor))
		}
	}
	return terms
}

func (a *angleState) flowsMW(values []float64) []float64 {
	flowsMW := make([]float64, len(a.byLine))
	for line, flows := range a.byLine {
		for _, flow := range flows {
			flowsMW[line] += flow.at(values)
		}
	}
	return flowsMW
}

func (f *factorState) flowsMW(values []float64) []float64 {
	s := f.model.system
	f.solveFlows(values)
	flowsMW := make([]float64, len(s.Case.Branches)+len(s.corridors))
	copy(flowsMW, f.model.work.flowMW[:len(s.Case.Branches)])
	for i := range f.hulls {
		h := &f.hulls[i]
		flowsMW[len(s.Case.Branches)+h.index] = float64(h.inBase)*f.circuitMW(h, values) + h.beyond.at(values)
	}
	return flowsMW
}

// sum needs one solve for all the branches that have a reactance, since the matrix is symmetric.
func (f *factorState) sum(weights []weight) (terms []quantity) {
	s, nothing := f.model.system, make([]float64, f.columns)
	atRestMW, perBus, fixedMW := f.flowsMW(nothing), make([]float64, len(s.Case.Buses)), 0.0
	var ties []weight
	for _, w := range weights {
		fixedMW += w.factor * atRestMW[w.line]
		b, circuits := s.line(w.line), 1.0
		if k := w.line - len(s.Case.Branches); k >= 0 {
			i := slices.IndexFunc(f.hulls, func(h hull) bool { return h.index == k })
			if i < 0 {
				continue
			}
			circuits, terms = float64(f.hulls[i].inBase), append(terms, f.hulls[i].beyond.times(w.factor))
		}
		switch {
		case slices.Contains(f.state.lostBranches(), w.line):
		case b.ReactancePU == 0:
			ties = append(ties, w)
		default:
			perBus[b.From] += w.factor * circuits * s.mwPerRad(b)
			perBus[b.To] -= w.factor * circuits * s.mwPerRad(b)
		}
	}
	f.network.Angles(perBus, perBus)
	for _, w := range ties {
		f.network.ShiftFactors(w.line, f.model.work.perBus)
		for bus, factor := range f.model.work.perBus {
			perBus[bus] += w.factor * factor
		}
	}
	e := f.express(perBus, fixedMW, constant(0), nothing)
	for n, column := range e.index {
		terms = append(terms, quantity{column: int(column), factor: e.value[n]})
	}
	return append(terms, constant(e.constantMW))
}

// countColumns notes how long a solution must be to hold all that the state's flows depend on.
func (f *factorState) countColumns() {
	for _, i := range slices.Concat(f.supply.moving, f.transfers) {
		f.columns = max(f.columns, int(i.column)+1)
	}
	for _, sp := range f.supply.spreads {
		f.columns = max(f.columns, sp.column+1)
	}
}
