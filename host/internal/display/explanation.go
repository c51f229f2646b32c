package display

import (
	"github.com/gridwright/gridwright/host/internal/result"
)

var tones = map[style]string{green: "good", yellow: "doubt", red: "bad"}

// Verdict is the headline of a solve or a check, and its tone: good, doubt or bad.
func Verdict(r *result.Result, fixed bool) (tone, text string) {
	st, text := verdict(r, fixed)
	return tones[st], text
}

// FlowVerdict is [Verdict] for a power flow.
func FlowVerdict(r *result.Result) (tone, text string) {
	st, text := flowVerdict(r)
	return tones[st], text
}

// Bound tells what is proven of the cost, or is "".
func Bound(r *result.Result) string { return bound(r) }

// Rules names the options that decide what secure means.
func Rules(r *result.Result) string { return rules(r) }

// Explanation prints the words of a result's explanation.
func (s *Screen) Explanation(r *result.Result) {
	paragraph := func(title string, table string, line func(row) string) {
		t := r.Table(table)
		if len(t.Rows) > 0 {
			s.blank()
			s.line(bold, title)
		}
		for _, cells := range t.Rows {
			s.hanging(plain, indent+"- ", line(row{t.Columns, cells}))
		}
	}
	paragraph("Why each is built", "reasons", func(v row) string { return v.text("id") + ": " + v.text("reason") })
	paragraph("Findings", result.TableNotes, func(v row) string { return v.text("text") })
	paragraph("What would cure it", "cures", func(v row) string { return v.text("cure") })
}
