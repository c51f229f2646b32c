// Package leastsq solves small dense least-squares problems with bounds:
//
//	min  ½ Σ r_i²      r_i = how far a_i·x + c_i lies outside [−band_i, band_i]
//	     K (x − x₀) = 0,   lower ≤ x ≤ upper
//
// It is the active-set method of Stark and Parker (Computational Statistics 10, 1995), on
// the columns that remain once K is eliminated. A column that is not in use may rest
// anywhere within its bounds, so a good start costs few steps, and rows can be added between solves.
//
// No answer rests on the pivoting. With the gradient g = Σ r_i a_i and d = g − Kᵀλ for any λ,
// convexity puts the objective within max Σ d_j (x_j − y_j), over all y in the bounds, of the least.
// Solve computes that gap afresh from the rows, and fails unless it is negligible.
package leastsq

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/vec"
)

const (
	// noise is the share of the largest factor below which a slope or a column counts as 0.
	noise = 1e-11
	// roundoff is a residual that counts as 0.
	roundoff = 1e-13
	// mostEntries is how often a column may enter while the objective stands still. It ends any cycle.
	mostEntries = 4
)

// Problem is a problem with its present point. It is not safe for concurrent use.
type Problem struct {
	// X is the present point, which always meets the bounds and K.
	X            []float64
	lower, upper []float64
	rows         []row
	tableau
	// free are the columns that the next step moves, besides the basic ones. They are independent on the active rows.
	free []int

	// Scratch.
	active       []*row
	slopes, step []float64
	matrix       []float64
}

type row struct {
	factors               []float64
	constant, band, value float64
	largest               float64 // of the factors' sizes
	// side is 1 or −1 while the row is pulled towards that edge of its band, and 0 while it is inside.
	side float64
}

func (r *row) residual() float64 { return r.value - r.side*r.band }

// place sets the side on which the value lies. A row with no band is always active.
func (r *row) place() {
	if r.side = 0; math.Abs(r.value) >= r.band {
		r.side = math.Copysign(1, r.value)
	}
}

// New starts from x, which must be within the bounds, and keeps its product with each row of kept. It takes over x and kept.
func New(x, lower, upper []float64, kept [][]float64) *Problem {
	p := &Problem{X: x, lower: lower, upper: upper, slopes: make([]float64, len(x)), step: make([]float64, len(x))}
	p.eliminate(kept, func(j int) float64 { return min(x[j]-lower[j], upper[j]-x[j]) })
	return p
}

// AddRow adds a row by its factors, which it keeps, and its value at the present point.
func (p *Problem) AddRow(factors []float64, value, band float64) {
	r := row{factors: factors, constant: value - vec.Dot(factors, p.X), band: band, value: value, largest: largest(factors)}
	r.place()
	p.rows = append(p.rows, r)
}

// FreeAll makes the first step move every column, which saves steps where few will end at a bound.
func (p *Problem) FreeAll() {
	p.free = p.free[:0]
	for j := range p.X {
		if p.lower[j] < p.upper[j] && !slices.Contains(p.basic, j) {
			p.free = append(p.free, j)
		}
	}
}

// Solve moves X to an optimum.
func (p *Problem) Solve(ctx context.Context) error {
	entries, least := make([]uint8, len(p.X)), math.Inf(1)
	for steps := 1; steps < 1000+100*(len(p.X)+len(p.rows)); steps++ {
		if steps%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if blocked := p.descend(); blocked || p.release() {
			continue
		}
		norm, scale := p.price()
		if norm < least*(1-roundoff) {
			least = norm
			clear(entries)
		}
		j := p.steepest(entries, (noise*norm+roundoff/10)*scale)
		if j < 0 {
			break
		}
		if entries[j]++; !slices.Contains(p.free, j) {
			p.free = append(p.free, j)
		}
	}
	return p.certify()
}

// release lets go of the rows that are being pulled outwards, and reports whether there were any.
func (p *Problem) release() (released bool) {
	for i := range p.rows {
		if r := &p.rows[i]; r.band > 0 && r.side*r.residual() < -roundoff {
			r.place()
			released = true
		}
	}
	return released
}

// price sets slopes to d, and gives the norm of the residuals and the largest factor of an active row.
func (p *Problem) price() (norm, scale float64) {
	clear(p.slopes)
	for i := range p.rows {
		if r := &p.rows[i]; r.side != 0 {
			vec.AddScaled(p.slopes, r.residual(), r.factors)
			norm += r.residual() * r.residual()
			scale = max(scale, r.largest)
		}
	}
	p.reduce(p.slopes)
	return math.Sqrt(norm), scale
}

// room is how far a column can move against its slope.
func (p *Problem) room(j int) float64 {
	if p.slopes[j] > 0 {
		return p.X[j] - p.lower[j]
	}
	return p.upper[j] - p.X[j]
}

// steepest is the column that lowers the objective fastest, or −1 if none has more than the least slope.
func (p *Problem) steepest(entries []uint8, least float64) int {
	best := -1
	for j, slope := range p.slopes {
		if math.Abs(slope) > least && p.room(j) > 0 && entries[j] < mostEntries {
			best, least = j, math.Abs(slope)
		}
	}
	return best
}

func (p *Problem) certify() error {
	const share, negligible = 1e-7, 1e-12
	for i := range p.rows {
		r := &p.rows[i]
		r.value = r.constant + vec.Dot(r.factors, p.X)
		r.place()
	}
	norm, scale := p.price()
	objective, gap := norm*norm/2, 0.0
	for j, slope := range p.slopes {
		if room := p.room(j); !math.IsInf(room, 1) || math.Abs(slope) > 10*noise*norm*scale {
			gap += math.Abs(slope) * room
		}
	}
	if gap = min(gap, objective); !(gap <= share*(norm+objective)+negligible) {
		return fmt.Errorf("a least-squares problem ended at %g, which may be %g above its least", objective, gap)
	}
	return nil
}
