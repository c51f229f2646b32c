// Package demand makes the scenarios of net demand that a feeder is priced and checked in.
//
// In a scenario, a place draws its load times the scale of its profile, less its panels times the solar share.
package demand

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gridwright/gridwright/core/cluster"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

// Sampling is the options that shape the scenarios.
type Sampling struct {
	Scenarios   int      `option:"scenarios" default:"10" min:"1" max:"100" doc:"Scenarios that the samples of demand are reduced to."`
	Samples     int      `option:"samples" default:"10000" min:"100" max:"1000000" doc:"Samples drawn from the power law of peak demand."`
	Alpha       *float64 `option:"alpha" min:"3" max:"1e6" doc:"Exponent of the power law of peak demand, in place of one fitted to history.csv."`
	SolarAtPeak float64  `option:"solar_at_peak" default:"0" min:"0" max:"1" doc:"Output of the panels at the peak, as a share of their size, where no table gives it."`
	LightLoad   float64  `option:"light_load" default:"0.3" min:"0" max:"1" doc:"Load at midday, as a share of the peak. Limits must hold then too, with the panels at full output."`
}

// Scenario is one state of demand. One of probability 0 is only checked.
type Scenario struct {
	ID          string
	Probability float64
	// Scales are by profile.
	Scales []float64
	Solar  float64
}

// Demand is the scenarios, and how they came about.
type Demand struct {
	// Profiles has at least one name. A load that names none follows the first.
	Profiles  []string
	Scenarios []Scenario
	Fits      []Fit
	Warnings  []string
}

const solarColumn, probabilityColumn = "solar", "probability"

// Read takes the scenarios from the folder's table of them, or else draws them from the law of its history.
// Growth is the ratio of the last year's load to the first's.
func Read(ctx context.Context, folder string, loads []site.Load, s Sampling, growth float64, seed uint64) (*Demand, error) {
	given, err := site.ReadSeries(folder, site.ScenariosFile)
	if err != nil {
		return nil, err
	}
	history, err := site.ReadSeries(folder, site.HistoryFile)
	if err != nil {
		return nil, err
	}
	d := &Demand{Profiles: []string{"load_scale"}}
	if table := cmp.Or(given, history); table != nil {
		d.Profiles = slices.DeleteFunc(slices.Clone(table.Names), func(name string) bool { return name == solarColumn || name == probabilityColumn })
		if len(d.Profiles) == 0 || len(table.IDs) == 0 {
			return nil, grid.Faults{{Source: table.Source, Problem: "has no demand", Remedy: "give it rows, and a column for each profile"}}
		}
	}
	switch {
	case given != nil && (history != nil || s.Alpha != nil):
		err = grid.Faults{{Source: given.Source, Problem: "leaves no use for " + site.HistoryFile + " or option alpha", Remedy: "remove one or the other"}}
	case given != nil:
		err = d.take(given, s)
	case history != nil || s.Alpha != nil:
		err = d.sample(ctx, history, loads, s, rand.New(rand.NewPCG(seed, 1)))
	default:
		d.Scenarios = []Scenario{{ID: "peak", Probability: 1, Scales: []float64{1}, Solar: s.SolarAtPeak}}
	}
	if err == nil {
		if table := cmp.Or(given, history); table != nil {
			d.warnOfUnfollowed(table.Source, loads)
		}
		err = d.checkProfiles(loads)
		d.addExtremes(loads, s, growth)
	}
	return d, err
}

// ProfileOf is the index of a load's profile.
func (d *Demand) ProfileOf(l site.Load) int { return max(0, slices.Index(d.Profiles, l.Profile)) }

// warnOfUnfollowed catches a column such as year, or a misspelt probability, which would pass for a profile.
func (d *Demand) warnOfUnfollowed(table grid.Source, loads []site.Load) {
	for k, profile := range d.Profiles {
		if !slices.ContainsFunc(loads, func(l site.Load) bool { return d.ProfileOf(l) == k }) {
			d.Warnings = append(d.Warnings, fmt.Sprintf("%s: no load follows column %s; one that names no profile follows column %s", table, profile, d.Profiles[0]))
		}
	}
}

// add gives a scenario an id of its own.
func (d *Demand) add(s Scenario) {
	for slices.ContainsFunc(d.Scenarios, func(other Scenario) bool { return other.ID == s.ID }) {
		s.ID += "+"
	}
	d.Scenarios = append(d.Scenarios, s)
}

func (d *Demand) checkProfiles(loads []site.Load) error {
	var faults grid.Faults
	for _, l := range loads {
		if l.Profile != "" && !slices.Contains(d.Profiles, l.Profile) {
			faults = append(faults, grid.Fault{
				Source: l.Source, Column: "profile", Value: l.Profile, Problem: "of " + l.ID + " is not a known profile",
				Remedy: "give it a column in " + site.HistoryFile + " or " + site.ScenariosFile,
			})
		}
	}
	return site.Brief(faults)
}

