package conformance

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/core/prose"
)

// checkPlans lets a method refuse the kit's cases, which may lack what it needs, but not its own.
func (s *subject) checkPlans(ctx context.Context) (string, error) {
	own, err := s.ownSamples()
	if err != nil {
		return "", err
	}
	var standard []sample
	if s.description.Input == method.InputGrid {
		standard = smallCases()
	}
	var p problems
	var refusal error
	for i, c := range slices.Concat(standard, own) {
		switch r, err := s.try(ctx, trial{sample: c}); {
		case isRefusal(err) && i < len(standard):
			refusal = cmp.Or(refusal, err)
		case err != nil:
			p.addf("%s: %v", c.name, err)
		case c.c != nil && slices.Contains(r.NotChecked, "costs"):
			p.addf("%s: its plan has no Claim, so not even its investment is checked; give one, with ScopeOwn for a criterion of your own", c.name)
		default:
			s.solved = append(s.solved, r)
		}
	}
	if len(p) == 0 && !slices.ContainsFunc(s.solved, func(r solved) bool { return r.Status.HasPlan() }) {
		p.addf("no case gave a plan; list one that does under cases in plugin.toml")
		if refusal != nil {
			p.addf("it refused the kit's: %v", refusal)
		}
	}
	return prose.Count(len(s.solved), "case", "cases") + ", as far as the method's claims go", p.err()
}

func (s *subject) ownSamples() (samples []sample, err error) {
	for _, name := range s.Pack.Methods[s.Name].Cases {
		own := sample{name: name, path: filepath.Join(s.Pack.Folder, name)}
		if s.description.Input == method.InputGrid {
			if own.c, err = formats.Load(own.path); err != nil {
				return nil, err
			}
			own.path = ""
		}
		samples = append(samples, own)
	}
	return samples, nil
}

// checkFixedPlans gives each plan back, but for one that builds candidates of the method's own.
func (s *subject) checkFixedPlans(ctx context.Context) (string, error) {
	planned, err := s.planned()
	if err != nil {
		return "", err
	}
	var p problems
	tried := 0
	for _, found := range planned {
		if found.c == nil || found.c.CheckPlan(*found.Plan) != nil {
			continue
		}
		r, err := s.try(ctx, trial{sample: found.sample, plan: found.Plan})
		switch {
		case isRefusal(err):
			continue
		case err != nil:
			p.addf("%s: %v", found.name, err)
		case r.timedOut:
		case !r.Status.HasPlan():
			p.addf("%s: given the plan that it found, its status is %s", found.name, r.Status)
		case found.Bound != nil && isBelow(*r.Objective, *found.Bound):
			p.addf("%s: it prices the plan that it found at %.12g, below its bound of %.12g", found.name, *r.Objective, *found.Bound)
		}
		tried++
	}
	if tried == 0 {
		return "", skip("it takes none")
	}
	return prose.Count(tried, "plan", "plans") + " given back", p.err()
}

func (s *subject) checkRepeatability(ctx context.Context) (string, error) {
	planned, err := s.planned()
	if err != nil {
		return "", err
	}
	var p problems
	runs := 0
	// The first is the kit's case with tied optima, and the last the method's own, if it has any.
	for _, first := range slices.Compact([]solved{planned[0], planned[len(planned)-1]}) {
		for _, threads := range []int64{1, 2, 5} {
			t, how := trial{sample: first.sample}, "again"
			if s.hasOption("threads") {
				t.set, how = option.Values{"threads": threads}, fmt.Sprintf("with threads = %d", threads)
			}
			switch r, err := s.try(ctx, t); {
			case err != nil:
				p.addf("%s, %s: %v", first.name, how, err)
			case r.timedOut:
			case r.Status != first.Status || !r.Plan.Equal(*first.Plan) || isBelow(*r.Objective, *first.Objective) || isBelow(*first.Objective, *r.Objective):
				p.addf("%s gave %s, and %s it gave %s", first.name, answer(first), how, answer(r))
			}
			runs++
		}
	}
	return prose.Count(runs, "further run", "further runs"), p.err()
}

func answer(r solved) string {
	if !r.Status.HasPlan() {
		return string(r.Status)
	}
	return fmt.Sprintf("%v at %.12g (%s)", r.Plan.Builds(), *r.Objective, r.Status)
}

// isBelow allows for the rounding that the host allows for.
func isBelow(cost, other float64) bool { return cost < other-1e-6*math.Abs(other)-1e-3 }
