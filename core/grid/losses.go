package grid

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Losses are the options of the N-k criterion, which replaces the single outages of the [Rules]:
// after any j ≤ K losses at once, with free redispatch, at most Epsilon[j−1] of a condition's
// load is shed, beyond what the normal state sheds. The zero value is no such criterion.
type Losses struct {
	K       *int      `option:"k" min:"0" doc:"Survive any k losses at once, of the kinds that outages names, with free redispatch."`
	Epsilon []float64 `option:"epsilon" min:"0" max:"1" doc:"Share of a condition's load that may be shed after 1, 2, … losses. Default: [0, 0.05, 0.1, 0.2]."`
}

// defaultK applies where only epsilon is given.
const defaultK = 2

// IsSet reports whether the criterion is asked for.
func (l Losses) IsSet() bool { return l.K != nil || len(l.Epsilon) > 0 }

// Resolve is [Rules.Resolve] for the criterion and the rules together. Where the criterion is
// set, it has a K and at least so many shares, and the rules are those that go with it.
func (l Losses) Resolve(c *Case, r Rules) (_ Losses, _ Rules, warnings []string, err error) {
	if !l.IsSet() {
		r, warnings, err = r.Resolve(c)
		return Losses{}, r, warnings, err
	}
	if l.K = cmp.Or(l.K, new(defaultK)); len(l.Epsilon) == 0 {
		l.Epsilon = []float64{0, 0.05, 0.1, 0.2}
	}
	if faults := slices.Concat(l.faults(), r.lossFaults(), l.listFaults(c)); len(faults) > 0 {
		return l, r, nil, faults
	}
	r.Dispatch = cmp.Or(r.Dispatch, DispatchEconomic)
	if r, _, err = r.Resolve(c); err != nil {
		return l, r, nil, err
	}
	r.Radial = RadialInclude
	// Only the listed contingencies can leave a unit idle: they alone heed an element's own redispatch_mw.
	listed := r
	listed.Outages = OutagesNone
	_, warnings, err = listed.Resolve(c)
	return l, r, warnings, err
}

func (l Losses) faults() (faults Faults) {
	switch k := *l.K; {
	case k < 0:
		faults = append(faults, Fault{Problem: fmt.Sprintf("option k is %d", k), Remedy: "give 0 or more"})
	case k > len(l.Epsilon):
		faults = append(faults, Fault{
			Problem: fmt.Sprintf("option k is %d, but epsilon ends at %d", k, len(l.Epsilon)),
			Remedy:  "give epsilon a share for each number of losses from 1 to k, such as [0, 0.05] for k = 2",
		})
	}
	for j, share := range l.Epsilon {
		switch {
		case !(share >= 0 && share <= 1):
			faults = append(faults, Fault{Problem: fmt.Sprintf("option epsilon has %g", share), Remedy: "give shares of the load, from 0 to 1"})
		case j > 0 && share < l.Epsilon[j-1]:
			faults = append(faults, Fault{
				Problem: fmt.Sprintf("option epsilon falls from %g to %g", l.Epsilon[j-1], share),
				Remedy:  "allow more losses to shed at least as much as fewer",
			})
		}
	}
	return faults
}

// listFaults refuses a case whose lists have replaced its outages: it would pass for any k with no set tried.
func (l Losses) listFaults(c *Case) Faults {
	if *l.K <= 0 || !c.ListsItsOutages() {
		return nil
	}
	return Faults{{
		Problem: "no existing element is secured, as when a .con file replaces the outages, so none would be among the k losses",
		Remedy:  "take the .con file out of the case's files, or set secured on what can fail",
	}}
}

// lossFaults refuses the rules that contradict free redispatch within hard limits.
func (r Rules) lossFaults() (faults Faults) {
	if r.RedispatchMW != nil && !math.IsInf(*r.RedispatchMW, 1) {
		faults = append(faults, Fault{
			Problem: fmt.Sprintf("option redispatch_mw is %g, but redispatch after k losses is free", *r.RedispatchMW),
			Remedy:  "leave it out, or use --set redispatch_mw=inf",
		})
	}
	if r.Dispatch == DispatchStored {
		faults = append(faults, Fault{Problem: "option dispatch is stored, but redispatch after k losses is free", Remedy: "leave it out, or use --set dispatch=economic"})
	}
	if r.OverloadCost != nil {
		faults = append(faults, Fault{Problem: "option overload_cost is set, but limits after k losses are hard", Remedy: "leave it out, and allow shedding with epsilon"})
	}
	return faults
}
