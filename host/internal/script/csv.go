package script

import (
	"math"
	"path"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
	"github.com/gridwright/gridwright/host/internal/result"
)

func (s *session) read(l *lua.LState) int {
	file := s.text(l, 1, "the path of a CSV file")
	table := &s.ask(l, relay.Request{Op: relay.Read, Path: file}).Data.Tables[0]
	return luavm.Push(l, s.newShape(file, table.Columns, nil).rowsOf(l, table), list(l, table.Columns))
}

func (s *session) write(l *lua.LState) int {
	file := s.text(l, 1, "a name for the table")
	if !strings.EqualFold(path.Ext(file), ".csv") {
		file += ".csv"
	}
	rows := s.rowsIn(l, "rows", s.table(l, 2, "an array of rows"))
	var table method.Table
	for _, name := range s.header(l, rows, l.Get(3)) {
		table.Columns = append(table.Columns, method.Text(name))
	}
	for i, row := range rows {
		cells := make([]any, len(table.Columns))
		for j, column := range table.Columns {
			cells[j] = s.csvCell(l, i, column.Name, row.RawGetString(column.Name))
		}
		table.Add(cells...)
	}
	s.writeTable(l, file, table)
	return 0
}

// header is the columns that were asked for, or else all, in the order in which they first appear.
func (s *session) header(l *lua.LState, rows []*lua.LTable, asked lua.LValue) (columns []string) {
	seen := map[lua.LValue]bool{}
	for i, row := range rows {
		for key := range luavm.Pairs(row) {
			if key.Type() != lua.LTString {
				s.fail(l, "rows[%d] has a value with no column; write a row as { growth = 1.1, cost = 80 }", i+1)
			}
			if !seen[key] {
				seen[key], columns = true, append(columns, key.String())
			}
		}
	}
	if asked == lua.LNil {
		return columns
	}
	names, isList := items(asked)
	if !isList || slices.ContainsFunc(names, func(name lua.LValue) bool { return name.Type() != lua.LTString }) {
		s.fail(l, `expected a list of columns, as in { "id", "cost" }, not %s`, shown(asked))
	}
	chosen := make([]string, len(names))
	for j, name := range names {
		chosen[j] = name.String()
	}
	// A column may be blank in every row, but not in place of a near one that is left out.
	leftOut := slices.DeleteFunc(columns, func(column string) bool { return slices.Contains(chosen, column) })
	for _, name := range chosen {
		if meant := nearMiss(name, leftOut); !seen[lua.LString(name)] && meant != "" {
			s.fail(l, "%q is in none of the rows; did you mean %s?", name, meant)
		}
	}
	return chosen
}

func (s *session) csvCell(l *lua.LState, row int, column string, value lua.LValue) any {
	if value == lua.LNil {
		return nil
	}
	if number, ok := value.(lua.LNumber); ok && !math.IsInf(float64(number), 0) {
		return float64(number)
	}
	if plan, ok := value.(*lua.LTable); ok && plan.Len() == 0 {
		if text, isPlan := planText(plan); isPlan {
			return text
		}
	}
	return s.cell(l, rowSource("rows", row), column, value)
}

// planText writes a table of numbers as a=1;b=2.
func planText(plan *lua.LTable) (text string, isPlan bool) {
	var entries []string
	for id, value := range luavm.Pairs(plan) {
		count, ok := value.(lua.LNumber)
		if !ok {
			return "", false
		}
		entries = append(entries, id.String()+"="+numberCell(float64(count)))
	}
	return strings.Join(entries, ";"), true
}

func (s *session) writeTable(l *lua.LState, file string, table method.Table) {
	var text strings.Builder
	if err := result.WriteTable(&text, table); err != nil {
		s.fail(l, "%s: %v", file, err)
	}
	s.ask(l, relay.Request{Op: relay.Write, Path: file, Text: text.String()})
}
