package risk

import (
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

const (
	hoursPerYear = 8760
	countsTable  = "outage_counts"
	mostFaults   = 50
)

// elementTables hold what can fail. Each has a table of candidates too.
var elementTables = []string{"branches", "links", "generators", "storage"}

// rate is how often an outage happens, and how long it lasts. What is not known is NaN.
type rate struct{ perYear, repairHours float64 }

// chance is the Poisson probability of at least one outage in a year.
func (r rate) chance() float64 { return -math.Expm1(-r.perYear) }

// unavailability is the share of the time that the outage lasts.
func (r rate) unavailability() float64 {
	if r.perYear == 0 {
		return 0
	}
	return r.perYear * r.repairHours / hoursPerYear
}

// overlap is the rate at which two independent outages coincide: one begins while the other lasts, until either ends.
func overlap(a, b rate) rate {
	if a.unavailability() == 0 || b.unavailability() == 0 {
		return rate{}
	}
	return rate{a.perYear*b.unavailability() + b.perYear*a.unavailability(), 1 / (1/a.repairHours + 1/b.repairHours)}
}

// rateReader reads rates from a case's tables.
type rateReader struct {
	*study
	faults grid.Faults
	// rows are by id, of elements and candidates and then of contingencies.
	elements, contingencies map[string]grid.Cells
	// counted is the mean of each id's yearly counts.
	counted map[string]float64
}

func (s *study) readRates() error {
	r := &rateReader{study: s, elements: map[string]grid.Cells{}, contingencies: map[string]grid.Cells{}}
	for _, table := range elementTables {
		for _, row := range append(s.c.Sheet(table, &r.faults).Rows(), s.c.Sheet("candidate_"+table, &r.faults).Rows()...) {
			r.elements[row.Text("id")] = row
		}
	}
	r.findContingencies()
	r.readCounts()
	known := map[string]rate{}
	for _, o := range s.outages {
		o.rate = r.outageRate(o, known)
	}
	return r.faults[:min(len(r.faults), mostFaults)].Err()
}

// findContingencies keeps for each the row that has its rate, or else its first.
func (r *rateReader) findContingencies() {
	for _, row := range r.c.Sheet("contingencies", &r.faults).Rows() {
		kept, seen := r.contingencies[row.Text("id")]
		switch {
		case !seen || !hasRate(kept):
			r.contingencies[row.Text("id")] = row
		case hasRate(row):
			for _, column := range []string{"outages_per_year", "repair_hours"} {
				if row.Number(column, -1) != kept.Number(column, -1) {
					row.Fault(column, "differs from an earlier row of its contingency", "give outages_per_year and repair_hours together, on one row or alike on all")
				}
			}
		}
	}
}

func hasRate(row grid.Cells) bool { return row.Text("outages_per_year")+row.Text("repair_hours") != "" }

func (r *rateReader) readCounts() {
	years, allYears, order := map[string]map[string]bool{}, map[string]bool{}, []string{}
	r.counted = map[string]float64{}
	for _, row := range r.c.Sheet(countsTable, &r.faults).Rows() {
		id, year := row.Text("id"), row.Text("year")
		if years[id] == nil {
			years[id], order = map[string]bool{}, append(order, id)
		}
		r.checkCount(row, years[id][year])
		years[id][year], allYears[year] = true, true
		r.counted[id] += amount(row, "count", 0)
	}
	var short []string
	for _, id := range order {
		if r.counted[id] /= float64(len(years[id])); len(years[id]) < len(allYears) {
			short = append(short, id)
		}
	}
	r.warn(short, fmt.Sprintf("table %s has fewer than its %d years, and the rate is the mean of those given; a year with no outage needs a count of 0", countsTable, len(allYears)))
}

func (r *rateReader) checkCount(row grid.Cells, repeated bool) {
	for _, column := range []string{"id", "year", "count"} {
		if row.Text(column) == "" {
			row.Fault(column, "is blank or missing", "table "+countsTable+" needs id, year and count in every row")
			return
		}
	}
	_, isElement := r.elements[row.Text("id")]
	if _, isListed := r.contingencies[row.Text("id")]; !isElement && !isListed {
		row.Fault("id", "is no element, candidate or contingency", "correct the id")
	}
	if repeated {
		row.Fault("year", "is given twice for this id", "add the counts up in one row")
	}
}

func amount(row grid.Cells, column string, blank float64) float64 {
	value := row.Number(column, blank)
	if value < 0 {
		row.Fault(column, "is negative", "give 0 or more")
		return blank
	}
	return value
}

// outageRate is a contingency's own if it has one, and otherwise that of its elements failing independently.
func (r *rateReader) outageRate(o *outage, known map[string]rate) rate {
	if row := r.contingencies[o.Name]; o.Listed != nil {
		_, isElement := r.elements[o.Name]
		if perYear, counted := r.counted[o.Name]; counted && !isElement {
			return r.checked(o, row, rate{perYear, amount(row, "repair_hours", orUnknown(r.RepairHours))})
		} else if row.Text("outages_per_year") != "" {
			return r.checked(o, row, rate{amount(row, "outages_per_year", 0), amount(row, "repair_hours", orUnknown(r.RepairHours))})
		}
	}
	var all rate
	for i, id := range o.owners(r.c) {
		if _, read := known[id]; !read {
			known[id] = r.elementRate(o, id)
		}
		if i == 0 {
			all = known[id]
		} else {
			all = overlap(all, known[id])
		}
	}
	return all
}

// owners gives the element or the candidate of each loss, leaving out those that only stand in for another.
func (o *outage) owners(c *grid.Case) (ids []string) {
	for _, id := range o.Lost {
		at := slices.IndexFunc(o.circuits, func(b grid.Build) bool { return id == grid.CircuitID(b.ID, b.Count) })
		if at < 0 {
			ids = append(ids, id)
		} else if !o.standsIn(o.circuits[at].ID, c) {
			ids = append(ids, o.circuits[at].ID)
		}
	}
	return ids
}

func (r *rateReader) elementRate(o *outage, id string) rate {
	row := r.elements[id]
	own := rate{amount(row, "outages_per_year", orUnknown(r.OutagesPerYear)), amount(row, "repair_hours", orUnknown(r.RepairHours))}
	if perYear, counted := r.counted[id]; counted {
		own.perYear = perYear
	}
	return r.checked(o, row, own)
}

// checked faults a rate that cannot be, or that lacks what the outage's weight needs.
func (r *rateReader) checked(o *outage, row grid.Cells, own rate) rate {
	switch {
	case own.unavailability() > 1:
		row.Fault("repair_hours", fmt.Sprintf("makes %g outages a year last longer than the year", own.perYear), "give the hours of one outage")
	case own.perYear > 0 && math.IsNaN(own.repairHours) && row.Text("repair_hours") == "" && r.Weights == byProbability && !o.hasOwnWeight():
		row.Fault("repair_hours", "is blank, but weights = probability needs it", "fill it in, or use --set repair_hours=HOURS")
	}
	return own
}

func orUnknown(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}
