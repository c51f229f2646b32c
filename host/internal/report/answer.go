package report

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/host/internal/display"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/host/internal/settings"
)

// answer is the top of the page: what to build, what it costs, and how sure that is.
type answer struct {
	Tone, Verdict string
	Tiles         []fact
	Builds        *tableView
	BuildsNothing bool
	Assurance     []fact
	CostBars      []costBar
	Figures       []fact
}

type fact struct{ Name, Text string }

type costBar struct {
	Name, Amount, Share string
	Percent             float64
}

func answerOf(r *result.Result, record Record) answer {
	a := answer{Builds: viewOf(r.Table("builds"), mostRows,
		"id", "year", "count", "total_annual_cost", "kind", "from", "to", "capacity_mw", "project", "replaces")}
	if r.Method == flowCommand {
		a.Tone, a.Verdict = display.FlowVerdict(r)
	} else {
		a.Tone, a.Verdict = display.Verdict(r, record.IsFixed)
	}
	// A method that reads its own files has no rules, and says in its own tables what it builds.
	_, hasRules := r.Options["radial"]
	a.BuildsNothing = a.Builds == nil && hasRules && r.Status.HasPlan() && !record.IsFixed && r.Method != flowCommand
	a.addTiles(r, hasRules)
	a.addAssurance(r, record.IsFixed)
	a.addCosts(r)
	for _, name := range slices.Sorted(maps.Keys(r.Metrics)) {
		switch value := r.Metrics[name]; {
		case jsonCell(value) == nil:
		case name == result.MetricGapCost:
			a.Figures = append(a.Figures, fact{label(name, ""), prose.Money(value)})
		default:
			a.Figures = append(a.Figures, fact{label(name, ""), figure(value)})
		}
	}
	return a
}

func (a *answer) addTiles(r *result.Result, isYearly bool) {
	period := ""
	switch {
	case r.HasYears():
		period = ", present value"
	case isYearly:
		period = " a year"
	}
	if r.Objective != nil {
		a.Tiles = append(a.Tiles, fact{"Total cost" + period, prose.Money(*r.Objective)})
	}
	if investment := r.Costs.Investment; investment != nil && (r.Objective == nil || *investment != *r.Objective) {
		a.Tiles = append(a.Tiles, fact{"Investment" + period, prose.Money(*investment)})
	}
	if gap := result.Gap(r.Objective, r.Bound); gap != nil {
		a.Tiles = append(a.Tiles, fact{"Gap to the bound", prose.Percent(*gap)})
	}
	if shedMWh, ok := r.Metrics[result.MetricShedMWh]; ok {
		name := "Load shed a year"
		if r.NormalStateOnly {
			name += ", before outages"
		}
		a.Tiles = append(a.Tiles, fact{name, prose.Quantity(shedMWh) + " MWh"})
	}
}

func (a *answer) addAssurance(r *result.Result, isFixed bool) {
	add := func(name, text string) {
		if text != "" {
			a.Assurance = append(a.Assurance, fact{name, text})
		}
	}
	if !isFixed {
		add("Bound", display.Bound(r))
	}
	add("Rules", display.Rules(r))
	add("Checked independently", strings.Join(r.Checked, "; "))
	add("The method's word", strings.Join(r.NotChecked, "; "))
	if n := len(r.Table("skipped").Rows); n > 0 {
		add("Skipped", prose.Count(n, "outage", "outages")+", listed in table skipped")
	}
	if n := len(r.Table("unmonitored").Rows); n > 0 {
		add("Unmonitored", prose.Count(n, "overload", "overloads")+" before or after the plan, listed in table unmonitored")
	}
	if n, ok := r.Metrics[result.MetricUnrated]; ok {
		add("Unrated", prose.Count(int(n), "monitored branch has", "monitored branches have")+" no rating")
	}
}

func costParts(r *result.Result) (parts []result.OwnCost) {
	names := []string{"investment", "operation", "shedding", "overload"}
	for i, amount := range []*float64{r.Costs.Investment, r.Costs.Operation, r.Costs.Shedding, r.Costs.Overload} {
		if amount != nil {
			parts = append(parts, result.OwnCost{Name: names[i], Amount: *amount})
		}
	}
	own := slices.SortedFunc(slices.Values(r.Costs.Own), func(a, b result.OwnCost) int { return strings.Compare(a.Name, b.Name) })
	return append(parts, own...)
}

func (a *answer) addCosts(r *result.Result) {
	parts, whole := costParts(r), 0.0
	for _, part := range parts {
		whole += math.Abs(part.Amount)
	}
	if r.Objective == nil || whole == 0 {
		return
	}
	for _, part := range parts {
		share := math.Abs(part.Amount) / whole
		a.CostBars = append(a.CostBars, costBar{label(part.Name, ""), prose.Money(part.Amount), prose.Percent(share), math.Round(1000*share) / 10})
	}
}

// provenance is what it takes to repeat a run.
type provenance struct {
	CommandLine            string
	OptionFacts, VersionOf []fact
}

func provenanceOf(r *result.Result, record Record) provenance {
	p := provenance{VersionOf: versions(r)}
	needsNoQuotes := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	var words []string
	for _, word := range record.Command {
		if !needsNoQuotes.MatchString(word) {
			word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
		words = append(words, word)
	}
	p.CommandLine = strings.Join(words, " ")
	for _, name := range slices.Sorted(maps.Keys(r.Options)) {
		p.OptionFacts = append(p.OptionFacts, fact{name, optionText(r.Options[name])})
	}
	return p
}

// optionText is the same for a value and for what result.json makes of it.
func optionText(value any) string {
	return strings.ReplaceAll(settings.Format(result.JSONValue(value)), `"`, "")
}

func versions(r *result.Result) []fact {
	v := r.Versions
	all := []fact{{"gridwright", v.Gridwright}, {"pack", v.Pack}, {"pack digest", v.PackDigest}, {"method", v.Method}, {"solver", v.Solver}}
	return slices.DeleteFunc(all, func(f fact) bool { return f.Text == "" })
}
