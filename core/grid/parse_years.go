package grid

import (
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/internal/schema"
)

const (
	lastYear = 9999
	// mostSpanYears keeps a slip such as 203 for 2030 from discounting everything else to nothing.
	mostSpanYears = 200
)

// year is 0 for a blank cell.
func (r record) year(column string) int {
	text := r.text(column)
	if text == "" {
		return 0
	}
	year, ok := schema.Count(text)
	if !ok || year < 1 || year > lastYear {
		r.fault(column, "is not a year", "give a whole number from 1 to 9999, such as 2035")
		return lastYear
	}
	return year
}

// listYears takes the years from the conditions, all or none of which must have one.
func (p *parser) listYears(rows []record) {
	var years []int
	for _, c := range p.c.Conditions {
		years = append(years, c.Year)
	}
	if slices.Max(years) == 0 {
		return
	}
	if blank := slices.Index(years, 0); blank >= 0 {
		rows[blank].fault("year", "is blank, while other conditions have one", "give every condition a year")
	}
	if first, last := slices.Min(years), slices.Max(years); first > 0 && last < lastYear && last-first > mostSpanYears {
		rows[slices.Index(years, last)].fault("year", "is over "+strconv.Itoa(mostSpanYears)+" years after "+strconv.Itoa(first), "correct one of the two")
	}
	for _, year := range slices.Compact(slices.Sorted(slices.Values(years))) {
		p.c.Years = append(p.c.Years, Year{Year: year, Absent: map[string]bool{}})
	}
}

// lifetimes reads the years in which existing elements stand, and tells of the columns that have no effect in a case without years.
func (p *parser) lifetimes() {
	for _, table := range elementTables {
		if s := p.sheets[table]; s == nil || !s.has("retire_year") && !s.has("earliest_year") {
			continue
		}
		for r := range p.records(table) {
			p.lifetime(r)
		}
	}
}

func (p *parser) lifetime(r record) {
	id, retired := r.text("id"), r.year("retire_year")
	switch isCandidate := p.elements[id].candidate; {
	case isCandidate && retired != 0:
		r.fault("retire_year", "is given for a candidate, and what is built stays", "clear it")
	case len(p.c.Years) == 0:
		for _, column := range []string{"earliest_year", "retire_year"} {
			if r.text(column) != "" {
				p.notice(r.at(column, "has no effect, since conditions.csv has no years", ""))
			}
		}
	case !isCandidate:
		arrives := r.year("earliest_year")
		if retired != 0 && retired <= arrives && arrives != lastYear {
			r.fault("retire_year", "is not after earliest_year, which is "+strconv.Itoa(arrives), "correct one of the two")
		}
		for _, y := range p.c.Years {
			if y.Year < arrives || retired != 0 && y.Year >= retired {
				y.Absent[id] = true
			}
		}
	}
}

// yearSettings reads the table that gives some options a value for each year.
func (p *parser) yearSettings() {
	seen := map[int]Source{}
	for r := range p.records(schema.Years) {
		r.name("year")
		year := r.year("year")
		n := slices.IndexFunc(p.c.Years, func(y Year) bool { return y.Year == year })
		switch first, twice := seen[year]; {
		case year == 0 || year == lastYear && n < 0:
		case len(p.c.Years) == 0:
			r.fault("year", "is given, but conditions.csv has no years", "give it a column year")
		case n < 0:
			r.fault("year", "is not a year of conditions.csv", "choose from "+p.c.listYears())
		case twice:
			r.fault("year", "is already listed at "+first.String(), "list each year once")
		default:
			y := &p.c.Years[n]
			y.Budget, y.CarbonPrice = r.optional("budget", record.limit), r.optional("carbon_price", record.amount)
			y.CarbonCapT, y.MinRenewableShare = r.optional("carbon_cap_t", record.limit), r.optional("min_renewable_share", record.share)
			seen[year] = r.row.Source
		}
	}
}

// share reads a number from 0 to 1.
func (r record) share(column string, blank float64) float64 {
	value := r.amount(column, blank)
	if value > 1 {
		r.fault(column, "is above 1", "write a share as a fraction, as in 0.85")
	}
	return value
}
