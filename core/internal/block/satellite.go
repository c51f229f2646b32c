package block

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
	"github.com/gridwright/gridwright/core/internal/simplex"
)

// satellite is a priced state in an LP of its own. In one LP, tens of states that all shed
// make a kernel of a thousand rows; alone each has some ten, and the block holds only
//
//	θ ≥ α + β·z + γ·y
//
// for each, where θ is what it sheds, valued in MW of the cheapest load, and y is what ties it to the
// normal state: the shedding there, and the outputs whose redispatch is limited. The cuts hold in every plan.
type satellite struct {
	*Priced
	state *State
	// theta is the block's column, and perMWh the price of its MW before the state's weight.
	theta  int
	perMWh float64
	ties   []tie
	// at is the master point and then y, as last solved. shedMW, worthMW and bound belong to it.
	at              []float64
	shedMW, worthMW float64
	bound           linear.Affine
	// pending says that the block has not been given that bound.
	pending bool
}

// tie is one of y: a column of the block, its range, and the satellite's column that it bounds.
type tie struct {
	outer, inner int
	span         interval
	// worth is positive for shedding. The satellite's column is then all that the bus sheds, from y up.
	worth float64
}

// widestPrices is the ratio of the buses' prices from which one column would lose the cheap load in rounding.
const widestPrices = 1e3

// cheapestLoad is the least price of lost load, and whether a satellite can count in it.
func (p *Priced) cheapestLoad(normal *supply) (perMWh float64, usable bool) {
	perMWh, dearest := math.Inf(1), 0.0
	for _, shed := range normal.shed {
		price, _ := p.system.Rules.ShedPrice(p.system.Case.Buses[shed.in])
		perMWh, dearest = min(perMWh, price), max(dearest, price)
	}
	return perMWh, dearest > 0 && dearest <= widestPrices*perMWh
}

// newSatellite returns nil for a state that has to be in the block's own LP.
func (p *Priced) newSatellite(state *State) (*satellite, error) {
	normal := p.normal[state.Condition]
	if normal == nil || state.Parent != nil || state.void || state.ShedWeight == 0 || !math.IsInf(state.MaxShedMW, 1) ||
		p.fixed != nil || p.system.stored() || p.system.pricesOverloads() || p.share(state.Condition) == 0 {
		return nil, nil
	}
	perMWh, usable := p.cheapestLoad(normal)
	if !usable {
		return nil, nil
	}
	s := &satellite{Priced: &Priced{lp: simplex.New(p.open)}, state: state, perMWh: perMWh}
	s.Model = newModel(p.system, s.Priced, p.form)
	s.hours = p.system.hours(state.Condition)
	inMW := *state
	inMW.ShedWeight = 1 / perMWh
	if err := s.writeState(&inMW, s.tieOutputs(normal)); err != nil {
		return nil, err
	}
	s.tieShedding(normal, s.supplies[&inMW].shed)
	s.theta = p.lp.AddColumn(0, math.Inf(1), p.share(state.Condition)*state.ShedWeight*perMWh, 0)
	return s, nil
}

// tieOutputs gives the normal state as the satellite sees it: with no shedding, and a column for each output that matters.
func (s *satellite) tieOutputs(normal *supply) *supply {
	before := &supply{condition: normal.condition, demandMW: normal.demandMW, outputs: make([]quantity, len(normal.outputs))}
	for i, q := range normal.outputs {
		minMW, maxMW := s.system.outputRangeMW(normal.condition, i)
		switch {
		case q.isConstant():
			before.outputs[i] = q
		case s.state.moveMW(&s.system.sources[i]) < maxMW-min(minMW, 0):
			inner := s.variable("output_before", zero, zero).column
			before.outputs[i] = quantity{inner, q.factor, q.fixed}
			s.ties = append(s.ties, tie{outer: q.column, inner: inner, span: interval{min(minMW, 0), max(maxMW, 0)}})
		}
	}
	return before
}

// tieShedding takes the columns of the state's shedding, which are for the same buses as the normal state's, or none.
func (s *satellite) tieShedding(normal *supply, own []injection) {
	for n, shed := range own {
		perMWh, _ := s.system.Rules.ShedPrice(s.system.Case.Buses[shed.in])
		s.ties = append(s.ties, tie{int(normal.shed[n].column), int(shed.column), interval{0, normal.demandMW[shed.in]}, perMWh / s.perMWh})
	}
}

// bind makes the tied columns' bounds depend on y, which follows the master's variables.
func (s *satellite) bind(variables int) {
	s.at = slices.Repeat([]float64{math.NaN()}, variables+len(s.ties))
	for n, t := range s.ties {
		bounds := moving{index: t.inner, lower: linear.Variable(variables + n), upper: linear.Variable(variables + n)}
		if t.worth > 0 {
			bounds.upper = linear.Constant(t.span.high)
		}
		s.columns = append(s.columns, bounds)
	}
}

// follow solves the state at a master point and the block's solution, unless neither has moved.
func (s *satellite) follow(ctx context.Context, point, values []float64) (Price, error) {
	if s.at == nil {
		s.bind(len(point))
	}
	moved, y := !slices.Equal(s.at[:len(point)], point), s.at[len(point):]
	for n, t := range s.ties {
		moved = moved || !(math.Abs(y[n]-t.in(values)) <= noiseMW)
	}
	if !moved {
		return Price{Feasible: true}, nil
	}
	copy(s.at, point)
	for n, t := range s.ties {
		y[n] = t.in(values)
	}
	price, err := s.Price(ctx, s.at)
	if err != nil || !price.Feasible {
		s.at[0] = math.NaN()
		return price, err
	}
	s.shedMW, s.worthMW, s.pending = 0, 0, true
	var before linear.Affine
	for n, t := range s.ties {
		if t.worth > 0 {
			furtherMW := max(s.lp.Values()[t.inner]-y[n], 0)
			s.shedMW, s.worthMW = s.shedMW+furtherMW, s.worthMW+t.worth*furtherMW
			before.Terms = append(before.Terms, linear.Term{Var: len(point) + n, Factor: -t.worth})
		}
	}
	if s.bound = zero; s.worthMW > 0 {
		s.bound = s.strengthened(price.Cut.Times(1/s.hours).Plus(before), len(point))
	}
	return price, nil
}

func (t tie) in(values []float64) float64 { return min(max(values[t.outer], t.span.low), t.span.high) }

// strengthened uses that θ is never negative, so that no binary needs to take more off a cut than it can reach.
func (s *satellite) strengthened(cut linear.Affine, variables int) linear.Affine {
	reach := cut.Constant
	for _, t := range cut.Terms {
		span := interval{0, 1}
		if t.Var >= variables {
			span = s.ties[t.Var-variables].span
		}
		reach += span.times(t.Factor).high
	}
	for i, t := range cut.Terms {
		switch {
		case t.Var >= variables || !(reach > 0):
		case t.Factor < -reach:
			cut.Terms[i].Factor = -reach
		case t.Factor > reach:
			cut.Terms[i].Factor, cut.Constant = reach, cut.Constant+t.Factor-reach
		}
	}
	return cut
}

// cost is that of the last solution, for the year.
func (s *satellite) cost() float64 { return s.worthMW * s.perMWh * s.state.ShedWeight * s.hours }
