package block

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/linear"
)

const (
	noColumn = -1
	nowhere  = -1
)

// supply is what a state injects at the buses. States in which nothing moves share their parent's.
type supply struct {
	condition int
	outputs   []quantity  // by source
	demandMW  []float64   // by bus: load, less shedding that is already decided
	shed      []injection // the shedding that is not
	// The injections in full: fixedMW by bus, and the columns.
	fixedMW []float64
	moving  []injection
}

// quantity is a column, or a constant.
type quantity struct {
	column  int
	fixedMW float64
}

func (q quantity) at(values []float64) float64 {
	switch {
	case q.column == noColumn:
		return q.fixedMW
	case q.column < len(values):
		return values[q.column]
	}
	return 0
}

// injection puts a column's MW in at one bus, and takes it out at another or nowhere.
type injection struct{ column, in, out int32 }

func (i injection) addTo(perBus []float64, mw float64) {
	perBus[i.in] += mw
	if i.out != nowhere {
		perBus[i.out] -= mw
	}
}

func (m *Model) normalSupply(condition int) *supply {
	s := &supply{condition: condition, demandMW: m.system.loadsMW(condition)}
	for i := range m.system.sources {
		s.outputs = append(s.outputs, m.normalOutput(condition, i))
	}
	for bus, loadMW := range s.demandMW {
		if perMWh, allowed := m.system.Rules.ShedPrice(m.system.Case.Buses[bus]); allowed && loadMW > 0 {
			column := m.sink.column("shed", linear.Affine{}, linear.Constant(loadMW), m.share(condition)*perMWh, 0)
			s.shed = append(s.shed, injection{int32(column), int32(bus), nowhere})
		}
	}
	return m.system.gather(s)
}

func (s *System) loadsMW(condition int) []float64 {
	loadsMW := make([]float64, len(s.Case.Buses))
	for i, bus := range s.Case.Buses {
		loadsMW[i] = s.Case.Conditions[condition].LoadMW(bus)
	}
	return loadsMW
}

// gather fills in a supply's injections.
func (s *System) gather(from *supply) *supply {
	from.fixedMW = make([]float64, len(from.demandMW))
	for bus, demandMW := range from.demandMW {
		from.fixedMW[bus] = -demandMW
	}
	from.moving = make([]injection, 0, len(from.outputs)+len(from.shed))
	for i, q := range from.outputs {
		if at := s.sources[i].injection(q.column); q.column == noColumn {
			at.addTo(from.fixedMW, q.fixedMW)
		} else {
			from.moving = append(from.moving, at)
		}
	}
	from.moving = append(from.moving, from.shed...)
	return from
}

func (m *Model) on(condition, source int) linear.Affine {
	on := m.system.on(condition, source)
	if m.fixed != nil {
		return linear.Constant(on.At(m.fixed))
	}
	return on
}

// normalOutput adds (1), with its cost.
func (m *Model) normalOutput(condition, source int) quantity {
	minMW, maxMW := m.system.rangeMW(condition, source)
	on := m.on(condition, source)
	cost := m.system.runningCost(condition, source)
	perMWh, fixedPerH := cost.tangent(minMW)
	share := m.share(condition)
	if minMW == maxMW && on.IsConstant() {
		m.addConstantCost(on.Times(share * cost.perHour(minMW)))
		return quantity{noColumn, minMW * on.Constant}
	}
	m.addConstantCost(on.Times(share * fixedPerH))
	column := m.sink.column("output", on.Times(minMW), on.Times(maxMW), share*perMWh, 0)
	if cost.curved() && share > 0 {
		m.addCurve(&curve{cost: cost, output: column, on: on, minMW: minMW, maxMW: maxMW}, share)
	}
	return quantity{column: column}
}

func (m *Model) addConstantCost(cost linear.Affine) {
	if cost.IsConstant() {
		m.constantCost.Constant += cost.Constant
	} else {
		m.constantCost = m.constantCost.Plus(cost)
	}
}

