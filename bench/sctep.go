package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// solveRow times a solve, and the extensive form beside it where that is the target.
type solveRow struct {
	path    string
	options []string
	// objective is the known optimum.
	objective float64
	// The targets; 0 is none.
	mostSeconds, mostMB, leastSpeedup float64
}

func init() {
	preventive := []string{"redispatch_mw=0", "voll=9000"}
	intact := []string{"outages=none"}
	rows = append(rows,
		row{"garver15", solveRow{path: "cases/garver15", objective: 180e6, leastSpeedup: 5}.run},
		row{"ieee24-intact", solveRow{path: "cases/ieee24", options: intact, objective: 152e6, leastSpeedup: 5}.run},
		row{"south46-redispatch", solveRow{path: "data/tep/classic-dc/south46_redispatch.m", options: intact, objective: 72870, leastSpeedup: 1}.run},
		row{"south46-fixed", solveRow{path: "data/tep/classic-dc/south46_fixed.m", options: intact, objective: 154420, leastSpeedup: 1}.run},
		row{"ieee118", solveRow{path: "cases/ieee118", options: preventive, objective: 579250244.77, leastSpeedup: 1000}.run},
		row{"goc500", solveRow{path: "cases/goc500", options: preventive, objective: 1617816275.65, mostSeconds: 4, mostMB: 1000}.run},
		row{"goc2000", solveRow{path: "cases/goc2000", options: preventive, objective: 5873370140.26, mostSeconds: 15, mostMB: 1000}.run},
		row{"ieee24", solveRow{path: "cases/ieee24", objective: 441e6}.run},
		row{"ieee300-scenarios", solveRow{path: "cases/ieee300-scenarios", options: preventive, objective: 3900982105}.run},
		row{"flow-pegase2869", allOutageFlows},
	)
}

func (s solveRow) run(b *bench) (report, error) {
	args := append([]string{"solve", "sctep", filepath.Join(b.data, s.path), "--json"}, sets(s.options...)...)
	auto, err := median(args...)
	if err == nil {
		err = s.confirm(auto)
	}
	if err != nil {
		return report{}, err
	}
	r, targets := report{measured: fmt.Sprintf("%.3f s", auto.seconds), met: true}, []string{}
	if s.mostSeconds > 0 {
		r.met, targets = auto.seconds <= s.mostSeconds, append(targets, fmt.Sprintf("%g s", s.mostSeconds))
	}
	if s.mostMB > 0 {
		mb, err := peakMB(args...)
		if err != nil {
			return r, err
		}
		r.measured += fmt.Sprintf(", %.0f MB", mb)
		r.met, targets = r.met && mb <= s.mostMB, append(targets, fmt.Sprintf("%g MB", s.mostMB))
	}
	if s.leastSpeedup > 0 {
		words, speedup, err := s.baseline(b, args, auto.seconds)
		if err != nil {
			return r, err
		}
		r.measured += "; " + words
		r.met, targets = r.met && speedup >= s.leastSpeedup, append(targets, fmt.Sprintf("%g×", s.leastSpeedup))
	}
	r.target = strings.Join(targets, ", ")
	return r, nil
}

// confirm makes sure that what was timed is the proven, checked, known optimum.
func (s solveRow) confirm(e execution) error {
	r, err := e.result()
	switch {
	case err != nil:
		return err
	case r.Status != "optimal" || r.Secure == nil || !*r.Secure:
		return fmt.Errorf("the status is %s, not a secure optimum", r.Status)
	case math.Abs(*r.Objective-s.objective) > 1e-4*s.objective:
		return fmt.Errorf("the objective is %.2f, not %.2f", *r.Objective, s.objective)
	}
	return nil
}

func (s solveRow) baseline(b *bench, args []string, autoSeconds float64) (words string, speedup float64, err error) {
	limitS := 120.0
	if b.slow {
		limitS = 1800
	}
	e, err := execute(nil, slices.Concat(args, sets("algorithm=extensive", fmt.Sprintf("time_limit_s=%g", limitS)))...)
	if err != nil {
		return "", 0, err
	}
	if e.seconds >= limitS {
		speedup = limitS / autoSeconds
		return fmt.Sprintf("extensive cut off at %g s: at least %.0f×", limitS, math.Floor(speedup)), speedup, nil
	}
	speedup = e.seconds / autoSeconds
	return fmt.Sprintf("extensive %.1f s: %.0f×", e.seconds, speedup), speedup, s.confirm(e)
}

// allOutageFlows applies the outages that split the network too.
func allOutageFlows(b *bench) (report, error) {
	path := filepath.Join(b.data, "data/pglib/pglib_opf_case2869_pegase.m")
	e, err := median(append([]string{"flow", path, "--json"}, sets("outages=branches", "radial=include")...)...)
	return report{fmt.Sprintf("%.3f s", e.seconds), "1 s", e.seconds <= 1}, err
}
