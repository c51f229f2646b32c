package grid

import (
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// KnownColumns gives the columns that have a meaning, by table.
func KnownColumns() map[string][]string {
	columns := make(map[string][]string, len(schema.Tables))
	for _, table := range schema.Tables {
		columns[table.Name] = table.Columns()
	}
	return columns
}

// NearMiss is the known table or column that another name was probably meant to be.
func NearMiss(name string, known []string) (meant string, ok bool) { return nearMiss(name, known) }

// CellValue reads a cell as nil for a blank, a bool, a float64 or a string.
// Names stay text, and so do digits with a zero in front, such as a postcode.
func CellValue(column, cell string) any {
	switch {
	case cell == "":
		return nil
	case schema.IsText(column):
		return cell
	case schema.IsFlag(column) || strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false"):
		if flag, ok := schema.Flag(cell); ok {
			return flag
		}
	}
	padded := len(cell) > 1 && cell[0] == '0' && strings.Trim(cell, "0123456789") == ""
	if number, ok := schema.Number(cell); ok && !padded {
		return number
	}
	return cell
}
