package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

func init() {
	rows = append(rows,
		row{"stochastic-ieee300", solveRow{method: "stochastic", path: "cases/ieee300-scenarios", objective: 3900982105, mostSeconds: 60}.run},
		row{"stochastic-scaling", scaling("stochastic")},
		row{"cvar-scaling", scaling("stochastic", "cvar_weight=0.5", "cvar_level=0.9")},
		row{"dro-scaling", scaling("dro", "radius=0.2")},
	)
}

// scaling solves ieee118 over ever more scenarios.
func scaling(method string, options ...string) func(*bench) (report, error) {
	return func(b *bench) (report, error) {
		const mostMB = 4000
		type cost struct{ scenarios, seconds, mb float64 }
		var costs []cost
		var words []string
		for _, count := range []int{10, 100, 1000} {
			path, err := b.withScenarios("cases/ieee118", count)
			if err != nil {
				return report{}, err
			}
			args := append([]string{"solve", method, path, "--json"}, sets(options...)...)
			e, err := median(args...)
			if err == nil {
				err = solveRow{}.confirm(e)
			}
			if err != nil {
				return report{}, err
			}
			mb, err := peakMB(args...)
			if err != nil {
				return report{}, err
			}
			costs, words = append(costs, cost{float64(count), e.seconds, mb}), append(words, fmt.Sprintf("%d: %.2f s, %.0f MB", count, e.seconds, mb))
		}
		largest := costs[len(costs)-1]
		r := report{strings.Join(words, "; "), fmt.Sprintf("at most linear, %d MB", mostMB), largest.mb <= mostMB}
		for i, c := range costs[1:] {
			factor := c.scenarios / costs[i].scenarios
			r.met = r.met && c.seconds <= factor*costs[i].seconds && c.mb <= factor*costs[i].mb
		}
		return r, nil
	}
}

// withScenarios copies a case, and gives it random scenarios of load and wind. A larger set begins with a smaller.
func (b *bench) withScenarios(source string, count int) (path string, err error) {
	if path, err = os.MkdirTemp(b.scratch, "scenarios"); err != nil {
		return "", err
	}
	if err := os.CopyFS(path, os.DirFS(filepath.Join(b.data, source))); err != nil {
		return "", err
	}
	random, text := rand.New(rand.NewPCG(1, 2)), []byte("id,scenario,hours,load_scale,wind_a,wind_b,wind_c\n")
	for s := range count {
		text = fmt.Appendf(text, "s%d,s%d,8760,%.4f,%.3f,%.3f,%.3f\n", s, s, 0.6+0.45*random.Float64(), random.Float64(), random.Float64(), random.Float64())
	}
	return path, os.WriteFile(filepath.Join(path, "conditions.csv"), text, 0o600)
}
