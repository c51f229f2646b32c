package script

import (
	"fmt"
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
)

// caseArgument is the n-th argument: a case as it is now, or a path.
func (s *session) caseArgument(l *lua.LState, n int) relay.Case {
	if c := attached[caseState](l.Get(n)); c != nil {
		return relay.Case{Data: s.encodeCase(l, l.CheckTable(n), c)}
	}
	return relay.Case{Path: s.text(l, n, "a case, from gw.load or gw.case")}
}

func (s *session) encodeCase(l *lua.LState, self *lua.LTable, c *caseState) *grid.Data {
	data := &grid.Data{BaseMVA: 100, Folder: c.origin.Folder, Warnings: c.origin.Warnings}
	if c.unopened[optionsField] {
		data.Settings = c.origin.Settings
	}
	for _, table := range c.origin.Tables {
		if c.unopened[table.Name] {
			data.Tables = append(data.Tables, table)
		}
	}
	for key, value := range luavm.Pairs(self) {
		switch name := key.String(); name {
		case nameField:
			data.Name, _ = cellText(value)
		case baseField:
			base, ok := value.(lua.LNumber)
			if !ok {
				s.fail(l, "base_mva is %s; give a number", shown(value))
			}
			data.BaseMVA = float64(base)
		case optionsField:
			data.Settings = s.encodeSettings(l, "", value, c.origin.Settings)
		default:
			if table := s.encodeTable(l, name, value, c.original(name)); len(table.Rows) > 0 {
				data.Tables = append(data.Tables, table)
			}
		}
	}
	s.checkColumns(l, data)
	return data
}

// checkColumns finds the slips in rows that were written whole, which no metatable has seen.
func (s *session) checkColumns(l *lua.LState, data *grid.Data) {
	for _, table := range data.Tables {
		sh := s.caseShape(table.Name)
		for j, column := range table.Columns {
			problem := sh.slip(column)
			if problem == "" || table.Name == conditionsTable && isProfile(data, column) {
				continue
			}
			place := sh.setAt[column]
			if i := slices.IndexFunc(table.Rows, func(row grid.Row) bool { return row.Cells[j] != "" }); place == "" {
				place = rowSource(table.Name, max(i, 0)).File
			}
			s.fail(l, "%s: %s%s", place, problem, sh.remedy(column))
		}
	}
}

func isProfile(data *grid.Data, name string) bool {
	return slices.ContainsFunc(data.Tables, func(table grid.Table) bool {
		j := slices.Index(table.Columns, "profile")
		return j >= 0 && slices.ContainsFunc(table.Rows, func(row grid.Row) bool { return row.Cells[j] == name })
	})
}

// rowSource stands for the file and line of what a script has set.
func rowSource(table string, index int) grid.Source {
	return grid.Source{File: fmt.Sprintf("%s[%d]", table, index+1)}
}

// rowsIn checks that a value is an array of rows.
func (s *session) rowsIn(l *lua.LState, name string, value lua.LValue) []*lua.LTable {
	all, isList := items(value)
	if !isList {
		s.fail(l, "%s must be an array of rows with no gaps, as in { { id = 1 }, { id = 2 } }; table.remove takes a row out", name)
	}
	rows := make([]*lua.LTable, len(all))
	for i, item := range all {
		if rows[i], isList = item.(*lua.LTable); !isList {
			s.fail(l, "%s[%d] is %s; a row is a table keyed by column", name, i+1, shown(item))
		}
	}
	return rows
}

// encoder turns an array of rows back into cells. A cell that is as it was read keeps its spelling and its source.
type encoder struct {
	*session
	table    grid.Table
	columns  map[string]int
	original *original
}

func (s *session) encodeTable(l *lua.LState, name string, value lua.LValue, read *grid.Table) grid.Table {
	if read == nil && s.knownColumns[name] == nil && method.NewTable(name).Validate() != nil {
		s.fail(l, "%q cannot name a table; use lower-case letters, digits and _", name)
	}
	e := &encoder{session: s, table: grid.Table{Name: name, Source: grid.Source{File: name}}, columns: map[string]int{}, original: newOriginal(read)}
	for i, row := range s.rowsIn(l, name, value) {
		e.addRow(l, i, row)
	}
	for i := range e.table.Rows {
		row := &e.table.Rows[i]
		row.Cells = append(row.Cells, make([]string, len(e.table.Columns)-len(row.Cells))...)
	}
	if e.original.equals(e.table) {
		return *read
	}
	return e.table
}

func (e *encoder) addRow(l *lua.LState, index int, fields *lua.LTable) {
	source := rowSource(e.table.Name, index)
	row := grid.Row{Source: source, Cells: make([]string, len(e.table.Columns))}
	was := e.original.row(index, idOf(fields))
	if was != nil {
		row.Source, row.Overrides = was.Source, maps.Clone(was.Overrides)
	}
	for key, value := range luavm.Pairs(fields) {
		column, isName := key.(lua.LString)
		if !isName {
			e.fail(l, "%s has a value with no column; write a row as { id = 1, load_mw = 80 }", source)
		}
		if e.table.Name == contingenciesTable && column == elementsColumn {
			continue
		}
		text, same := e.original.cell(was, string(column), value)
		if !same {
			text = e.cell(l, source, string(column), value)
			override(&row, string(column), source)
		}
		e.set(&row, string(column), text)
	}
	if elements := fields.RawGetString(elementsColumn); e.table.Name == contingenciesTable && elements != lua.LNil {
		e.addElements(l, row, source, elements)
		return
	}
	e.table.Rows = append(e.table.Rows, row)
}

func override(row *grid.Row, column string, source grid.Source) {
	if row.Source == source {
		return
	}
	if row.Overrides == nil {
		row.Overrides = map[string]grid.Source{}
	}
	row.Overrides[column] = source
}

func (e *encoder) set(row *grid.Row, column, text string) {
	j, ok := e.columns[column]
	if !ok {
		j = len(e.table.Columns)
		e.columns[column], e.table.Columns = j, append(e.table.Columns, column)
	}
	for len(row.Cells) <= j {
		row.Cells = append(row.Cells, "")
	}
	row.Cells[j] = text
}

func (s *session) cell(l *lua.LState, source grid.Source, column string, value lua.LValue) string {
	text, ok := cellText(value)
	if !ok {
		s.fail(l, "%s: column %s is %s; give a number, text, true or false, or a list of ids", source, column, shown(value))
	}
	return text
}

// addElements adds a contingency's row once for each element.
func (e *encoder) addElements(l *lua.LState, row grid.Row, source grid.Source, value lua.LValue) {
	elements, _ := items(value)
	if len(elements) == 0 {
		e.fail(l, `%s: elements must list at least one id, as in { "1-2", "2-4" }`, source)
	}
	if j, ok := e.columns["element"]; ok && j < len(row.Cells) && row.Cells[j] != "" {
		e.fail(l, "%s has both element and elements; keep one", source)
	}
	for _, element := range elements {
		own := grid.Row{Source: source, Cells: slices.Clone(row.Cells)}
		e.set(&own, "element", e.cell(l, source, elementsColumn, element))
		e.table.Rows = append(e.table.Rows, own)
	}
}
