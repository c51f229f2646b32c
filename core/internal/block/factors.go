package block

import (
	"math"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/internal/linear"
)

// factorState is one state in the factor form.
type factorState struct {
	model    *Model
	state    *State
	supply   *supply
	network  *flow.Network
	envelope *envelope
	waiver   waiver
	limitsMW []float64 // of the existing branches

	hulls []hull
	// transfers are the columns that move power between buses outside the base network.
	transfers []injection
	// turns are the columns of the islands' angles, or noColumn. They hold radians times turnScale.
	turns      []int
	spurColumn int
	written    map[rowKey]bool
}

// turnScale brings an island's angle to about the size of a flow in MW.
const turnScale = 1000

type rowKind int8

const (
	limitRow rowKind = iota
	hullRow
	corridorLimitRow
	spurRow
)

type rowKey struct {
	kind         rowKind
	index, level int
	trigger      string
}

// workspace holds the flows of the state being separated, and the row being written.
type workspace struct {
	injectionMW, angleRad, flowMW []float64
	unitMW, perBus                []float64
	overloads                     []overload
}

func (b *Base) write(m *Model, state *State, s *supply) (lazyRows, error) {
	f := &factorState{model: m, state: state, supply: s, waiver: noWaiver, limitsMW: m.system.emergencyMW, written: map[rowKey]bool{}}
	if state == nil {
		f.limitsMW = m.system.normalMW
	}
	var err error
	if f.network, err = b.network(state, m.fixed == nil); err != nil {
		return nil, err
	}
	if m.work.flowMW == nil {
		buses := len(b.Planned.Buses)
		all := make([]float64, 4*buses+len(b.Planned.Branches))
		m.work = workspace{
			injectionMW: all[:buses], angleRad: all[buses : 2*buses], unitMW: all[2*buses : 3*buses],
			perBus: all[3*buses : 4*buses], flowMW: all[4*buses:],
		}
	}
	if m.fixed != nil {
		f.fixedCorridors(b)
	} else if applies, err := f.openCorridors(b); err != nil || !applies {
		return nil, err
	}
	f.islandBalance()
	return f, nil
}

// openCorridors adds the columns through which any plan can depart from the base.
func (f *factorState) openCorridors(b *Base) (applies bool, err error) {
	m, s := f.model, f.model.system
	if f.envelope, err = s.envelope(f.state); err != nil {
		return false, err
	}
	if f.waiver, err = s.waiver(f.state, f.envelope); err != nil || f.waiver.never {
		return false, err
	}
	if spur := f.waiver.spur; spur >= 0 {
		f.spurColumn = m.sink.column("spur_flow", linear.Constant(-f.waiver.spurMW), linear.Constant(f.waiver.spurMW), 0, 0)
		f.transfers = append(f.transfers, injection{int32(f.spurColumn), int32(s.Case.Branches[spur].To), int32(s.Case.Branches[spur].From)})
	}
	f.turns = make([]int, f.network.Islands())
	for i := range f.turns {
		f.turns[i] = noColumn
	}
	for k := range s.corridors {
		h := f.newHull(k, b.count[k])
		if h.most == 0 {
			continue
		}
		room := h.room(h.inBase)
		h.column = m.sink.column("corridor_flow", room.Times(-1), room, 0, 0)
		f.hulls = append(f.hulls, h)
		f.transfers = append(f.transfers, injection{int32(h.column), int32(h.To), int32(h.From)})
		if from, to := f.network.Island(h.From), f.network.Island(h.To); from != to {
			f.letTurn(from)
			f.letTurn(to)
		}
	}
	return true, nil
}

func (f *factorState) letTurn(island int) {
	if island > 0 && f.turns[island] == noColumn {
		f.turns[island] = f.model.sink.column("island_angle", noLowerBound, noUpperBound, 0, 0)
	}
}

// islandBalance adds (4).
func (f *factorState) islandBalance() {
	type balance struct {
		index   []int32
		value   []float64
		fixedMW float64
	}
	islands := make([]balance, f.network.Islands())
	for bus, mw := range f.supply.fixedMW {
		islands[f.network.Island(bus)].fixedMW += mw
	}
	for _, columns := range [][]injection{f.supply.moving, f.transfers} {
		for _, i := range columns {
			in := &islands[f.network.Island(int(i.in))]
			if i.out != nowhere {
				out := &islands[f.network.Island(int(i.out))]
				if out == in {
					continue
				}
				out.index, out.value = append(out.index, i.column), append(out.value, -1)
			}
			in.index, in.value = append(in.index, i.column), append(in.value, 1)
		}
	}
	for _, island := range islands {
		if len(island.index) > 0 || math.Abs(island.fixedMW) > toleranceMW {
			need := linear.Constant(-island.fixedMW)
			f.model.sink.row("power_balance", need, need, island.index, island.value)
		}
	}
}

// expression is a quantity of the state as a row: constantMW + Σ value·x[index].
type expression struct {
	index      []int32
	value      []float64
	constantMW float64
}

// roundingFactor is the size below which a shift factor is rounding error.
const roundingFactor = 1e-12

// express writes a quantity that has the given shift factors and is nowMW in the present solution.
// own is a column with a further factor of 1, or noColumn.
func (f *factorState) express(perBus []float64, own int, nowMW float64, values []float64) expression {
	size := len(f.supply.moving) + len(f.transfers) + 2
	e := expression{make([]int32, 0, size), make([]float64, 0, size), nowMW}
	for _, columns := range [][]injection{f.supply.moving, f.transfers} {
		for _, i := range columns {
			factor := perBus[i.in]
			if i.out != nowhere {
				factor -= perBus[i.out]
			}
			if int(i.column) == own {
				factor++
			}
			if math.Abs(factor) > roundingFactor {
				e.add(int(i.column), factor, values)
			}
		}
	}
	return e
}

// add puts in a term that the constant held until now.
func (e *expression) add(column int, factor float64, values []float64) {
	e.index, e.value = append(e.index, int32(column)), append(e.value, factor)
	e.constantMW -= factor * values[column]
}

// within adds |e| ≤ roomMW.
func (f *factorState) within(name string, key rowKey, e expression, roomMW linear.Affine) {
	f.written[key] = true
	f.model.sink.row(name, roomMW.Times(-1).Shifted(-e.constantMW), roomMW.Shifted(-e.constantMW), e.index, e.value)
}
