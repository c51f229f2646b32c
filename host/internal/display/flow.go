package display

import (
	"fmt"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/result"
)

const mostBranches = 10

// Flow summarises a power flow: its violations, the fullest branches, and the islands.
func (s *Screen) Flow(r *result.Result) {
	s.title(r)
	if s.line(flowVerdict(r)); r.Status == method.Stopped {
		return
	}
	s.violations(r.Table("violations"))
	s.branches(r.Table("branches"))
	s.excerpt(r.Table("islands"), mostViolations, "lrrrr", []string{"Island at bus", "Buses", "Load MW", "Mismatch MW", "Unserved MW"}, func(i row) []string {
		return []string{i.text("reference"), quantity(i.number("buses")), quantity(i.number("load_mw")), quantity(i.number("mismatch_mw")), quantity(i.number("unserved_mw"))}
	})
	s.blank()
	s.fact("Rules", rules(r))
	s.fact("Outages", outages(r))
	s.unrated(r)
}

func flowVerdict(r *result.Result) (style, string) {
	switch violations := r.Table("violations"); {
	case r.Status == method.Stopped:
		return yellow, "Stopped before the flow was computed"
	case r.Status == method.Infeasible:
		return red, "The AC power flow does not converge"
	case len(violations.Rows) == 0 && r.IsAC():
		return green, "No violations in AC at the stored dispatch"
	case len(violations.Rows) == 0:
		return green, "No violations at the stored dispatch"
	case r.IsAC():
		return red, "In AC at the stored dispatch: " + acTally(violations)
	default:
		return red, count(len(violations.Rows), "violation", "violations") + " at the stored dispatch"
	}
}

func (s *Screen) branches(table method.Table) {
	sorted := largestFirst(table, "loading")
	for _, cells := range table.Rows {
		if (row{table.Columns, cells}).cell("loading") == nil {
			sorted.Rows = append(sorted.Rows, cells)
		}
	}
	s.excerpt(sorted, mostBranches, "lllrrr", []string{"Branch", "From", "To", "Flow MW", "Rating MW", "Loading"}, func(b row) []string {
		rating, loading := "none", ""
		if b.cell("loading") != nil {
			rating, loading = quantity(b.number("rating_mw")), grouped(100*b.number("loading"), 1)+"%"
		}
		return []string{b.text("id"), b.text("from"), b.text("to"), grouped(b.number("flow_mw"), 1), rating, loading}
	})
}

func outages(r *result.Result) string {
	applied, splits := int(r.Metrics[result.MetricOutages]), r.Table("splits")
	if applied == 0 && len(splits.Rows) == 0 {
		return ""
	}
	text := grouped(float64(applied), 0) + " applied"
	if len(splits.Rows) == 0 {
		return text
	}
	skipped := 0
	for _, cells := range splits.Rows {
		if (row{splits.Columns, cells}).cell("skipped") == true {
			skipped++
		}
	}
	return fmt.Sprintf("%s, %d skipped; table splits lists %s that would leave an island", text, skipped, count(len(splits.Rows), "outage", "outages"))
}
