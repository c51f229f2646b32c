package main

import (
	"fmt"
	"math"
	"path/filepath"
)

// acRow times the AC flow after every branch outage on one core, as a whole process.
type acRow struct {
	path           string
	leastPerSecond float64
}

func init() {
	rows = append(rows,
		row{"ac-ieee118", acRow{"data/pglib/pglib_opf_case118_ieee.m", 2000}.run},
		row{"ac-pegase2869", acRow{"data/pglib/pglib_opf_case2869_pegase.m", 100}.run},
	)
}

func (a acRow) run(b *bench) (report, error) {
	e, err := median(append([]string{"flow", filepath.Join(b.data, a.path), "--ac", "--json"}, sets("outages=branches", "threads=1")...)...)
	if err != nil {
		return report{}, err
	}
	r, err := e.result()
	if err != nil {
		return report{}, err
	}
	if r.Status != "feasible" {
		return report{}, fmt.Errorf("the status is %s: the intact network was not solved", r.Status)
	}
	perSecond := math.Floor(r.Metrics["outages"] / e.seconds)
	return report{
		measured: fmt.Sprintf("%.3f s; %.0f outages, %.0f unsolved: %.0f a second", e.seconds, r.Metrics["outages"], r.Metrics["unsolved_states"], perSecond),
		target:   fmt.Sprintf("%g a second", a.leastPerSecond), met: perSecond >= a.leastPerSecond,
	}, nil
}
