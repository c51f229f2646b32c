package main

import (
	"context"
	"os"
	"path/filepath"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
)

// courier returns a column, a table and a file that gridwright knows nothing of.
func courier(_ context.Context, req method.Request[struct{}], _ method.Progress) (method.Result, error) {
	var faults grid.Faults
	seen := method.NewTable("acme.seen", method.Text("id"), method.Text("acme.zone"), method.Number("risk", ""))
	zones := req.Case.Sheet("acme.zones", &faults)
	for _, bus := range req.Case.Sheet("buses", &faults).Rows() {
		zone := bus.Text("acme.zone")
		seen.Add(bus.Text("id"), zone, zones.Find(zone).Number("risk", 0))
	}
	if err := faults.Err(); err != nil {
		return method.Result{}, err
	}
	content, err := os.ReadFile(filepath.Join(req.Case.Data.Folder, "acme.maps", "storms.dat"))
	return method.Result{
		Status: method.Feasible, Claim: &method.Claim{Scope: method.ScopeOwn},
		Tables: []method.Table{seen}, Files: []method.File{{Name: "acme.storms.dat", Content: content}},
	}, err
}
