package method

import (
	"math"
	"strings"

	"github.com/gridwright/gridwright/core/verify"
)

// ReportTables gives the tables violations and skipped of a check, and
// shortfalls and worst if it has them. They explain an insecure plan or an infeasible case.
func ReportTables(report *verify.Report) []Table {
	violations := NewTable("violations", Text("condition"), Text("contingency"), Text("element"), Number("excess_mw", "MW"))
	for _, v := range report.Violations {
		violations.Add(v.Condition, v.Contingency, v.Element, v.ExcessMW)
	}
	skipped := NewTable("skipped", Text("contingency"), Text("reason"))
	for _, s := range report.Skipped {
		skipped.Add(s.Contingency, s.Reason)
	}
	tables := []Table{violations, skipped}
	if len(report.Shortfalls) > 0 {
		tables = append(tables, shortfallsTable(report))
	}
	if report.Worst != nil {
		tables = append(tables, worstTable(report))
	}
	return tables
}

func worstTable(report *verify.Report) Table {
	worst := NewTable("worst", Integer("size"), Text("elements"), Number("shed_mw", "MW"), Text("condition"), Number("allowed_mw", "MW"))
	for _, w := range report.Worst {
		var shedMW any
		if !math.IsInf(w.ShedMW, 1) {
			shedMW = w.ShedMW
		}
		worst.Add(w.Size, strings.Join(w.Elements, ";"), shedMW, w.Condition, w.AllowedMW)
	}
	return worst
}

func shortfallsTable(report *verify.Report) Table {
	shortfalls := NewTable("shortfalls", Text("condition"), Text("contingency"), Text("bus"),
		Number("short_mw", "MW"), Number("surplus_mw", "MW"), Text("limits"), Text("units"))
	for _, s := range report.Shortfalls {
		shortfalls.Add(s.Condition, s.Contingency, s.Bus, s.ShortMW, s.SurplusMW, strings.Join(s.Limits, ";"), strings.Join(s.Units, ";"))
	}
	return shortfalls
}
