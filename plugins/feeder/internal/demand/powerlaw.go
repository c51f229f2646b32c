package demand

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// PowerLaw is the density (α − 1)/x_min × (x/x_min)^−α, for x ≥ x_min.
type PowerLaw struct{ Alpha, XMin float64 }

// Mean needs α > 2.
func (p PowerLaw) Mean() float64 { return p.XMin * (p.Alpha - 1) / (p.Alpha - 2) }

func (p PowerLaw) draw(random *rand.Rand) float64 {
	return p.XMin * math.Exp(random.ExpFloat64()/(p.Alpha-1))
}

// Fit is a power law for the highest values of a sample, by the method of Clauset, Shalizi and Newman (2009).
type Fit struct {
	Profile string
	PowerLaw
	// Tail counts the values from XMin up, and Distance is their Kolmogorov-Smirnov distance from the law.
	Values, Tail int
	Distance     float64
	// PValue is the share of samples from the law itself that fit worse. Below 0.1, the law is doubtful.
	PValue float64
	// AlphaError is the standard deviation of α over resamples.
	AlphaError float64
}

const (
	// leastTail is the fewest values that a law is fitted to.
	leastTail = 20
	// mostCutoffs is how many values are tried as x_min.
	mostCutoffs = 60
	resamples   = 200
)

// estimate takes, for each x_min, the α of greatest likelihood, 1 + n / Σ ln(x/x_min), and keeps the law of least distance.
// The values are positive. The distance is +Inf if they are too few, or all alike.
func estimate(values []float64) Fit {
	logs := make([]float64, len(values))
	for i, x := range values {
		logs[i] = math.Log(x)
	}
	slices.Sort(logs)
	best := Fit{Values: len(values), Distance: math.Inf(1)}
	for first := 0; first+leastTail <= len(logs); first += 1 + len(logs)/mostCutoffs {
		start, _ := slices.BinarySearch(logs, logs[first])
		tail, sum := logs[start:], 0.0
		for _, y := range tail {
			sum += y - tail[0]
		}
		n, distance := float64(len(tail)), 0.0
		for i := 0; i < len(tail) && distance < best.Distance; i++ {
			below := 1 - math.Exp((tail[0]-tail[i])*n/sum)
			distance = max(distance, below-float64(i)/n, float64(i+1)/n-below)
		}
		if distance < best.Distance { // never if it is NaN
			best.PowerLaw, best.Tail, best.Distance = PowerLaw{1 + n/sum, math.Exp(tail[0])}, len(tail), distance
		}
	}
	return best
}

// test adds the p-value and the error of α, both by bootstrap.
func (f *Fit) test(ctx context.Context, values []float64, random *rand.Rand) error {
	body := slices.Sorted(slices.Values(values))[:f.Values-f.Tail]
	synthetic, resampled := make([]float64, f.Values), make([]float64, f.Values)
	var worse, sum, squares, fitted float64
	for range resamples {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i := range values {
			resampled[i], synthetic[i] = values[random.IntN(f.Values)], f.draw(random)
			if k := random.IntN(f.Values); k < len(body) {
				synthetic[i] = body[k]
			}
		}
		if estimate(synthetic).Distance >= f.Distance {
			worse++
		}
		if alpha := estimate(resampled).Alpha; alpha > 0 {
			sum, squares, fitted = sum+alpha, squares+alpha*alpha, fitted+1
		}
	}
	f.PValue, f.AlphaError = worse/resamples, math.Sqrt(max(0, squares-sum*sum/fitted)/(fitted-1))
	return nil
}
