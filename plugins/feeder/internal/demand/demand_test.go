package demand

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

func readHistory(t *testing.T, days int, peak func(u float64) float64) *Demand {
	t.Helper()
	folder, text, random := t.TempDir(), "day,peak,solar\n", rand.New(rand.NewPCG(1, 1))
	for day := range days {
		text += fmt.Sprintf("%d,%g,%g\n", day, peak(1-random.Float64()), float64(day%2)/2)
	}
	if err := os.WriteFile(filepath.Join(folder, site.HistoryFile), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	d, err := Read(t.Context(), folder, []site.Load{{KW: 100, SolarKW: 10}}, Sampling{Scenarios: 10, Samples: 10_000, LightLoad: 0.3}, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// The law is the one that the chapter fits. Its α has a standard error of (α − 1)/√n.
func TestAPowerLawIsRecovered(t *testing.T) {
	const alpha, xMin = 37.11, 1564
	d := readHistory(t, 400, func(u float64) float64 { return xMin * math.Pow(u, -1/(alpha-1)) })
	fit := d.Fits[0]
	if usual := (alpha - 1) / math.Sqrt(float64(fit.Tail)); math.Abs(fit.Alpha-alpha) > 3*usual || fit.AlphaError < usual/2 || fit.XMin < xMin || len(d.Warnings) > 0 {
		t.Errorf("got %+v, with warnings %v", fit, d.Warnings)
	}
	var total, mean, square, solar float64
	for _, s := range d.Scenarios {
		total, mean, square, solar = total+s.Probability, mean+s.Probability*s.Scales[0], square+s.Probability*s.Scales[0]*s.Scales[0], solar+s.Probability*s.Solar
	}
	// With a mean of 1, the variance is 1/((α − 1)(α − 3)). Clustering keeps most of it.
	kept := (square - mean*mean) * (fit.Alpha - 1) * (fit.Alpha - 3)
	if len(d.Scenarios) != 11 || math.Abs(total-1) > 1e-9 || math.Abs(mean-1) > 0.002 || math.Abs(solar-0.25) > 0.01 || kept < 0.8 || kept > 1.1 {
		t.Errorf("probability %g, mean %g, solar %g and %g of the variance, in %v", total, mean, solar, kept, d.Scenarios)
	}
}

func TestAnotherLawIsRejected(t *testing.T) {
	if d := readHistory(t, 400, func(u float64) float64 { return 1000 + 50*math.Floor(4*u) + u }); len(d.Warnings) != 1 {
		t.Errorf("got %+v with no warning", d.Fits)
	}
}
