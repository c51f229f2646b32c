package psse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// heldColumns lists, by table, the columns that a RAW file has fields for.
var heldColumns = map[string]string{
	schema.Buses: busColumns, schema.Generators: unitColumns, schema.Links: linkColumns,
	schema.Branches: branchColumns + " " + multiSectionColumn,
}

// notHeld names the tables, columns and options that are left out.
func notHeld(data *grid.Data) []string {
	var notes, tables []string
	for i := range data.Tables {
		s := sheetOf(&data.Tables[i])
		held, isHeld := heldColumns[s.Name]
		if !isHeld {
			if len(s.Rows) > 0 && s.Name != SourceTable {
				tables = append(tables, s.Name)
			}
			continue
		}
		var columns []string
		for j, column := range s.Columns {
			if !slices.Contains(strings.Fields(held), strings.ToLower(column)) && s.isFilled(j) {
				columns = append(columns, column)
			}
		}
		if len(columns) > 0 {
			notes = append(notes, fmt.Sprintf("RAW cannot hold these columns of %s: %s", s.Name, strings.Join(columns, ", ")))
		}
	}
	if len(tables) > 0 {
		notes = append(notes, "RAW cannot hold these tables: "+strings.Join(tables, ", "))
	}
	if len(data.Settings) > 0 {
		notes = append(notes, "RAW cannot hold the case's options")
	}
	return notes
}

// noteNewID tells where to find each element that was added to a file. In a new file there may be thousands, so they are counted.
func (w *writer) noteNewID(element row, id string) {
	if len(w.old.nodes) > 0 {
		w.renamed = append(w.renamed, element.text("id")+" is written as "+id)
	} else {
		w.note(element, "cannot keep its id: a branch goes by its buses and circuit, and a unit by its bus and machine id")
	}
}
