package display

import (
	"cmp"
	"strings"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/result"
)

// worst shows the worst set of losses of each size. A method's own table of that name may have other columns.
func (s *Screen) worst(table method.Table) {
	if len(table.Rows) == 0 || (row{table.Columns, table.Rows[0]}).cell("allowed_mw") == nil {
		return
	}
	s.excerpt(table, mostViolations, "rllrr", []string{"Losses", "Worst set", "Condition", "Shed MW", "Allowed MW"}, func(w row) []string {
		shed := "no amount will do"
		if w.cell("shed_mw") != nil {
			shed = quantity(w.number("shed_mw"))
		}
		elements := cmp.Or(strings.ReplaceAll(w.text("elements"), ";", " + "), "(none sheds load)")
		return []string{quantity(w.number("size")), elements, w.text("condition"), shed, quantity(w.number("allowed_mw"))}
	})
}

func lossSets(r *result.Result) string {
	sets, needingLP := r.Metrics[result.MetricSets], r.Metrics[result.MetricSetsNeedingLP]
	if sets == 0 {
		return ""
	}
	return grouped(sets, 0) + " in each condition; " + grouped(needingLP, 0) + " needed an LP"
}
