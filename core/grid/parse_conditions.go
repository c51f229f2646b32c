package grid

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/core/prose"
)

const hoursPerYear = 8760

// How far the scenarios' probabilities may sum from 1: in silence, and with a warning.
const (
	probabilityNoise    = 1e-6
	probabilityRounding = 0.01 + probabilityNoise
)

func (p *parser) useProfile(r record) {
	if name := r.text("profile"); name != "" {
		if _, seen := p.profiles[name]; !seen {
			p.profiles[name] = r
		}
	}
}

// profileColumns maps each column of conditions to the profiles that name it, in whatever letter case.
func (p *parser) profileColumns() map[string][]string {
	offered := map[string]int{}
	if p.rowCount(schema.Conditions) > 0 {
		offered = maps.Clone(p.sheets[schema.Conditions].index)
	}
	spec, _ := schema.Find(schema.Conditions)
	for _, column := range spec.Columns() {
		delete(offered, column)
	}
	columns := map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(p.profiles)) {
		column := strings.ToLower(name)
		if _, ok := offered[column]; ok {
			columns[column] = append(columns[column], name)
		} else if !p.isPartial(schema.Conditions) {
			p.profiles[name].fault("profile", "is not a known profile", "add a column of that name to conditions.csv"+hint(p.faults, name, offered))
		}
	}
	return columns
}

func (p *parser) conditions() {
	profiles := p.profileColumns()
	if p.rowCount(schema.Conditions) == 0 {
		p.c.Conditions = []Condition{{ID: "peak", Hours: hoursPerYear, Probability: 1, LoadScale: 1}}
		return
	}
	columns := slices.Sorted(maps.Keys(profiles))
	firstUse := map[string]Source{}
	for r := range p.records(schema.Conditions) {
		c := Condition{
			ID: r.name("id"), Hours: r.notNegative("hours", r.required("hours")), Scenario: r.text("scenario"),
			LoadScale: r.amount("load_scale", 1), Profiles: make(map[string]float64, len(p.profiles)), Year: r.year("year"), Period: r.text("period"),
		}
		if first, taken := firstUse[c.ID]; taken && c.ID != "" {
			r.fault("id", "is already used at "+first.String(), "give each condition an id of its own, across scenarios and years too")
		} else {
			firstUse[c.ID] = r.row.Source
		}
		for _, column := range columns {
			share := r.notNegative(column, r.required(column))
			for _, name := range profiles[column] {
				c.Profiles[name] = share
			}
		}
		p.c.Conditions = append(p.c.Conditions, c)
	}
	p.listYears(slices.Collect(p.records(schema.Conditions)))
	p.weighScenarios()
}

type scenario struct {
	first       record
	hours       map[int]float64 // by year
	probability *float64
}

func (p *parser) weighScenarios() {
	scenarios, byName := p.scenarios()
	if unnamed := byName[""]; unnamed != nil && len(scenarios) > 1 {
		unnamed.first.fault("scenario", "is blank, while other conditions name one", "name the scenario of every condition")
		return
	}
	for _, s := range scenarios {
		if n := slices.IndexFunc(p.c.Years, func(y Year) bool { _, has := s.hours[y.Year]; return !has }); n >= 0 && p.c.Years[0].Year != 0 {
			s.first.fault("scenario", fmt.Sprintf("has no condition in %d", p.c.Years[n].Year), "give every scenario conditions in every year")
		}
	}
	p.settleProbabilities(scenarios)
	for i := range p.c.Conditions {
		p.c.Conditions[i].Probability = *byName[p.c.Conditions[i].Scenario].probability
	}
	p.warnOfHours(scenarios)
}

func (p *parser) scenarios() (inOrder []*scenario, byName map[string]*scenario) {
	byName = map[string]*scenario{}
	i := 0
	for r := range p.records(schema.Conditions) {
		c := p.c.Conditions[i]
		i++
		s := byName[c.Scenario]
		if s == nil {
			s = &scenario{first: r, hours: map[int]float64{}}
			inOrder, byName[c.Scenario] = append(inOrder, s), s
		}
		s.hours[c.Year] += c.Hours
		if !agree(&s.probability, r.optional("probability", record.amount)) {
			r.fault("probability", "differs from the "+rounded(*s.probability)+" on an earlier row of the same scenario",
				"repeat the scenario's probability on each of its rows, and tell scenarios apart in column scenario")
		}
	}
	return inOrder, byName
}

// agree merges one row's value, if it has one, into the value that a group of rows shares.
func agree(shared **float64, value *float64) bool {
	if *shared == nil {
		*shared = value
	}
	return value == nil || **shared == *value || math.IsNaN(**shared+*value)
}

// settleProbabilities leaves every scenario with one.
func (p *parser) settleProbabilities(scenarios []*scenario) {
	anyGiven := slices.ContainsFunc(scenarios, func(s *scenario) bool { return s.probability != nil })
	equal, sum := 1/float64(len(scenarios)), 0.0
	for _, s := range scenarios {
		if s.probability == nil {
			s.probability = &equal
			if anyGiven {
				s.first.fault("probability", "is blank, while other scenarios have one", "give every scenario a probability, or none")
				sum = math.NaN()
			}
		}
		sum += *s.probability
	}
	f := Fault{Source: p.sheets[schema.Conditions].Source, Column: "probability", Problem: "sums to " + rounded(sum) + " over the scenarios, not 1"}
	switch miss := math.Abs(sum - 1); {
	case p.isPartial(schema.Conditions):
	case miss > probabilityRounding:
		f.Remedy = "correct it; each scenario counts once, however many rows it has"
		p.add(f)
	case miss > probabilityNoise:
		f.Remedy = "the values are used as given"
		p.warn(f)
	}
}

func (p *parser) warnOfHours(scenarios []*scenario) {
	oddYear := func(s *scenario) (int, bool) {
		for _, year := range slices.Sorted(maps.Keys(s.hours)) {
			if !(math.Abs(s.hours[year]-hoursPerYear) <= 0.01*hoursPerYear) {
				return year, true
			}
		}
		return 0, false
	}
	odd := slices.DeleteFunc(scenarios, func(s *scenario) bool { _, isOdd := oddYear(s); return !isOdd })
	if len(odd) == 0 {
		return
	}
	year, _ := oddYear(odd[0])
	problem := "sums to " + rounded(odd[0].hours[year])
	if year != 0 {
		problem += fmt.Sprintf(" in %d", year)
	}
	if name := odd[0].first.text("scenario"); name != "" {
		problem += " in scenario " + name
	}
	problem += ", not a year's 8760"
	if len(odd) > 1 {
		problem += fmt.Sprintf(" (nor does it in %s)", prose.Count(len(odd)-1, "more scenario", "more scenarios"))
	}
	p.warn(Fault{
		Source: p.sheets[schema.Conditions].Source, Column: "hours", Problem: problem,
		Remedy: "running costs count for these hours, against a full year's investment",
	})
}
