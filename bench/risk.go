package main

import (
	"os"
	"path/filepath"
)

func init() {
	rows = append(rows,
		row{"risk-rts24", onRTS24("risk", "year", solveRow{mostSeconds: 10, leastSpeedup: 50})},
		row{"risk-rts24-probability", onRTS24("risk", "year", solveRow{options: []string{"weights=probability"}, mostSeconds: 10, leastSpeedup: 50})},
		row{"risk-rts24-redispatch", onRTS24("risk", "year", solveRow{options: []string{"weights=probability", "redispatch_mw=30"}, mostSeconds: 10})},
	)
}

// onRTS24 runs a method on a case that the study script makes, with 90 outages: year has 5 conditions, and day 24 hours.
func onRTS24(method, name string, s solveRow) func(*bench) (report, error) {
	return func(b *bench) (report, error) {
		made := *b
		made.data = filepath.Join(b.scratch, "rts24")
		_, err := execute(nil, "run", "scripts/studies/rts24_cases.lua", filepath.Join(b.data, "data/matpower/case24_ieee_rts.m"), "--out", made.data)
		if err != nil {
			return report{}, err
		}
		s.method, s.path = method, name
		defer os.RemoveAll(made.data)
		return s.run(&made)
	}
}
