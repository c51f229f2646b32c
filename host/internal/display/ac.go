package display

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/flow/ac"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/result"
)

// mostOfAKind keeps many violations of one kind from hiding the others.
const mostOfAKind = 4

// acKinds names the kinds of AC violations, gravest first.
var acKinds = []struct {
	kind             ac.Kind
	label, one, many string
}{
	{ac.NoSolution, "does not converge", "state that does not converge", "states that do not converge"},
	{ac.Unserved, "no supply", "bus with no supply", "buses with no supply"},
	{ac.Overload, "overload", "overload", "overloads"},
	{ac.LowVoltage, "low voltage", "low voltage", "low voltages"},
	{ac.HighVoltage, "high voltage", "high voltage", "high voltages"},
	{ac.Reactive, "reactive limit", "reactive limit passed", "reactive limits passed"},
}

// AnyFlow summarises a power flow, DC or AC.
func (s *Screen) AnyFlow(r *result.Result) {
	if !r.IsAC() || r.Status == method.Stopped {
		s.Flow(r)
		return
	}
	s.title(r)
	if s.line(flowVerdict(r)); r.Status == method.Infeasible {
		s.findings(r.Findings)
		return
	}
	s.acViolations(r.Table("violations"))
	s.acBranches(r.Table("branches"))
	s.excerpt(r.Table("islands"), mostViolations, "lrrrr", []string{"Island at bus", "Buses", "Load MW", "Mismatch MW", "Unserved MW"}, func(i row) []string {
		return []string{i.text("reference"), quantity(i.number("buses")), quantity(i.number("load_mw")), quantity(i.number("mismatch_mw")), quantity(i.number("unserved_mw"))}
	})
	s.blank()
	s.fact("Losses", losses(r.Metrics[result.MetricLossesMW])+" MW")
	s.fact("Voltages", voltageRange(r.Table("buses")))
	s.fact("Rules", rules(r)+fmt.Sprint(", reactive_limits=", r.Options["reactive_limits"]))
	s.fact("Outages", outages(r))
	s.unrated(r)
}

// Check summarises a check, and what AC adds to it if that was asked for.
func (s *Screen) Check(r *result.Result) {
	if !r.IsAC() || r.Status == method.Stopped {
		s.Plan(r, true, "")
		return
	}
	violations, dc := r.Table("violations"), *r
	dc.Tables = slices.Clone(r.Tables)
	dc.Put(ofKind(violations, result.KindDC))
	tally := acTally(violations)
	switch {
	case tally == "":
	case r.Metrics[result.MetricDCSecure] == 1:
		dc.Findings = append([]string{"It passes in DC, but AC finds " + tally + "."}, r.Findings...)
	default:
		dc.Findings = append([]string{"It fails in DC, and AC finds " + tally + "."}, r.Findings...)
	}
	s.Plan(&dc, true, "")
	s.acViolations(violations)
	s.excerpt(r.Table("ac"), mostViolations, "lrrrrr", []string{"AC flow in", "Losses MW", "Lowest pu", "Highest pu", "Outages", "Redispatched"}, func(c row) []string {
		if c.cell("converged") != true {
			return []string{c.text("condition"), "unsolved", "", "", "", ""}
		}
		return []string{
			c.text("condition"), losses(c.number("losses_mw")), grouped(c.number("lowest_pu"), 3), grouped(c.number("highest_pu"), 3),
			quantity(c.number("outages")), quantity(c.number("redispatched")),
		}
	})
}

func ofKind(violations method.Table, kind ac.Kind) method.Table {
	violations.Rows = slices.DeleteFunc(slices.Clone(violations.Rows), func(cells []any) bool {
		return row{violations.Columns, cells}.text("kind") != string(kind)
	})
	return violations
}

// acTally counts the AC violations by kind. It is "" if there are none.
func acTally(violations method.Table) string {
	var counts []string
	for _, k := range acKinds {
		if n := len(ofKind(violations, k.kind).Rows); n > 0 {
			counts = append(counts, count(n, k.one, k.many))
		}
	}
	return strings.Join(counts, ", ")
}

// acViolations shows the worst of each kind.
func (s *Screen) acViolations(violations method.Table) {
	beyond := func(cells []any) float64 {
		v := row{violations.Columns, cells}
		return math.Abs(v.number("value") - v.number("limit"))
	}
	rows, more := [][]string{{"Condition", "Outage", "AC violation", "Element", "Value", "Limit", ""}}, 0
	for _, k := range acKinds {
		found := ofKind(violations, k.kind).Rows
		slices.SortStableFunc(found, func(a, b []any) int { return cmp.Compare(beyond(b), beyond(a)) })
		for _, cells := range found[:min(len(found), mostOfAKind)] {
			rows = append(rows, acViolation(row{violations.Columns, cells}, k.label))
		}
		more += max(0, len(found)-mostOfAKind)
	}
	if len(rows) > 1 {
		s.blank()
		s.columnar("llllrrl", true, rows)
	}
	if more > 0 {
		s.line(faint, fmt.Sprintf("%sand %s more in table violations (--out DIR or --json)", indent, grouped(float64(more), 0)))
	}
}

func acViolation(v row, label string) []string {
	outage, decimals, value, limit := cmp.Or(v.text("contingency"), "(none)"), 1, "", ""
	if v.cell("redispatched") == true {
		outage += ", redispatched"
	}
	if v.text("unit") == "pu" {
		decimals = 4
	}
	if v.cell("value") != nil {
		value, limit = grouped(v.number("value"), decimals), grouped(v.number("limit"), decimals)
	}
	return []string{v.text("condition"), outage, label, v.text("element"), value, limit, v.text("unit")}
}

// acBranches shows the fullest, and then the unrated that carry most.
func (s *Screen) acBranches(table method.Table) {
	sorted := largestFirst(table, "loading")
	for _, cells := range largestFirst(table, "flow_mva").Rows {
		if (row{table.Columns, cells}).cell("loading") == nil {
			sorted.Rows = append(sorted.Rows, cells)
		}
	}
	s.excerpt(sorted, mostBranches, "lllrrrrr", []string{"Branch", "From", "To", "MW", "Mvar", "MVA", "Rating", "Loading"}, func(b row) []string {
		rating, loading := "none", ""
		if b.cell("loading") != nil {
			rating, loading = quantity(b.number("rating_mw")), grouped(100*b.number("loading"), 1)+"%"
		}
		return []string{
			b.text("id"), b.text("from"), b.text("to"),
			grouped(b.number("flow_mw"), 1), grouped(b.number("flow_mvar"), 1), grouped(b.number("flow_mva"), 1), rating, loading,
		}
	})
}

// losses keeps the kilowatts of a feeder.
func losses(mw float64) string {
	if mw < 1 {
		return grouped(mw, 4)
	}
	return grouped(mw, 2)
}

func voltageRange(buses method.Table) string {
	live := slices.DeleteFunc(largestFirst(buses, "voltage_pu").Rows, func(cells []any) bool {
		return row{buses.Columns, cells}.number("voltage_pu") == 0
	})
	if len(live) == 0 {
		return ""
	}
	at := func(cells []any) string {
		b := row{buses.Columns, cells}
		return grouped(b.number("voltage_pu"), 3) + " pu at bus " + b.text("id")
	}
	return at(live[len(live)-1]) + " to " + at(live[0])
}
