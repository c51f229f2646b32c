package conformance

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/host/internal/settings"
)

// edgeLimit cuts short a run whose extreme option makes it long.
const edgeLimit = 5 * time.Second

// checkOptions tries the values at the edges of what the description allows. The host refuses all others itself.
func (s *subject) checkOptions(ctx context.Context) (string, error) {
	planned, err := s.planned()
	if err != nil {
		return "", err
	}
	var p problems
	tried := 0
	for _, spec := range s.description.Options {
		for _, value := range edges(spec) {
			if settings.Format(value) == settings.Format(spec.Default) || spec.Name == "threads" || spec.Name == "time_limit_s" {
				continue
			}
			tried++
			if _, err := s.try(ctx, trial{sample: planned[0].sample, set: option.Values{spec.Name: value}, limit: edgeLimit}); err != nil && !isRefusal(err) {
				p.addf("%s = %s: %v", spec.Name, settings.Format(value), err)
			}
		}
	}
	if tried == 0 {
		return "", skip("none has choices or limits")
	}
	return prose.Count(tried, "value", "values") + " at the edges", p.err()
}

func edges(spec option.Spec) (values []any) {
	add := func(value any) {
		if checked, err := spec.Check(value); err == nil {
			values = append(values, checked)
		}
	}
	for _, choice := range spec.Choices {
		add(choice)
	}
	for _, limit := range []*float64{spec.Min, spec.Max} {
		if limit != nil && !math.IsInf(*limit, 0) {
			add(*limit)
		}
	}
	add(true)
	add(false)
	return values
}

// checkBadInput takes a refusal or any result that passes the check, but no failure. Files that mean nothing may give no plan.
func (s *subject) checkBadInput(ctx context.Context) (string, error) {
	samples, err := s.badSamples()
	if err != nil {
		return "", err
	}
	var p problems
	for _, bad := range samples {
		switch r, err := s.try(ctx, trial{sample: bad}); {
		case isRefusal(err):
		case err != nil:
			p.addf("%s: %v\nBad input calls for a grid.Faults error or a status.", bad.name, err)
		case bad.c == nil && r.Status.HasPlan():
			p.addf("%s: it gave a plan", bad.name)
		}
	}
	return prose.Count(len(samples), "case", "cases"), p.err()
}

func (s *subject) badSamples() ([]sample, error) {
	if s.description.Input == method.InputGrid {
		return hopelessCases(), nil
	}
	extension := ""
	if own := s.Pack.Methods[s.Name].Cases; len(own) > 0 {
		extension = filepath.Ext(own[0])
	}
	folder, empty, junk := filepath.Join(s.scratch, "folder"), filepath.Join(s.scratch, "empty"+extension), filepath.Join(s.scratch, "junk"+extension)
	return []sample{{name: "an empty folder", path: folder}, {name: "an empty file", path: empty}, {name: "a file of junk", path: junk}},
		errors.Join(os.Mkdir(folder, 0o700), os.WriteFile(empty, nil, 0o600), os.WriteFile(junk, []byte("\x00\xff-1 junk,\"\n{[7\r"), 0o600))
}

// checkStopping uses a case that is too hard to finish at once, and the last that the method has solved.
func (s *subject) checkStopping(ctx context.Context) (string, error) {
	var samples []sample
	if s.description.Input == method.InputGrid {
		samples = append(samples, hardCase())
	}
	if len(s.solved) > 0 {
		samples = append(samples, s.solved[len(s.solved)-1].sample)
	}
	stopped := 0
	for _, c := range samples {
		for _, stop := range []struct {
			name string
			trial
		}{
			{"with no time at all", trial{sample: c, limit: time.Nanosecond}},
			{"with a limit of 0.3 s", trial{sample: c, limit: 300 * time.Millisecond}},
			{"interrupted", trial{sample: c, limit: time.Second, interrupt: true}},
		} {
			switch r, err := s.tryStop(ctx, stop.trial); {
			case isRefusal(err):
			case err != nil:
				return "", fmt.Errorf("%s, %s: %w", c.name, stop.name, err)
			case r.CutShort != "":
				return "", fmt.Errorf("%s, %s: %s", c.name, stop.name, r.CutShort)
			case r.timedOut:
				stopped++
			}
		}
	}
	if stopped == 0 {
		return "", skip("it took none of the cases")
	}
	return prose.Count(stopped, "run", "runs") + " cut short", nil
}

// tryStop gives a late method more chances, in which its second lasts as long as a second of a core takes on this machine.
func (s *subject) tryStop(ctx context.Context, t trial) (r solved, err error) {
	defer func() { s.executor.ExtraGrace = 0 }()
	for range 3 {
		if r, err = s.try(ctx, t); err != nil || r.CutShort == "" {
			break
		}
		s.executor.ExtraGrace = time.Duration(float64(time.Second) * (1/shareOfCore() - 1))
	}
	return r, err
}

// shareOfCore watches the clock for a moment: where that jumps, something else had the core.
func shareOfCore() float64 {
	const moment, jump, leastShare = 300 * time.Millisecond, time.Millisecond, 0.05
	var ran, elapsed time.Duration
	for start := time.Now(); elapsed < moment; {
		step := time.Since(start) - elapsed
		if elapsed += step; step < jump {
			ran += step
		}
	}
	return max(leastShare, ran.Seconds()/elapsed.Seconds())
}
