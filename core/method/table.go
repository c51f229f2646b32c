package method

import (
	"fmt"
	"regexp"
)

// Table is one table of a result. It is saved as Name.csv.
type Table struct {
	// Name is lower-case letters, digits, "_", "-" and ".", from a letter on. "plan" is taken.
	Name    string
	Columns []Column
	// Rows have a cell for each column: a string, float64, int or bool as the
	// column's type says, or nil for a blank. A number that is not finite is shown as a blank.
	Rows [][]any
}

// Column describes one column of a table.
type Column struct {
	Name string
	Type Type
	// Unit is such as "MW" or "money/year", or empty.
	Unit string
}

// Type is the type of a column's cells.
type Type string

// The types of cells.
const (
	TypeText    Type = "text"
	TypeNumber  Type = "number"
	TypeInteger Type = "integer"
	TypeBoolean Type = "boolean"
)

// Text is a column of strings.
func Text(name string) Column { return Column{Name: name, Type: TypeText} }

// Number is a column of float64.
func Number(name, unit string) Column { return Column{Name: name, Type: TypeNumber, Unit: unit} }

// Integer is a column of int.
func Integer(name string) Column { return Column{Name: name, Type: TypeInteger} }

// Boolean is a column of bool.
func Boolean(name string) Column { return Column{Name: name, Type: TypeBoolean} }

// NewTable makes a table with no rows.
func NewTable(name string, columns ...Column) Table { return Table{Name: name, Columns: columns} }

// Add appends a row.
func (t *Table) Add(cells ...any) { t.Rows = append(t.Rows, cells) }

var tableName = regexp.MustCompile(`^[a-z][a-z0-9_.-]*$`)

// Validate reports a name that is not safe as a file's, or a row that does not fit the columns.
func (t Table) Validate() error {
	if !tableName.MatchString(t.Name) || len(t.Name) > 64 || t.Name == "plan" {
		return fmt.Errorf("%q cannot name a table", t.Name)
	}
	seen := make(map[string]bool, len(t.Columns))
	for _, column := range t.Columns {
		if column.Name == "" || seen[column.Name] {
			return fmt.Errorf("table %s: column name %q is blank or repeated", t.Name, column.Name)
		}
		seen[column.Name] = true
	}
	for i, row := range t.Rows {
		if len(row) != len(t.Columns) {
			return fmt.Errorf("table %s: row %d has %d cells for %d columns", t.Name, i+1, len(row), len(t.Columns))
		}
		for j, cell := range row {
			if column := t.Columns[j]; !column.Type.holds(cell) {
				return fmt.Errorf("table %s: row %d has a %T in %s column %s", t.Name, i+1, cell, column.Type, column.Name)
			}
		}
	}
	return nil
}

func (t Type) holds(cell any) bool {
	switch cell.(type) {
	case nil:
		return true
	case string:
		return t == TypeText
	case float64:
		return t == TypeNumber
	case int:
		return t == TypeInteger || t == TypeNumber
	case bool:
		return t == TypeBoolean
	}
	return false
}
