package main

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// solveRow times a solve, and the extensive form beside it where that is the target.
type solveRow struct {
	// method is sctep where it is left out.
	method, path string
	options      []string
	// objective is the known optimum, or 0 if there is none. gap is that of the solve, where it is not 1e-4.
	objective, gap float64
	// The targets; 0 is none.
	mostSeconds, mostMB, leastSpeedup float64
}

func (s solveRow) run(b *bench) (report, error) {
	s.gap = cmp.Or(s.gap, 1e-4)
	args := slices.Concat([]string{"solve", cmp.Or(s.method, "sctep"), filepath.Join(b.data, s.path), "--json"}, sets(s.options...), sets(fmt.Sprint("gap=", s.gap)))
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
	case s.objective != 0 && math.Abs(*r.Objective-s.objective) > s.gap*s.objective:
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
