package main

import (
	"os"
	"path/filepath"
)

func init() {
	rows = append(rows,
		row{"risk-rts24", onRTS24Year(solveRow{mostSeconds: 10, leastSpeedup: 50})},
		row{"risk-rts24-probability", onRTS24Year(solveRow{options: []string{"weights=probability"}, mostSeconds: 10, leastSpeedup: 50})},
		row{"risk-rts24-redispatch", onRTS24Year(solveRow{options: []string{"weights=probability", "redispatch_mw=30"}, mostSeconds: 10})},
	)
}

// onRTS24Year runs risk on the case that the study script makes: 90 outages in each of 5 conditions.
func onRTS24Year(s solveRow) func(*bench) (report, error) {
	return func(b *bench) (report, error) {
		made := *b
		made.data = filepath.Join(b.scratch, "risk")
		_, err := execute(nil, "run", "scripts/studies/rts24_cases.lua", filepath.Join(b.data, "data/matpower/case24_ieee_rts.m"), "--out", made.data)
		if err != nil {
			return report{}, err
		}
		s.method, s.path = "risk", "year"
		defer os.RemoveAll(made.data)
		return s.run(&made)
	}
}
