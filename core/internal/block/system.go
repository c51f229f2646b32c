package block

import (
	"math"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/linear"
)

// System is a case as the search indexes it. Once blocks are made from it, it is safe for concurrent use.
type System struct {
	Case  *grid.Case
	Rules grid.Rules
	// Ladders gives each candidate's master variables, which are numbered from 0:
	// the n-th is 1 if at least n circuits are built.
	Ladders [][]int

	builds    int // variables in all ladders
	corridors []corridor
	sources   []source
	elements  map[string]element
	running   map[[2]int]int // commitment variable by condition and source

	// mostOutputMW bounds any unit's output, and mostTransferMW all injections together, links included.
	mostOutputMW, mostTransferMW float64
	// mostStoredMW, under a stored dispatch, is the sum of all loads and of all sources' ranges.
	mostStoredMW float64
	sharing      []sharing // by condition
	// mostOverloadMW is 0 unless overloads are priced. negative is then set if a reactance is.
	mostOverloadMW float64
	negative       bool
	// lowEmergency is set if some branch may carry less after an outage than before.
	lowEmergency          bool
	normalMW, emergencyMW []float64 // limits of the existing branches
	neighbours            [][]neighbour
	envelopes             cache[*envelope]
}

// corridor is a candidate branch.
type corridor struct {
	grid.Branch
	candidate int
	built     []int
	mwPerRad  float64 // of one circuit
	shiftRad  float64
}

// source is whatever can be dispatched: a unit, one copy of a candidate unit, or a link.
type source struct {
	id     string
	unit   *grid.Unit
	link   *grid.Link
	built  linear.Affine
	moveMW float64
}

type elementKind int

const (
	existingBranch elementKind = iota
	corridorCircuit
	dispatched
)

type element struct {
	kind           elementKind
	index, circuit int
}

// NewSystem indexes a case.
func NewSystem(c *grid.Case, rules grid.Rules) (*System, error) {
	s := &System{Case: c, Rules: rules, running: map[[2]int]int{}}
	s.elements = make(map[string]element, len(c.Branches)+len(c.Units))
	s.neighbours = make([][]neighbour, len(c.Buses))
	for l := range c.Branches {
		b := &c.Branches[l]
		s.elements[b.ID] = element{kind: existingBranch, index: l}
		s.normalMW, s.emergencyMW = append(s.normalMW, normalLimitMW(b)), append(s.emergencyMW, emergencyLimitMW(b))
		s.lowEmergency = s.lowEmergency || emergencyLimitMW(b) < normalLimitMW(b)
		s.neighbours[b.From] = append(s.neighbours[b.From], neighbour{int32(b.To), int32(l)})
		s.neighbours[b.To] = append(s.neighbours[b.To], neighbour{int32(b.From), int32(l)})
	}
	for i := range c.Units {
		u := &c.Units[i]
		s.addSource(source{id: u.ID, unit: u, built: linear.Constant(1), moveMW: rules.MoveMW(u.RedispatchMW)})
	}
	for i := range c.Links {
		l := &c.Links[i]
		s.addSource(source{id: l.ID, link: l, built: linear.Constant(1), moveMW: rules.MoveMW(l.RedispatchMW)})
	}
	s.addCandidates()
	if s.stored() {
		s.boundStoredInjections()
	} else {
		s.boundInjections()
	}
	return s, s.boundOverloads()
}

func (s *System) addSource(src source) {
	s.elements[src.id] = element{kind: dispatched, index: len(s.sources)}
	s.sources = append(s.sources, src)
}

func (s *System) addCandidates() {
	for i, k := range s.Case.Candidates {
		ladder := make([]int, k.MaxCount)
		for n := range ladder {
			ladder[n] = s.builds
			s.builds++
			id := grid.CircuitID(k.ID, n+1)
			if k.Unit != nil {
				s.addSource(source{id: id, unit: k.Unit, built: linear.Variable(ladder[n]), moveMW: s.Rules.MoveMW(k.Unit.RedispatchMW)})
			} else {
				s.elements[id] = element{kind: corridorCircuit, index: len(s.corridors), circuit: n + 1}
			}
		}
		s.Ladders = append(s.Ladders, ladder)
		if b := k.Branch; b != nil && k.MaxCount > 0 {
			s.corridors = append(s.corridors, corridor{*b, i, ladder, s.mwPerRad(b), radians(b.ShiftDeg)})
			s.lowEmergency = s.lowEmergency || emergencyLimitMW(b) < normalLimitMW(b)
		}
	}
}