func (d *Demand) take(table *site.Series, s Sampling) error {
	total := 0.0
	for i, id := range table.IDs {
		cell := func(column string, fallback float64) float64 {
			if table.Columns[column] == nil {
				return fallback
			}
			return table.Columns[column][i]
		}
		next := Scenario{ID: cmp.Or(id, fmt.Sprint("s", i+1)), Probability: cell(probabilityColumn, 1/float64(len(table.IDs))), Solar: cell(solarColumn, s.SolarAtPeak)}
		for _, profile := range d.Profiles {
			next.Scales = append(next.Scales, cell(profile, 1))
		}
		if math.IsNaN(next.Probability+next.Solar) || slices.ContainsFunc(next.Scales, math.IsNaN) {
			return grid.Faults{{Source: table.Source, Problem: "scenario " + next.ID + " has a blank cell", Remedy: "fill it in"}}
		}
		d.add(next)
		total += next.Probability
	}
	if math.Abs(total-1) > 1e-3 {
		return grid.Faults{{Source: table.Source, Column: probabilityColumn, Problem: fmt.Sprintf("adds up to %g", total), Remedy: "make it 1"}}
	}
	return nil
}

// laws gives that of each profile. The history may be nil if α is set.
func (d *Demand) laws(ctx context.Context, history *site.Series, s Sampling, random *rand.Rand) (laws []PowerLaw, err error) {
	for _, profile := range d.Profiles {
		if s.Alpha != nil {
			laws = append(laws, PowerLaw{*s.Alpha, 1})
			continue
		}
		peaks := slices.DeleteFunc(slices.Clone(history.Columns[profile]), func(x float64) bool { return !(x > 0) })
		fit := estimate(peaks)
		if fit.Profile = profile; fit.Alpha <= 3 { // losses go with the square, which then has no mean
			return nil, grid.Faults{{
				Source: history.Source, Column: profile, Problem: "fits no power law with an exponent above 3",
				Remedy: fmt.Sprintf("give at least %d differing daily peaks, or set option alpha", leastTail),
			}}
		}
		if err := fit.test(ctx, peaks, random); err != nil {
			return nil, err
		}
		if fit.PValue < 0.1 {
			d.Warnings = append(d.Warnings, fmt.Sprintf("%s: column %s: the Kolmogorov-Smirnov test rejects a power law (p = %.3f), which is used all the same; consider giving %s",
				history.Source, profile, fit.PValue, site.ScenariosFile))
		}
		laws, d.Fits = append(laws, fit.PowerLaw), append(d.Fits, fit)
	}
	return laws, nil
}

// sample draws each profile's scale, with a mean of 1, and a day's solar share, and reduces the draws by k-means++.
func (d *Demand) sample(ctx context.Context, history *site.Series, loads []site.Load, s Sampling, random *rand.Rand) error {
	laws, err := d.laws(ctx, history, s, random)
	if err != nil {
		return err
	}
	var shares []float64
	if history != nil {
		shares = slices.DeleteFunc(slices.Clone(history.Columns[solarColumn]), math.IsNaN)
	}
	if len(shares) == 0 {
		shares = []float64{s.SolarAtPeak}
	}
	// Distances are in kW, so that what is small decides little. The last axis is solar.
	solar, weightsKW := len(laws), slices.Repeat([]float64{1e-6}, len(laws)+1)
	for _, l := range loads {
		weightsKW[d.ProfileOf(l)] += l.KW
		weightsKW[solar] += l.SolarKW
	}
	points := make([][]float64, s.Samples)
	for i := range points {
		for k, law := range laws {
			points[i] = append(points[i], weightsKW[k]*law.draw(random)/law.Mean())
		}
		points[i] = append(points[i], weightsKW[solar]*shares[random.IntN(len(shares))])
	}
	groups, err := cluster.KMeans(ctx, points, s.Scenarios, random)
	slices.SortStableFunc(groups, func(a, b cluster.Group) int { return cmp.Compare(a.Mean[0], b.Mean[0]) })
	for i, g := range groups {
		for k := range g.Mean {
			g.Mean[k] /= weightsKW[k]
		}
		d.Scenarios = append(d.Scenarios, Scenario{fmt.Sprint("s", i+1), float64(len(g.Members)) / float64(s.Samples), g.Mean[:solar], g.Mean[solar]})
	}
	return err
}

// addExtremes adds the states that cost nothing but may break a limit: the greatest export, and the peak after growth.
func (d *Demand) addExtremes(loads []site.Load, s Sampling, growth float64) {
	if growth > 1 {
		last := Scenario{ID: "last-year", Scales: make([]float64, len(d.Profiles)), Solar: 1}
		for _, scenario := range d.Scenarios {
			for k, scale := range scenario.Scales {
				last.Scales[k] = max(last.Scales[k], scale*growth)
			}
			last.Solar = min(last.Solar, scenario.Solar)
		}
		d.add(last)
	}
	if slices.ContainsFunc(loads, func(l site.Load) bool { return l.SolarKW > 0 }) {
		d.add(Scenario{ID: "midday", Scales: slices.Repeat([]float64{s.LightLoad}, len(d.Profiles)), Solar: 1})
	}
}
