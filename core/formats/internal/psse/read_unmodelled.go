package psse

import "github.com/gridwright/gridwright/core/formats/internal/rawfile"

// unmodelled lists the records that have no part in the model. One counts unless its field is 0.
var unmodelled = []struct {
	kind           rawfile.Kind
	field, problem string
}{
	{rawfile.Area, "PDES", "an area's scheduled interchange is not enforced"},
	{rawfile.MultiTerminalDC, "", "a multi-terminal DC line is not modelled, and carries nothing"},
	{rawfile.Transfer, "", "an inter-area transfer is not enforced"},
	{rawfile.FACTS, "", "a FACTS device is not modelled, and carries nothing"},
	{rawfile.GNE, "", "a GNE device is not modelled"},
	{rawfile.Induction, "", "an induction machine is not modelled, and its power is left out"},
	{rawfile.Substation, "", "a substation's nodes and switches are not modelled: each bus is one node"},
}

func (r *reader) countUnmodelled() {
	for _, u := range unmodelled {
		for _, rec := range r.raw.Records(u.kind) {
			if value, ok := rawfile.Number(rec.Text(u.field)); !ok || value != 0 {
				r.warn(rec, u.problem)
			}
		}
	}
}
