package sequence

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/n11/internal/linear"
)

var (
	zero      = linear.Affine{}
	one       = linear.Constant(1)
	unlimited = linear.Constant(math.Inf(1))
)

// schedule is the normal state of every hour, in a master's variables or in constants.
type schedule struct {
	// built is by the id of a candidate's circuit.
	built map[string]linear.Affine
	// slots are by hour and source, and shedMW by hour and bus.
	slots  [][]slot
	shedMW [][]linear.Affine
}

// slot is one source in one hour.
type slot struct {
	on, start, stop, outputMW linear.Affine
	// The rest follows from those: (2), (3) and y⁻.
	lowMW, highMW, upMW, downMW, beforeMW linear.Affine
}

func (sc *schedule) standing(id string) linear.Affine {
	if built, isCandidate := sc.built[id]; isCandidate {
		return built
	}
	return one
}

// wasOn is a source's commitment in the hour before, unless that is open.
func (s *system) wasOn(sc *schedule, t, g int) (on linear.Affine, known bool) {
	switch src := &s.sources[g]; {
	case s.hours[t].number > 1:
		return sc.slots[t-1][g].on, true
	case !s.hourly() || src.unit == nil || src.unit.InitialH == 0:
		return zero, false
	case src.unit.InitialH > 0:
		return sc.standing(src.id), true
	}
	return zero, true
}

// limit fills in what follows from a slot's commitment.
func (s *system) limit(sc *schedule, t, g int) {
	sl, u, h := &sc.slots[t][g], s.sources[g].unit, &s.hours[t]
	minMW, maxMW := s.rangeMW(t, g)
	sl.lowMW, sl.highMW, sl.upMW, sl.downMW = sl.on.Times(minMW), sl.on.Times(maxMW), unlimited, unlimited
	if wasOn, known := s.wasOn(sc, t, g); known {
		sl.stop = wasOn.Plus(sl.start).Plus(sl.on.Times(-1))
	}
	if u == nil || u.RampMWPerH == nil || !s.hourly() || h.number == 1 && u.InitialMW == nil {
		return
	}
	last := h
	if h.number > 1 {
		sl.beforeMW, last = sc.slots[t-1][g].outputMW, &s.hours[t-1]
		if *u.RampMWPerH >= s.swingMW(t, g) {
			return
		}
	} else {
		sl.beforeMW = sc.standing(u.ID).Times(*u.InitialMW)
	}
	running := sl.on.Plus(sl.start.Times(-1)).Times(*u.RampMWPerH)
	starting, stopping := sl.start.Times(h.SwitchMW(*u)), sl.stop.Times(last.SwitchMW(*u))
	sl.upMW, sl.downMW = running.Plus(starting), running.Plus(stopping)
	if u.MinMW < 0 { // a unit that takes power rises as it stops
		sl.upMW, sl.downMW = sl.upMW.Plus(stopping), sl.downMW.Plus(starting)
	}
}

// swingMW is the most that a unit's output could differ from the hour before, with no ramp.
func (s *system) swingMW(t, g int) float64 {
	minMW, maxMW := s.rangeMW(t, g)
	lastMinMW, lastMaxMW := s.rangeMW(t-1, g)
	return max(maxMW, lastMaxMW, 0) - min(minMW, lastMinMW, 0)
}

func (s *system) newSchedule() *schedule {
	sc := &schedule{built: map[string]linear.Affine{}}
	for range s.hours {
		sc.slots, sc.shedMW = append(sc.slots, make([]slot, len(s.sources))), append(sc.shedMW, make([]linear.Affine, len(s.c.Buses)))
	}
	return sc
}

// scheduleOf reads a dispatch. Under hourly timing, a unit that it leaves out is off.
func (s *system) scheduleOf(dispatch []grid.Dispatch) *schedule {
	sc := s.newSchedule()
	for t, h := range s.hours {
		for g, src := range s.sources {
			mw, listed := dispatch[h.index].OutputMW[src.id]
			sl := &sc.slots[t][g]
			if sl.outputMW = linear.Constant(mw); listed || !s.hourly() || src.unit == nil {
				sl.on = one
			}
			if wasOn, known := s.wasOn(sc, t, g); known && wasOn.Constant == 0 {
				sl.start = sl.on
			}
			s.limit(sc, t, g)
		}
		for i, bus := range s.c.Buses {
			sc.shedMW[t][i] = linear.Constant(dispatch[h.index].ShedMW[bus.ID])
		}
	}
	return sc
}

// dispatchAt undoes scheduleOf, at a point whose binaries are whole.
func (s *system) dispatchAt(sc *schedule, point []float64) []grid.Dispatch {
	dispatch := make([]grid.Dispatch, len(s.hours))
	for t, h := range s.hours {
		d := grid.Dispatch{Condition: h.ID, OutputMW: map[string]float64{}, ShedMW: map[string]float64{}}
		for g, src := range s.sources {
			if sl := &sc.slots[t][g]; sl.on.At(point) > 0.5 {
				minMW, maxMW := s.rangeMW(t, g)
				d.OutputMW[src.id] = min(max(sl.outputMW.At(point), minMW), maxMW)
			}
		}
		for i, bus := range s.c.Buses {
			if mw := sc.shedMW[t][i].At(point); mw > 0 {
				d.ShedMW[bus.ID] = mw
			}
		}
		dispatch[h.index] = d
	}
	return dispatch
}

// operation is a schedule in numbers, on the network that it builds. Commitments may be fractions.
type operation struct {
	*system
	network *flow.Network
	// present are the events that take something which stands.
	present []*event
	// rooms are by hour and source, as are outputMW and beforeMW. servedMW is by hour and bus.
	rooms                        [][]room
	outputMW, beforeMW, servedMW [][]float64
	// slackMW eases every limit and balance after a loss.
	slackMW float64
}

type room struct{ lowMW, highMW, upMW, downMW float64 }

// toleranceMW lies well above what the LPs leave, and below what the independent check lets pass.
const toleranceMW = 1e-5

func (s *system) operate(sc *schedule, point []float64) (_ *operation, err error) {
	op := &operation{system: s, slackMW: toleranceMW}
	stands := func(id string) bool { return sc.standing(id).At(point) > 0.5 }
	var unbuilt []int
	for l := range s.c.Branches {
		if !stands(s.c.Branches[l].ID) {
			unbuilt = append(unbuilt, l)
		}
	}
	for i := range s.events {
		if slices.ContainsFunc(s.events[i].ids, stands) {
			op.present = append(op.present, &s.events[i])
		}
	}
	for t, h := range s.hours {
		rooms, outputMW, beforeMW := make([]room, len(s.sources)), make([]float64, len(s.sources)), make([]float64, len(s.sources))
		for g := range rooms {
			sl := &sc.slots[t][g]
			rooms[g] = room{sl.lowMW.At(point), sl.highMW.At(point), sl.upMW.At(point), sl.downMW.At(point)}
			outputMW[g], beforeMW[g] = sl.outputMW.At(point), sl.beforeMW.At(point)
		}
		servedMW := slices.Clone(h.loadMW)
		for i := range servedMW {
			servedMW[i] -= sc.shedMW[t][i].At(point)
		}
		op.rooms, op.servedMW = append(op.rooms, rooms), append(op.servedMW, servedMW)
		op.outputMW, op.beforeMW = append(op.outputMW, outputMW), append(op.beforeMW, beforeMW)
	}
	op.network, err = flow.New(s.c, unbuilt...)
	return op, err
}
