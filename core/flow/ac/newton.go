package ac

import (
	"math"
	"math/cmplx"

	"github.com/gridwright/gridwright/core/internal/sparse"
)

const (
	// mostSteps bounds one run of the iteration, and mostSetbacks the steps in it that reach no new least mismatch.
	mostSteps, mostSetbacks = 60, 6
	// A step is shortened so that no angle moves by more than mostTurnRad, and no voltage by more than mostStretch of itself.
	mostTurnRad, mostStretch = 1.0, 0.3
	// reuseGain is the factor by which a step must cut the mismatch for the factors to be used again.
	reuseGain = 0.3
)

// solver is the state of an iteration, in per unit and by node.
type solver struct {
	*network
	*schedule
	y []complex128 // Y, less the lost branches

	voltage            []complex128
	magnitude, angle   []float64
	pickup             []float64 // λ, by part
	role               []role
	limit              []limit
	switched           bool         // a regulator has switched since the last step
	target, calculated []complex128 // the right and the left sides of (3) and (4), without λ

	factors *sparse.BlockFactors
	// step holds the mismatches before a solve, and the changes in θ and u after it.
	step []sparse.Pair
	// response is the step for a λ of 1 in every part. It is nil unless units share λ.
	response  []sparse.Pair
	responded bool // the response is that of the present factors
	// pickupStep is the mismatch of each slack's (3) before a solve, and the change in λ after it.
	pickupStep []float64
}

func (a *analysis) newSolver() *solver {
	size := len(a.node)
	s := &solver{
		network: a.network, y: make([]complex128, len(a.admittance)), factors: a.pattern.NewFactors(),
		voltage: make([]complex128, size), magnitude: make([]float64, size), angle: make([]float64, size),
		role: make([]role, size), limit: make([]limit, size),
		target: make([]complex128, size), calculated: make([]complex128, size), step: make([]sparse.Pair, size),
	}
	if a.shared {
		s.response = make([]sparse.Pair, size)
	}
	return s
}

// iterate reports whether the mismatch fell below the tolerance. With fresh, each step is Newton's own.
func (s *solver) iterate(tolerancePU float64, fresh bool) bool {
	least, previous, setbacks := math.Inf(1), math.Inf(1), 0
	for range mostSteps {
		worst := s.mismatch()
		if worst <= tolerancePU+s.roundingPU && !s.switched {
			return true
		}
		if !(worst < least) {
			setbacks++
		}
		if setbacks > mostSetbacks || !(worst < huge) {
			break
		}
		if fresh || worst > reuseGain*previous {
			s.factors.TouchAll()
		}
		least, previous, s.switched = min(least, worst), worst, false
		s.solveStep()
		s.advance()
		s.calculate()
	}
	return false
}

// calculate evaluates (2). One flat loop is quicker than one for each row, whose length the processor cannot foresee.
func (s *solver) calculate() {
	voltage, current := s.voltage, s.calculated[:len(s.voltage)]
	clear(current)
	rows, columns := s.row[:len(s.y)], s.column[:len(s.y)]
	for p, y := range s.y {
		current[rows[p]] += y * voltage[columns[p]]
	}
	for i, v := range voltage {
		current[i] = v * cmplx.Conj(current[i])
	}
}

// mismatch evaluates (3) to (5), and gives the largest error, or NaN.
func (s *solver) mismatch() (worst float64) {
	size, sum := len(s.calculated), 0.0
	target, share, partOf, role, step := s.target[:size], s.share[:size], s.partOf[:size], s.role[:size], s.step[:size]
	free := [...]float64{0: 1, fixedVoltage: 0}
	for i, power := range s.calculated {
		miss := target[i] - power
		p, q := real(miss)+share[i]*s.pickup[partOf[i]], imag(miss)*free[role[i]&fixedVoltage]
		step[i] = sparse.Pair{X: p, Y: q}
		square := p*p + q*q
		if sum += square; square > worst {
			worst = square
		}
	}
	worst = math.Sqrt(worst)
	for k := range s.regulators {
		if r := &s.regulators[k]; role[r.node]&fixedVoltage != 0 {
			step[r.node].Y = r.setPU/s.magnitude[r.node] - 1
			worst = max(worst, math.Abs(step[r.node].Y))
		}
	}
	return worst + 0*sum // a NaN fails every comparison, but shows in the sum
}

