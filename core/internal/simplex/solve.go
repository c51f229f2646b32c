package simplex

import (
	"cmp"
	"context"
	"math"
)

// Status is how a solve ended.
type Status int

const (
	// Optimal means that Values is feasible and its cost meets Bound.
	Optimal Status = iota
	// Infeasible means that the multipliers are a ray, and Bound is the positive margin by which they prove it.
	Infeasible
	// CutOff means that Bound has reached the cutoff.
	CutOff
	// unsettled means that the pivoting lost accuracy or ran out of steps.
	unsettled
)

// largestKernel is the size from which a sparse solver is faster than a dense inverse.
const largestKernel = 1500

// Solve optimises from the last basis. It may stop once the optimum is known to be at least cutoff.
func (p *LP) Solve(ctx context.Context, cutoff float64) (Status, error) {
	// Each failed attempt mends more: first the values, then the inverse, then the basis.
	const attempts = 6
	p.general.answered = false
	for attempt := 0; attempt < attempts && !p.general.takesAll; attempt++ {
		if attempt == 4 || attempt >= 2 && !p.invert() {
			p.forgetBasis()
		}
		if attempt > 0 {
			p.recomputeActivities()
			p.priceBasis()
			p.adoptDuals()
		}
		status, confirmed := p.attempt(ctx, cutoff, attempt)
		if err := ctx.Err(); err != nil {
			return unsettled, err
		}
		if confirmed {
			return status, nil
		}
		if status == CutOff {
			cutoff = math.Inf(1)
		}
		p.general.takesAll = len(p.basic) > largestKernel
	}
	return p.solveInGeneral(ctx)
}

// attempt pivots and confirms, and again for as long as only resting columns stand in the way of the proof.
func (p *LP) attempt(ctx context.Context, cutoff float64, number int) (status Status, confirmed bool) {
	for {
		p.placeNonbasic()
		status = p.iterate(ctx, cutoff, 1000+20*(len(p.cost)+len(p.byRow)))
		if confirmed = p.confirm(status, cutoff, number); confirmed || status == unsettled || !p.wakeUseful() {
			return status, confirmed
		}
		p.priceBasis()
		p.adoptDuals()
	}
}

// iterate pivots until no bound is broken. Its answer is still to be confirmed.
func (p *LP) iterate(ctx context.Context, cutoff float64, mostPivots int) Status {
	stalled, perturbed := 0, false
	for pivots := range mostPivots {
		if p.objective >= cutoff {
			return CutOff
		}
		leaving, target, found := p.mostInfeasible()
		if !found {
			return Optimal
		}
		if len(p.basic) > largestKernel || pivots%32 == 31 && ctx.Err() != nil {
			break
		}
		shortfall := target - p.family(leaving).value[leaving.index]
		p.pivotRow(leaving)
		entering, found := p.ratioTest(shortfall)
		if !found {
			p.scratch.stuck, p.scratch.stuckSign = leaving, math.Copysign(1, shortfall)
			return Infeasible
		}
		dualStep, accurate := p.pivot(leaving, entering, target)
		if !accurate {
			if !p.invert() {
				break
			}
			p.restoreBindingRows()
			continue
		}
		if dualStep != 0 {
			stalled = 0
			continue
		}
		if stalled++; stalled > 40 && !perturbed || stalled > 200 {
			stalled, perturbed = 0, true
			p.perturb()
		}
	}
	return unsettled
}

// primalTolerance is how far a value may pass a bound.
func primalTolerance(bound float64) float64 { return 1e-7 + 1e-11*math.Abs(bound) }

// dualTolerance is how far a reduced cost may have the wrong sign.
func (p *LP) dualTolerance() float64 { return 1e-11 * cmp.Or(p.dualScale, 1) }

// placeNonbasic puts what is not basic on the bound that its dual asks for, then solves for the rest.
func (p *LP) placeNonbasic() {
	tolerance, columns := p.dualTolerance(), &p.columns
	for j, value := range columns.value {
		if columns.slot[j] >= 0 || p.resting.is[j] {
			continue
		}
		if placed := columns.place(int32(j), value, tolerance); placed != value {
			p.moveColumn(int32(j), placed-value)
			columns.value[j] = placed
		}
	}
	for t, i := range p.binding {
		p.held[t] = p.rows.place(i, p.held[t], tolerance)
	}
	p.restoreBindingRows()
	for j := range columns.weight {
		columns.weight[j] = 1
	}
	for i := range p.rows.weight {
		p.rows.weight[i] = 1
	}
}

func (v *variables) place(i int32, value, tolerance float64) float64 {
	lower, upper := v.lower[i], v.upper[i]
	switch dual := v.dual[i]; {
	case dual > tolerance && lower > -math.MaxFloat64:
		return lower
	case dual < -tolerance && upper < math.MaxFloat64:
		return upper
	case math.Abs(dual) > tolerance:
		v.dual[i] = 0 // a shift of its cost, which the proof does not share
	}
	if value < lower {
		return lower
	}
	if value > upper {
		return upper
	}
	return value
}

func (p *LP) moveColumn(j int32, amount float64) {
	p.columns.value[j] += amount
	p.objective += p.cost[j] * amount
	p.byColumn[j].AddTo(p.rows.value, amount)
}

// restoreBindingRows moves the basic columns so that each binding row is where it is held.
func (p *LP) restoreBindingRows() {
	w := &p.scratch
	w.change, w.direction = zeroed(w.change, len(p.basic)), zeroed(w.direction, len(p.basic))
	off := false
	for t, i := range p.binding {
		if residual := p.held[t] - p.rows.value[i]; math.Abs(residual) > 1e-12 {
			w.change[t], off = residual, true
		}
	}
	if !off {
		return
	}
	p.throughKernel(w.direction, w.change)
	for s, amount := range w.direction {
		if amount != 0 {
			p.moveColumn(p.basic[s], amount)
		}
	}
}

func (p *LP) recomputeActivities() {
	clear(p.rows.value)
	p.objective = 0
	for j, value := range p.columns.value {
		if value != 0 {
			p.byColumn[j].AddTo(p.rows.value, value)
			p.objective += p.cost[j] * value
		}
	}
}

// perturb breaks a stall by giving each dual of zero a small value of its own.
func (p *LP) perturb() {
	size := 1e3 * p.dualTolerance()
	if p.leastCost == 0 {
		size = 1
	}
	nudge := func(v *variables, i int32, value float64) {
		if math.Abs(v.dual[i]) > size {
			return
		}
		// Multiples of the golden ratio spread evenly and repeat from run to run.
		_, share := math.Modf(float64(int(i)+p.exchanges) * math.Phi)
		switch down, up := value-v.lower[i], v.upper[i]-value; {
		case down <= up && !math.IsInf(down, 0):
			v.dual[i] = size * (1 + share)
		case up < down:
			v.dual[i] = -size * (1 + share)
		}
	}
	for j, slot := range p.columns.slot {
		if slot < 0 {
			nudge(&p.columns, int32(j), p.columns.value[j])
		}
	}
	for t, i := range p.binding {
		nudge(&p.rows, i, p.held[t])
	}
	p.placeNonbasic()
}
