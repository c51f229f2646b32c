package main

import "fmt"

func init() {
	for _, c := range []struct {
		name   string
		optima [5]float64 // by k, where they are known
	}{
		{"ieee30", [5]float64{1: 6472048.23, 2: 10292133.35}},
		{"ieee57", [5]float64{1: 308436771.52, 2: 339211771.52}},
	} {
		for k, target := range []solveRow{1: {}, 2: {mostSeconds: 3, leastSpeedup: 100}, 3: {mostSeconds: 20}, 4: {mostSeconds: 60, mostMB: 1000}} {
			if k > 0 {
				target.method, target.path, target.options = "ocs", "cases/"+c.name+"-nk", []string{fmt.Sprint("k=", k)}
				target.objective, target.gap = c.optima[k], 1e-3
				if c.name == "ieee57" {
					target.leastSpeedup = 0 // its extensive form is too large to build
				}
				rows = append(rows, row{fmt.Sprintf("ocs-%s-k%d", c.name, k), target.run})
			}
		}
	}
}