// outageSupply is the supply after a loss. before is nil for an independent state.
func (m *Model) outageSupply(state *State, before *supply) *supply {
	s := &supply{condition: state.Condition}
	switch {
	case before == nil:
		s.demandMW = m.system.loadsMW(state.Condition)
	case before.condition == state.Condition:
		s.demandMW, s.shed = before.demandMW, before.shed
	default:
		s.demandMW, s.shed = m.normal[state.Condition].demandMW, m.normal[state.Condition].shed
	}
	s.outputs = make([]quantity, len(m.system.sources))
	for i := range s.outputs {
		if slices.Contains(state.sources, i) {
			s.outputs[i].column = noColumn
		} else {
			s.outputs[i] = m.redispatch(state, i, before)
		}
	}
	if state.MaxShedMW > 0 {
		m.furtherShed(state, s)
	} else if before != nil && before.condition == state.Condition && slices.Equal(s.outputs, before.outputs) {
		return before
	}
	return m.system.gather(s)
}

// redispatch adds (1) and (2) for a survivor.
func (m *Model) redispatch(state *State, source int, before *supply) quantity {
	minMW, maxMW := m.system.rangeMW(state.Condition, source)
	on := m.on(state.Condition, source)
	upMW := state.moveMW(&m.system.sources[source])
	sameHour := before == nil || before.condition == state.Condition
	if sameHour && upMW >= maxMW-min(minMW, 0) || before == nil {
		upMW = math.Inf(1)
	}
	downMW := upMW
	if state.MaxShedMW > 0 && m.system.sources[source].unit != nil {
		minMW, downMW = min(minMW, 0), math.Inf(1)
	}
	was := quantity{column: noColumn}
	if before != nil {
		was = before.outputs[source]
	}
	if downMW == 0 && sameHour {
		return was
	}
	lower, upper := on.Times(minMW), on.Times(maxMW)
	if was.column == noColumn && on.IsConstant() {
		// The limit on movement is then a bound, if the two ranges meet.
		if low, high := max(lower.Constant, was.fixedMW-downMW), min(upper.Constant, was.fixedMW+upMW); low == high {
			return quantity{noColumn, low}
		} else if low < high {
			return quantity{column: m.sink.column("output", linear.Constant(low), linear.Constant(high), 0, was.fixedMW)}
		}
	}
	column := m.sink.column("output", lower, upper, 0, was.at(m.values))
	if !math.IsInf(upMW, 1) {
		index, value := []int32{int32(column)}, []float64{1}
		if was.column != noColumn {
			index, value = append(index, int32(was.column)), append(value, -1)
		}
		m.sink.row("redispatch", linear.Constant(was.fixedMW-downMW), linear.Constant(was.fixedMW+upMW), index, value)
	}
	return quantity{column: column}
}

// furtherShed adds (3). No bus sheds more than it was served.
func (m *Model) furtherShed(state *State, s *supply) {
	earlier := map[int32][]int32{}
	for _, shed := range s.shed {
		earlier[shed.in] = append(earlier[shed.in], shed.column)
	}
	s.shed = slices.Clip(s.shed)
	var all []int32
	for bus, demandMW := range s.demandMW {
		perMWh, valued := m.system.Rules.ShedPrice(m.system.Case.Buses[bus])
		if demandMW <= 0 || state.ShedWeight > 0 && !valued {
			continue
		}
		perMWh *= state.ShedWeight
		column := m.sink.column("further_shed", linear.Affine{}, linear.Constant(demandMW), m.share(state.Condition)*perMWh, 0)
		if perMWh != 0 {
			m.pricedShed = append(m.pricedShed, pricedColumn{column, perMWh * m.system.Case.Conditions[state.Condition].Hours})
		}
		s.shed, all = append(s.shed, injection{int32(column), int32(bus), nowhere}), append(all, int32(column))
		if others := earlier[int32(bus)]; others != nil {
			m.sumAtMost("served_load", append(others, int32(column)), demandMW)
		}
	}
	if !math.IsInf(state.MaxShedMW, 1) {
		m.sumAtMost("shed_cap", all, state.MaxShedMW)
	}
}

func (m *Model) sumAtMost(name string, columns []int32, limitMW float64) {
	m.sink.row(name, linear.Affine{}, linear.Constant(limitMW), columns, slices.Repeat([]float64{1}, len(columns)))
}
