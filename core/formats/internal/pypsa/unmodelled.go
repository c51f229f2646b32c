package pypsa

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/internal/suggest"
)

// derived are the attributes that PyPSA computes.
var derived = strings.Fields(`p q p0 p1 p2 p3 p4 q0 q1 v_ang v_mag_pu v_nom marginal_price status start_up shut_down sub_network generator
	x_pu r_pu g_pu b_pu x_pu_eff r_pu_eff s_nom_opt p_nom_opt e state_of_charge p_dispatch p_store spill`)

func isDerived(attribute string) bool {
	return slices.Contains(derived, attribute) || strings.HasPrefix(attribute, "mu_")
}

// descriptive are the files that leave the model as it is, or matter only to what draws its own warning.
var descriptive = strings.Fields("carriers shapes sub_networks investment_periods generators-efficiency")

// reportUnread counts what stands in the files that nothing has asked for.
func (r *reader) reportUnread() {
	for _, stem := range slices.Sorted(maps.Keys(r.unread)) {
		_, attribute, isSeries := strings.Cut(stem, "-")
		if slices.Contains(descriptive, stem) || isDerived(attribute) {
			continue
		}
		f := grid.Fault{Source: grid.Source{File: filepath.Join(r.folder, r.unread[stem])}, Problem: "is not modelled and is left out"}
		if count, ok := countEntries(f.Source.File, isSeries); ok && count == 0 {
			continue
		} else if ok && isSeries {
			f.Problem += fmt.Sprintf(" (%d time series)", count)
		} else if ok {
			f.Problem += fmt.Sprintf(" (%s: %d)", strings.ReplaceAll(stem, "_", " "), count)
		}
		r.warn(f)
	}
}

// countEntries counts the columns of a time series, and the rows of any other file.
func countEntries(path string, isSeries bool) (count int, ok bool) {
	table, _, err := readCSV(path, csvtable.Layout{KeepCase: true})
	if isSeries {
		return max(0, len(table.Columns)-1), err == nil
	}
	return len(table.Rows), err == nil
}

// unmodelled are attributes of generators, links and storage units, each with the value at which it has no effect.
var unmodelled = map[string]string{
	"ramp_limit_up": "", "ramp_limit_down": "", "e_sum_min": "-inf", "e_sum_max": "inf", "p_nom_set": "", "overnight_cost": "", "fom_cost": "0",
	"marginal_cost": "0", "marginal_cost_quadratic": "0", "committable": "false", "delay": "0",
	"standing_loss": "0", "inflow": "0", "marginal_cost_storage": "0", "state_of_charge_set": "",
}

// warnOfUnmodelled looks at those of them that the reader has not asked for.
func (s *sheet) warnOfUnmodelled() {
	for i, column := range s.columns {
		idle, listed := unmodelled[column]
		for _, c := range s.rows {
			if listed && !s.asked[i] && !isUnset(c.cells[i]) && !sameValue(c.cells[i], idle) {
				c.notice(column + " is not modelled")
			}
		}
	}
}

func sameValue(a, b string) bool {
	x, isNumber := schema.Number(a)
	y, bothAre := schema.Number(b)
	return strings.EqualFold(a, b) || isNumber && bothAre && x == y
}

// warnOfMisspellings notices an unknown column that is close to one of these, which the file lacks.
func (s *sheet) warnOfMisspellings(attributes ...string) {
	missing := slices.DeleteFunc(attributes, s.has)
	for i, column := range s.columns {
		const longestName = 40
		if len(s.rows) == 0 || s.asked[i] || isDerived(column) || len(column) > longestName {
			continue
		}
		if meant, isClose := suggest.Nearest(column, missing); isClose {
			s.r.warn(grid.Fault{Source: s.source, Column: column, Problem: "is not used", Remedy: "did you mean " + meant + "?"})
		}
	}
}
