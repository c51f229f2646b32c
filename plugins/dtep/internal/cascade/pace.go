package cascade

import (
	"math"
	"slices"
)

// pacer speeds up one condition's rounds under a fixed plan. Plain rounds circle their limit, which a mix
// of the last few cures (Anderson acceleration), or creep in a straight line, which longer strides cure.
// A guess that leaves a much longer move than the round before it is taken back.
// Every decision rests on inner products over all ties, so all regions take the same.
type pacer struct {
	past []pace
	// products holds the inner products of the past moves.
	products [][]float64
	stride   float64
	guessed  bool
	// sinceChange counts the rounds with the present penalty.
	sinceChange, changes int
}

// pace is where a plain round led, and the move that took it there.
type pace struct {
	to   accord
	move []float64
}

const (
	// memory is how many rounds a mix looks back, and damping keeps its weights finite.
	memory, damping = 30, 1e-6
	// setback is the growth of a move's square from which a guess is taken back.
	setback = 4
	// creeping is the share of a move's square that a mix must leave for the strides to lengthen.
	creeping = 0.9
	// The penalty changes by penaltyFactor once one half of the move, squared, is imbalance times the other.
	// It rests for leastRest rounds between changes, and ever longer, so that it comes to an end.
	imbalance, penaltyFactor, leastRest = 25, 5.0, 5
)

// sums are the region's share of what [pacer.next] needs: the two halves of the move squared, then its products with the past moves.
func (p *pacer) sums(move []float64) []float64 {
	agreed, multipliers := move[:len(move)/2], move[len(move)/2:]
	sums := []float64{dot(agreed, agreed), dot(multipliers, multipliers)}
	for _, past := range p.past {
		sums = append(sums, dot(move, past.move))
	}
	return sums
}

// next gives the accord for the next round.
func (p *pacer) next(now pace, sums []float64) accord {
	size, last := sums[0]+sums[1], len(p.past)-1
	p.sinceChange++
	if p.guessed && size > setback*p.products[last][last] {
		back := p.past[last].to
		p.past, p.products, p.guessed, p.stride = nil, nil, false, p.stride/4
		return back
	}
	if factor := p.rebalance(sums[0], sums[1]); factor != 1 {
		*p = pacer{changes: p.changes + 1}
		now.to.penalty *= factor
		return now.to
	}
	p.remember(now, append(slices.Clone(sums[2:]), size))
	if p.guessed = len(p.past) > 1; !p.guessed {
		return now.to
	}
	weights, left := leastMix(p.products)
	if left > creeping*size {
		p.stride = min(max(2*p.stride, 1), 1e6)
	} else {
		p.stride = 0
	}
	n := len(now.to.agreed)
	guess := accord{make([]float64, n), make([]float64, n), now.to.penalty}
	for k, past := range p.past {
		for i := range n {
			guess.agreed[i] += weights[k] * (past.to.agreed[i] + p.stride*past.move[i])
			guess.multipliers[i] += weights[k] * (past.to.multipliers[i] + p.stride*guess.penalty*past.move[n+i])
		}
	}
	return guess
}

// rebalance is the factor on the penalty: up where the regions disagree and stand still, down where they agree and drift.
func (p *pacer) rebalance(drift, disagreement float64) float64 {
	switch {
	case p.sinceChange < leastRest+2*p.changes:
	case disagreement > imbalance*drift:
		return penaltyFactor
	case drift > imbalance*disagreement:
		return 1 / penaltyFactor
	}
	return 1
}

func (p *pacer) remember(now pace, products []float64) {
	for k := range p.products {
		p.products[k] = append(p.products[k], products[k])
	}
	p.past, p.products = append(p.past, now), append(p.products, products)
	if len(p.past) > memory {
		p.past, p.products = p.past[1:], p.products[1:]
		for k := range p.products {
			p.products[k] = p.products[k][1:]
		}
	}
}

// leastMix gives the weights, adding up to 1, of the shortest mix of vectors with the given inner products, and its length squared.
func leastMix(products [][]float64) (weights []float64, left float64) {
	n := len(products)
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = append(slices.Clone(products[i]), 1)
		rows[i][i] += damping*products[i][i] + math.SmallestNonzeroFloat32
	}
	// The matrix is positive definite, so elimination needs no pivoting.
	for i, pivot := range rows {
		for k, row := range rows {
			if factor := row[i] / pivot[i]; k != i {
				for j := i; j <= n; j++ {
					row[j] -= factor * pivot[j]
				}
			}
		}
	}
	total := 0.0
	for i, row := range rows {
		weights = append(weights, row[n]/row[i])
		total += weights[i]
	}
	for i := range weights {
		weights[i] /= total
	}
	return weights, 1 / total
}
