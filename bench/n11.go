package main

import (
	"fmt"
	"os"
	"path/filepath"
)

func init() {
	rows = append(rows,
		row{"n11-rts24", onRTS24("n11", "day", solveRow{gap: 1e-3, mostSeconds: 300})},
		row{"n11-ieee118", steadyRow{nil, false}.run},
		row{"n11-ieee118-voll", steadyRow{[]string{"voll=9000"}, true}.run},
	)
}

// steadyRow times the steady-state N-1-1 analysis of ieee118's N-1 plan, in both of its conditions.
type steadyRow struct {
	options []string
	// secure is the right verdict: with no price on load, the loss of a spur is not survived.
	secure bool
}

func (s steadyRow) run(b *bench) (report, error) {
	const mostSeconds = 10
	plan := filepath.Join(b.scratch, "n11-plan.csv")
	if err := os.WriteFile(plan, []byte("id,count\nnew-15-17,1\n"), 0o600); err != nil {
		return report{}, err
	}
	args := []string{"solve", "n11", filepath.Join(b.data, "cases", "ieee118"), "--plan", plan, "--json", "--set", "timing=steady"}
	e, err := median(append(args, sets(s.options...)...)...)
	if err != nil {
		return report{}, err
	}
	r, err := e.result()
	if err != nil {
		return report{}, err
	}
	if r.Secure == nil || *r.Secure != s.secure || r.Metrics["sequences"] == 0 {
		return report{}, fmt.Errorf("the status is %s after %g sequences, but secure should be %t", r.Status, r.Metrics["sequences"], s.secure)
	}
	return report{
		measured: fmt.Sprintf("%.2f s; %.0f sequences", e.seconds, r.Metrics["sequences"]),
		target:   fmt.Sprintf("%d s", mostSeconds), met: e.seconds <= mostSeconds,
	}, nil
}
