package result

import (
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
)

// TableNotes holds the words of an explanation, by topic.
const TableNotes = "explanations"

// Basis is the check behind a result, from which its explanation starts. It is not saved.
type Basis struct {
	Request verify.Request
	Report  *verify.Report
	// IsPartial tells that the method asks more of a plan than the check does, or prices it otherwise.
	IsPartial bool
}

// Note adds to the words of the explanation.
func (r *Result) Note(topic, text string) {
	notes := r.Table(TableNotes)
	if len(notes.Columns) != 2 {
		notes = method.NewTable(TableNotes, method.Text("topic"), method.Text("text"))
	}
	notes.Add(topic, text)
	r.Put(notes)
}
