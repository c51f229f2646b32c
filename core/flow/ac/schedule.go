package ac

import "math"

const none = -1

// role tells which of a node's unknowns are fixed.
type role uint8

const (
	fixedAngle role = 1 << iota
	fixedVoltage
	deadNode = fixedAngle | fixedVoltage | 1<<iota
)

// schedule is the data of (3) to (5) for one state, in per unit and by node. It never changes once made.
type schedule struct {
	operation
	lost   loss
	parts  []part
	partOf []int32
	// roles are those with no regulator at a limit.
	roles []role
	// injection is p + jq, and share is α.
	injection []complex128
	share     []float64
	// unitShare is α by unit.
	unitShare  []float64
	regulators []regulator
}

// regulator is a node that holds its voltage, with the limits of all its units.
type regulator struct {
	bus                 int
	node                int32
	setPU, minPU, maxPU float64
	// swings marks a slack that holds its voltage whatever its limits.
	swings bool
}

// newSchedule switches off the islands that cutOff marks. It may be nil.
func (a *analysis) newSchedule(op operation, lost loss, of islands, cutOff []bool) *schedule {
	s := &schedule{operation: op, lost: lost}
	a.findParts(s, of)
	for i, off := range cutOff {
		s.parts[i].dead, s.parts[i].excused = off, off
	}
	a.markDead(s)
	a.inject(s)
	a.shareImbalance(s)
	a.regulate(s)
	return s
}

// runs reports whether a unit is in service in a part with supply.
func (n *network) runs(s *schedule, g int) bool {
	return !s.lost.hasUnit(g) && !n.partAt(s, n.c.Units[g].Bus).dead
}

func (a *analysis) inject(s *schedule) {
	s.injection, s.roles = make([]complex128, len(a.node)), make([]role, len(a.node))
	add := func(bus int, mw, mvar float64) { s.injection[a.node[bus]] += complex(mw/a.c.BaseMVA, mvar/a.c.BaseMVA) }
	for bus, load := range s.loadMVA {
		if p := a.partAt(s, bus); p.dead {
			s.roles[a.node[bus]] = deadNode
			p.UnservedMW += max(0, a.demandMW(s.operation, bus))
		} else {
			add(bus, -real(load), -imag(load))
		}
	}
	for g, u := range a.units {
		switch bus := a.c.Units[g].Bus; {
		case !a.runs(s, g):
		case u.holds:
			add(bus, s.unitMW[g], 0)
		default:
			add(bus, s.unitMW[g], u.fixedMvar)
		}
	}
	for h, link := range a.c.Links {
		if a.carries(s, h) {
			add(link.From, -s.linkMW[h], a.linkMvar[h][0])
			add(link.To, s.linkMW[h], a.linkMvar[h][1])
		}
	}
}

// shareImbalance sets α. Where no unit can take a share, the slack bus takes all.
func (a *analysis) shareImbalance(s *schedule) {
	s.share, s.unitShare = make([]float64, len(a.node)), make([]float64, len(a.units))
	totalMW := make([]float64, len(s.parts))
	for g := range a.units {
		s.unitShare[g] = a.weightMW(s, g)
		totalMW[s.partOf[a.node[a.c.Units[g].Bus]]] += s.unitShare[g]
	}
	for g, weightMW := range s.unitShare {
		if node := a.node[a.c.Units[g].Bus]; weightMW > 0 {
			s.unitShare[g] /= totalMW[s.partOf[node]]
			s.share[node] += s.unitShare[g]
		}
	}
	for i, p := range s.parts {
		if totalMW[i] == 0 {
			s.share[a.node[p.Slack]] = 1
		}
	}
}

// weightMW is the maximum of a unit that takes a share of its island's imbalance, and otherwise 0.
func (a *analysis) weightMW(s *schedule, g int) float64 {
	if bus := a.c.Units[g].Bus; !a.runs(s, g) || !a.shared && bus != a.partAt(s, bus).Slack {
		return 0
	}
	return min(max(a.maxMW[g], 0), huge)
}

// regulate lists the regulators. The slack is one if it alone balances its island, or if no other is there.
func (a *analysis) regulate(s *schedule) {
	index, held := map[int]int{}, make([]bool, len(s.parts))
	at := func(bus int) *regulator {
		if node := a.node[bus]; s.roles[node]&fixedVoltage == 0 {
			s.roles[node] |= fixedVoltage
			index[bus], held[s.partOf[node]] = len(s.regulators), true
			s.regulators = append(s.regulators, regulator{bus: bus, node: node, setPU: a.buses[bus].setPU})
		}
		return &s.regulators[index[bus]]
	}
	for g, u := range a.units {
		if u.holds && a.runs(s, g) {
			r := at(a.c.Units[g].Bus)
			r.minPU += u.minMvar / a.c.BaseMVA
			r.maxPU += u.maxMvar / a.c.BaseMVA
		}
	}
	for i, p := range s.parts {
		if s.roles[a.node[p.Slack]] |= fixedAngle; p.dead || a.shared && held[i] {
			continue
		}
		r := at(p.Slack)
		if r.swings = true; p.slackUnit == none && !p.hasReference {
			r.minPU, r.maxPU = math.Inf(-1), math.Inf(1) // a link's converter
		}
	}
}
