package method

import (
	"strings"

	"github.com/gridwright/gridwright/core/verify"
)

// ReportTables gives the tables violations and skipped of a check, and
// shortfalls if there are any. They explain an insecure plan or an infeasible case.
func ReportTables(report *verify.Report) []Table {
	violations := NewTable("violations", Text("condition"), Text("contingency"), Text("element"), Number("excess_mw", "MW"))
	for _, v := range report.Violations {
		violations.Add(v.Condition, v.Contingency, v.Element, v.ExcessMW)
	}
	skipped := NewTable("skipped", Text("contingency"), Text("reason"))
	for _, s := range report.Skipped {
		skipped.Add(s.Contingency, s.Reason)
	}
	if len(report.Shortfalls) == 0 {
		return []Table{violations, skipped}
	}
	shortfalls := NewTable("shortfalls", Text("condition"), Text("contingency"), Text("bus"),
		Number("short_mw", "MW"), Number("surplus_mw", "MW"), Text("limits"), Text("units"))
	for _, s := range report.Shortfalls {
		shortfalls.Add(s.Condition, s.Contingency, s.Bus, s.ShortMW, s.SurplusMW, strings.Join(s.Limits, ";"), strings.Join(s.Units, ";"))
	}
	return []Table{violations, skipped, shortfalls}
}