// jacobianRow writes (6).
func (s *solver) jacobianRow(i int32, row []sparse.Block) {
	columns := s.column[s.start[i]:s.start[i+1]]
	y, v := s.y[s.start[i]:][:len(columns)], s.voltage[i]
	for p, j := range columns {
		a := v * cmplx.Conj(y[p]*s.voltage[j])
		row[j] = sparse.Block{A: imag(a), B: real(a), C: -real(a), D: imag(a)}
	}
	own, p, q := &row[i], real(s.calculated[i]), imag(s.calculated[i])
	*own = sparse.Block{A: own.A - q, B: own.B + p, C: own.C + p, D: own.D + q}
	if s.role[i]&fixedAngle != 0 {
		for _, j := range columns {
			row[j].A, row[j].B = 0, 0
		}
		own.A = 1
	}
	if s.role[i]&fixedVoltage != 0 {
		for _, j := range columns {
			row[j].C, row[j].D = 0, 0
		}
		own.D = 1
	}
}

// solveStep keeps λ out of the factors, where its column would be dense: the slack's own (3) gives it afterwards.
func (s *solver) solveStep() {
	if s.factors.Refresh(s.jacobianRow) {
		s.responded = false
	}
	for k := range s.parts {
		slack := &s.step[s.node[s.parts[k].Slack]]
		s.pickupStep[k], slack.X = slack.X, 0
	}
	s.factors.Solve(s.step)
	s.respond()
	for k := range s.parts {
		slack := s.node[s.parts[k].Slack]
		s.pickupStep[k] = (s.powerChange(slack, s.step) - s.pickupStep[k]) / (s.share[slack] - s.powerChange(slack, s.response))
	}
	for i, response := range s.response {
		pickup := s.pickupStep[s.partOf[i]]
		s.step[i].X += pickup * response.X
		s.step[i].Y += pickup * response.Y
	}
}

// respond brings the response up to date with the factors and the shares.
func (s *solver) respond() {
	if s.response == nil || s.responded {
		return
	}
	for i, share := range s.share {
		if s.response[i] = (sparse.Pair{}); s.role[i]&fixedAngle == 0 {
			s.response[i].X = share
		}
	}
	s.factors.Solve(s.response)
	s.responded = true
}

// powerChange is what a step, which may be nil, adds to Re S at a node, by (6).
func (s *solver) powerChange(i int32, step []sparse.Pair) (change float64) {
	if step == nil {
		return 0
	}
	for p := s.start[i]; p < s.start[i+1]; p++ {
		j := s.column[p]
		a := s.voltage[i] * cmplx.Conj(s.y[p]*s.voltage[j])
		change += imag(a)*step[j].X + real(a)*step[j].Y
	}
	return change - imag(s.calculated[i])*step[i].X + real(s.calculated[i])*step[i].Y
}

// advance takes the step, or as much of it as is safe.
func (s *solver) advance() {
	excess := 1.0
	for _, d := range s.step {
		if math.Abs(d.X) > mostTurnRad || math.Abs(d.Y) > mostStretch {
			excess = max(excess, math.Abs(d.X)/mostTurnRad, math.Abs(d.Y)/mostStretch)
		}
	}
	length := 1 / excess
	voltage, magnitude, angle := s.voltage[:len(s.step)], s.magnitude[:len(s.step)], s.angle[:len(s.step)]
	for i, d := range s.step {
		turn, stretch := length*d.X, 1+length*d.Y
		// Most turns are so small that these terms of the series are exact, and much quicker.
		square := turn * turn
		sin, cos := turn*(1-square*(1.0/6-square*(1.0/120))), 1-square*(0.5-square*(1.0/24-square*(1.0/720)))
		if square > 4e-4 {
			sin, cos = math.Sincos(turn)
		}
		voltage[i] *= complex(stretch*cos, stretch*sin)
		magnitude[i] *= stretch
		angle[i] += turn
	}
	for k, change := range s.pickupStep {
		s.pickup[k] += length * change
	}
}
