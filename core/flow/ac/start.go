package ac

import (
	"math"
	"math/cmplx"
)

// The mismatch that a solution may leave at a bus, in per unit. Outages are many, and only their violations are shown.
const intactTolerancePU, outageTolerancePU = 1e-10, 1e-6

// load sets up a state with no regulator at a limit, and leaves the voltages and the factors alone.
func (s *solver) load(sched *schedule, lostBranches []int) {
	s.schedule, s.responded, s.switched = sched, false, false
	copy(s.y, s.admittance)
	for _, l := range lostBranches {
		s.stamp(s.y, l, -1)
	}
	copy(s.role, sched.roles)
	copy(s.target, sched.injection)
	clear(s.limit)
	s.pickup, s.pickupStep = make([]float64, len(sched.parts)), make([]float64, len(sched.parts))
}

// solveIntact tries each start boldly, then each with care, and last from the reactive limits.
func (a *analysis) solveIntact(s *solver, sched *schedule) bool {
	guesses := a.guesses(s, sched)
	for _, careful := range []bool{false, true} {
		for _, g := range guesses {
			s.startAt(sched, g)
			if s.iterate(roughPU, true) && s.solve(tactic{intactTolerancePU, !a.NoReactiveLimits, careful}) {
				return true
			}
		}
	}
	return !a.NoReactiveLimits && (s.solveFromLimits(sched, guesses[0], 1) || s.solveFromLimits(sched, guesses[0], -1))
}

// solveFromLimits starts with the regulators at one side. It serves where no reactive power could hold their set points.
func (s *solver) solveFromLimits(sched *schedule, g guess, side int8) bool {
	s.startAt(sched, g)
	s.startLimited(func(r *regulator) int8 {
		if s.role[r.node]&fixedAngle != 0 {
			return 0
		}
		return side
	})
	// With every limit passed, all that it finds is a runaway at absurd voltages.
	return s.solve(tactic{intactTolerancePU, true, true}) && len(s.breaches()) == 0
}

func (s *solver) startAt(sched *schedule, g guess) {
	s.load(sched, nil)
	for bus, node := range s.node {
		s.magnitude[node], s.angle[node] = g.magnitudePU[bus], g.angleRad[bus]
	}
	for _, r := range s.regulators {
		s.magnitude[r.node] = r.setPU
	}
	for i, role := range s.role {
		if role == deadNode {
			s.magnitude[i] = 0
		}
		s.voltage[i] = cmplx.Rect(s.magnitude[i], s.angle[i])
	}
	s.calculate()
	s.mismatch()
	for k, p := range s.parts {
		// The slack's mismatch says little of a start, since λ will take it up.
		if slack := s.node[p.Slack]; s.response == nil {
			s.pickup[k] = -s.step[slack].X
		}
	}
	s.factors.TouchAll()
}

// solveOutage starts from the intact solution. Should that fail, it frees every regulator and goes with care.
func (a *analysis) solveOutage(s *solver, sched *schedule, lostBranches []int) bool {
	t := tactic{tolerancePU: outageTolerancePU, limited: !a.NoReactiveLimits}
	s.startFrom(a.intact, sched, lostBranches)
	s.startLimited(func(r *regulator) int8 { return a.intact.limit[r.node].side })
	s.keepFactors(a.intact, lostBranches)
	if s.solve(t) {
		return true
	}
	t.careful = true
	s.startFrom(a.intact, sched, lostBranches)
	return s.solve(t)
}

func (s *solver) startFrom(intact *solver, sched *schedule, lostBranches []int) {
	s.load(sched, lostBranches)
	copy(s.voltage, intact.voltage)
	copy(s.magnitude, intact.magnitude)
	copy(s.angle, intact.angle)
	if len(s.parts) == len(intact.parts) {
		copy(s.pickup, intact.pickup)
	}
	if sched != intact.schedule {
		s.followSupply(intact)
	}
	s.calculate()
}

func (s *solver) followSupply(intact *solver) {
	for i, role := range s.role {
		switch {
		case role == deadNode:
			s.voltage[i], s.magnitude[i] = 0, 0
		case intact.role[i] == deadNode: // a link that is redispatched has woken it
			s.voltage[i], s.magnitude[i] = 1, 1
		}
	}
}

// startLimited puts regulators at the limits that are wanted and exist, in the parts where another holds the voltage.
func (s *solver) startLimited(wanted func(*regulator) int8) {
	sideOf := func(r *regulator) int8 {
		side := wanted(r)
		if _, target := s.equation(r, side); r.swings || cmplx.IsInf(target) {
			return 0
		}
		return side
	}
	held := make([]bool, len(s.parts))
	for k := range s.regulators {
		if r := &s.regulators[k]; sideOf(r) == 0 {
			held[s.partOf[r.node]] = true
		}
	}
	for k := range s.regulators {
		if r := &s.regulators[k]; held[s.partOf[r.node]] {
			s.limit[r.node].side = sideOf(r)
			s.role[r.node], s.target[r.node] = s.equation(r, sideOf(r))
		}
	}
}

// keepFactors takes the intact network's factors, but for the rows that the outage changes outright.
func (s *solver) keepFactors(intact *solver, lostBranches []int) {
	s.factors.Copy(intact.factors)
	for _, l := range lostBranches {
		from, to := s.ends(l)
		s.factors.Touch(from)
		s.factors.Touch(to)
	}
	for i, role := range s.role {
		if role != intact.role[i] {
			s.factors.Touch(int32(i))
		}
	}
}

// angleDeg is measured from the slack of the node's part.
func (s *solver) angleDeg(node int32) float64 {
	if s.role[node] == deadNode {
		return 0
	}
	return (s.angle[node] - s.angle[s.node[s.parts[s.partOf[node]].Slack]]) * 180 / math.Pi
}
