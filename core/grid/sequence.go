package grid

import (
	"cmp"
	"fmt"
	"slices"
)

// Values of [Timing.Kind].
const (
	TimingHourly = "hourly"
	TimingSteady = "steady"
)

// Timing says when two losses in a row strike.
type Timing struct {
	Kind       string `option:"timing" choices:"hourly,steady" doc:"Two losses in a row. hourly: conditions are consecutive hours, and units are committed. steady: in each condition alone, lose one, adjust, lose another."`
	FirstHour  []int  `option:"first_hour" min:"1" doc:"The hours, counted from 1, in which the first loss may strike. Default: all."`
	SecondHour []int  `option:"second_hour" min:"1" doc:"The hours in which the second loss may strike, if they are later than the first. Default: all."`
}

// Sequence holds the options of the N-1-1 criterion, which replaces the single outages of the [Rules]:
// a first loss sheds no load, and a later one at most the share Epsilon. The zero value is no such criterion.
type Sequence struct {
	Epsilon float64 `option:"epsilon" default:"0.05" min:"0" max:"1" doc:"Share of the load that may be shed after the second loss."`
	Timing
}

// IsSet reports whether the criterion is asked for. It is after [Sequence.Resolve].
func (t Timing) IsSet() bool { return t.Kind != "" }

// Days gives the conditions that follow each other hour by hour: those of one scenario and period, in the case's order.
// Under steady timing each stands alone.
func (t Timing) Days(c *Case) (days [][]int) {
	place := map[[2]string]int{}
	for i, condition := range c.Conditions {
		key := [2]string{condition.Scenario, condition.Period}
		day, known := place[key]
		if !known || t.Kind == TimingSteady {
			day, days = len(days), append(days, nil)
		}
		place[key], days[day] = day, append(days[day], i)
	}
	return days
}

// MayBeFirst reports whether a first loss may strike in an hour of a day, counted from 1.
func (t Timing) MayBeFirst(hour int) bool {
	return len(t.FirstHour) == 0 || slices.Contains(t.FirstHour, hour)
}

// MayBeSecond reports whether a second loss may strike in an hour, after some first one.
func (t Timing) MayBeSecond(hour int) bool {
	if t.Kind == TimingSteady {
		return true
	}
	earliest := 1
	if len(t.FirstHour) > 0 {
		earliest = slices.Min(t.FirstHour)
	}
	return hour > earliest && (len(t.SecondHour) == 0 || slices.Contains(t.SecondHour, hour))
}

// Resolve is [Rules.Resolve] for the criterion and the rules together. A timing that
// is left out becomes hourly, unless no condition follows another.
func (s Sequence) Resolve(c *Case, r Rules) (_ Sequence, _ Rules, warnings []string, err error) {
	if s.Kind == "" {
		if s.Kind = TimingHourly; len(s.Days(c)) == len(c.Conditions) {
			s.Kind = TimingSteady
		}
	}
	days := s.Days(c)
	byLength := func(a, b []int) int { return cmp.Compare(len(a), len(b)) }
	if faults := append(s.faults(len(slices.MaxFunc(days, byLength))), r.sequenceFaults()...); len(faults) > 0 {
		return s, r, nil, faults
	}
	r.Dispatch, r.Radial = cmp.Or(r.Dispatch, DispatchEconomic), RadialInclude
	r, warnings, err = r.Resolve(c)
	if shortest := slices.MinFunc(days, byLength); s.Kind == TimingHourly && len(shortest) == 1 {
		warnings = append(warnings, fmt.Sprintf("condition %s is the only hour of its scenario and period, so no second loss can follow in it; "+
			"--set timing=steady has both losses in each condition", c.Conditions[shortest[0]].ID))
	}
	return s, r, warnings, err
}

func (s Sequence) faults(hours int) (faults Faults) {
	add := func(remedy, format string, args ...any) {
		faults = append(faults, Fault{Problem: fmt.Sprintf(format, args...), Remedy: remedy})
	}
	if s.Kind != TimingHourly && s.Kind != TimingSteady {
		add("choose from hourly, steady", "option timing is %q", s.Kind)
	}
	if !(s.Epsilon >= 0 && s.Epsilon <= 1) {
		add("give a share of the load, from 0 to 1", "option epsilon is %g", s.Epsilon)
	}
	checkHours := func(option string, given []int) {
		switch i := slices.IndexFunc(given, func(hour int) bool { return hour < 1 || hour > hours }); {
		case i < 0:
		case s.Kind == TimingSteady:
			add("leave it out, or give the case a condition for each hour", "option %s has %d, but under steady timing there are no hours", option, given[i])
		default:
			add(fmt.Sprintf("give hours from 1 to %d", hours), "option %s has %d", option, given[i])
		}
	}
	checkHours("first_hour", s.FirstHour)
	checkHours("second_hour", s.SecondHour)
	if len(faults) == 0 && len(s.SecondHour) > 0 && !slices.ContainsFunc(s.SecondHour, s.MayBeSecond) {
		add("give a later hour", "option second_hour ends at %d, and no first loss comes before that", slices.Max(s.SecondHour))
	}
	return faults
}

// sequenceFaults refuses the rules that contradict an operator who adjusts within hard limits.
func (r Rules) sequenceFaults() (faults Faults) {
	if r.Dispatch == DispatchStored {
		faults = append(faults, Fault{Problem: "option dispatch is stored, but the operator chooses it between two losses", Remedy: "leave it out, or use --set dispatch=economic"})
	}
	if r.OverloadCost != nil {
		faults = append(faults, Fault{Problem: "option overload_cost is set, but limits after two losses in a row are hard", Remedy: "leave it out, and allow shedding with epsilon"})
	}
	return faults
}

// ListsItsOutages reports whether the case's contingencies have replaced the single outages of all that exists, as a .con file does.
func (c *Case) ListsItsOutages() bool {
	return len(c.Contingencies) > 0 && !slices.ContainsFunc(c.Branches, func(b Branch) bool { return b.Secured && !b.Built }) &&
		!slices.ContainsFunc(c.Units, func(u Unit) bool { return u.Secured && !u.Built }) && !slices.ContainsFunc(c.Links, func(h Link) bool { return h.Secured })
}
