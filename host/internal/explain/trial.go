package explain

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

// Solver puts a trial to the method that is being explained. A trial that the
// method cannot take is a [grid.Faults] error, or [errors.ErrUnsupported].
type Solver func(context.Context, Trial) (Outcome, error)

// Trial is a solve that differs a little from the first.
type Trial struct {
	Case *grid.Case
	// Options replace the first solve's. A nil value unsets one.
	Options option.Values
	// Fixed, if set, is evaluated in place of a search.
	Fixed *grid.Plan
}

// Outcome is a solve's checked answer.
type Outcome struct {
	Status                method.Status
	Plan                  grid.Plan
	Objective, Investment float64
	// OtherCosts are the rest of the objective, by name, and OutageCosts the part of those that each outage causes.
	OtherCosts, OutageCosts map[string]float64
	Findings                []string
}

// skipped is nil for the error of a trial that does not apply.
func skipped(err error) error {
	if _, isFault := errors.AsType[grid.Faults](err); isFault || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// edit sets some cells of one column, by their rows' keys, in every table whose name holds some text.
type edit struct {
	tables, key, column string
	cells               map[string]string
}

func newEdit(tables, column string) edit { return edit{tables, "id", column, map[string]string{}} }

func candidateEdit(column string) edit { return newEdit("candidate_", column) }

func yearEdit(column string) edit { return edit{"years", "year", column, map[string]string{}} }

func (e edit) set(key string, number float64) {
	e.cells[key] = strconv.FormatFloat(number, 'f', -1, 64)
}

// in is the same edit of other tables.
func (e edit) in(tables string) edit { return edit{tables, e.key, e.column, e.cells} }

func (e edit) clear(key string) { e.cells[key] = "" }

// edited changes the tables, since those are what a method is sent.
func edited(c *grid.Case, edits ...edit) (*grid.Case, error) {
	if c.Data == nil {
		return nil, errors.ErrUnsupported
	}
	data := *c.Data
	data.Tables = slices.Clone(data.Tables)
	for _, e := range edits {
		for i, table := range data.Tables {
			if strings.Contains(table.Name, e.tables) && slices.Contains(table.Columns, e.key) && len(e.cells) > 0 {
				data.Tables[i] = e.apply(table)
			}
		}
	}
	return grid.Parse(&data)
}

func (e edit) apply(table grid.Table) grid.Table {
	if !slices.Contains(table.Columns, e.column) {
		table.Columns = append(slices.Clip(table.Columns), e.column)
	}
	key, column := slices.Index(table.Columns, e.key), slices.Index(table.Columns, e.column)
	table.Rows = slices.Clone(table.Rows)
	for i, row := range table.Rows {
		cells := make([]string, len(table.Columns))
		copy(cells, row.Cells)
		if cell, ok := e.cells[cells[key]]; ok {
			cells[column] = cell
		}
		table.Rows[i].Cells = cells
	}
	return table
}