// boundInjections uses that no more can be injected than is withdrawn, nor the reverse.
func (s *System) boundInjections() {
	for _, condition := range s.Case.Conditions {
		var injectedMW, withdrawnMW, linkedMW float64
		for _, bus := range s.Case.Buses {
			loadMW := condition.LoadMW(bus)
			injectedMW, withdrawnMW = injectedMW+max(-loadMW, 0), withdrawnMW+max(loadMW, 0)
		}
		for _, src := range s.sources {
			if src.link != nil {
				linkedMW += src.link.RatingMW
				continue
			}
			minMW, maxMW := condition.RangeMW(*src.unit)
			injectedMW, withdrawnMW = injectedMW+max(maxMW, 0), withdrawnMW+max(-minMW, 0)
		}
		s.mostOutputMW = max(s.mostOutputMW, withdrawnMW)
		s.mostTransferMW = max(s.mostTransferMW, min(injectedMW, withdrawnMW)+linkedMW)
	}
}

// boundStoredInjections uses that in each island either all units are below their ceilings or all are above their floors.
func (s *System) boundStoredInjections() {
	for i, condition := range s.Case.Conditions {
		totalMW := 0.0
		for _, bus := range s.Case.Buses {
			totalMW += math.Abs(condition.LoadMW(bus))
		}
		for _, src := range s.sources {
			if src.unit != nil {
				p := s.setPoint(i, src.unit)
				totalMW += max(p.ceilingMW(), 0) - p.floorMW()
			}
		}
		s.mostStoredMW, s.sharing = max(s.mostStoredMW, totalMW), append(s.sharing, s.newSharing(i))
	}
	s.mostTransferMW = s.mostStoredMW
	for _, link := range s.Case.Links {
		minMW, maxMW := linkRangeMW(&link, s.Rules.MoveMW(link.RedispatchMW))
		if s.mostTransferMW += max(-minMW, maxMW); !math.IsInf(maxMW, 1) {
			s.mostStoredMW += maxMW - minMW
		}
	}
}

// Source is the index of a unit, a candidate unit's circuit or a link, and the expression that is 1 if it is built.
func (s *System) Source(id string) (index int, built linear.Affine, found bool) {
	e, found := s.elements[id]
	if !found || e.kind != dispatched {
		return 0, linear.Affine{}, false
	}
	return e.index, s.sources[e.index].built, true
}

// Commit lets a source run in a condition only if a master variable is 1.
func (s *System) Commit(condition, source, variable int) {
	s.running[[2]int{condition, source}] = variable
}

// Plan is what a master point builds.
func (s *System) Plan(point []float64) grid.Plan {
	builds := make([]grid.Build, len(s.Ladders))
	for i, ladder := range s.Ladders {
		builds[i].ID = s.Case.Candidates[i].ID
		for _, v := range ladder {
			builds[i].Count += int(math.Round(point[v]))
		}
	}
	return grid.NewPlan(builds...)
}

// on is 1 if a source runs in a condition.
func (s *System) on(condition, source int) linear.Affine {
	if v, committed := s.running[[2]int{condition, source}]; committed {
		return linear.Variable(v)
	}
	return s.sources[source].built
}

// outputRangeMW is a running source's range in the normal state. A unit's is always finite.
func (s *System) outputRangeMW(condition, source int) (minMW, maxMW float64) {
	src := &s.sources[source]
	if s.stored() {
		return s.storedRangeMW(condition, src)
	}
	if src.link != nil {
		return -src.link.RatingMW, src.link.RatingMW
	}
	minMW, maxMW = s.Case.Conditions[condition].RangeMW(*src.unit)
	return minMW, max(minMW, min(maxMW, s.mostOutputMW))
}

// injection is where a source's column enters the network.
func (src *source) injection(column int) injection {
	if src.link != nil {
		return injection{int32(column), int32(src.link.To), int32(src.link.From)}
	}
	return injection{int32(column), int32(src.unit.Bus), nowhere}
}

func (s *System) mwPerRad(b *grid.Branch) float64 { return s.Case.BaseMVA / (b.ReactancePU * b.Tap) }

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }
