package script

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/luavm"
)

const (
	conditionsTable    = "conditions"
	contingenciesTable = "contingencies"
	// elementsColumn stands for one row of a contingency for each of its items.
	elementsColumn = "elements"
)

// blanks are what a blank cell reads as, where the value would mean the same if it were written back.
var blanks = map[string]lua.LValue{
	"load_mw": lua.LNumber(0), "load_mvar": lua.LNumber(0), "pmin_mw": lua.LNumber(0), "min_count": lua.LNumber(0),
	"max_count": lua.LNumber(1), "load_scale": lua.LNumber(1),
	"in_service": lua.LTrue, "monitored": lua.LTrue, "secured": lua.LTrue,
}

// shape tells the columns of a table from slips of the keyboard.
type shape struct {
	name  string
	known []string
	// meant gives, for each name met so far, the known one that it is a slip for, or "".
	meant map[string]string
	// setAt is where a slip was first set that may yet prove to be a profile.
	setAt     map[string]string
	metatable *lua.LTable
}

func (s *session) newShape(name string, known []string, defaults map[string]lua.LValue) *shape {
	sh := &shape{name: name, known: known, meant: map[string]string{}, setAt: map[string]string{}}
	sh.metatable = s.functions([]function{{"__index", func(l *lua.LState) int {
		column, _ := l.Get(2).(lua.LString)
		if value := defaults[string(column)]; value != nil && slices.Contains(known, string(column)) {
			return luavm.Push(l, value)
		}
		if problem := sh.slip(string(column)); problem != "" && sh.setAt[string(column)] == "" && !s.inStandardModule(l) {
			s.fail(l, "%s", problem)
		}
		return luavm.Push(l, lua.LNil)
	}}})
	return sh
}

// caseShape is that of one of a case's tables. All cases share it, as rows move between them.
func (s *session) caseShape(name string) *shape {
	if sh := s.shapes[name]; sh != nil {
		return sh
	}
	known := s.knownColumns[name]
	if name == contingenciesTable {
		known = append(slices.Clip(known), elementsColumn)
	}
	sh := s.newShape(name, known, blanks)
	sh.metatable.RawSetString("__newindex", s.vm.L.NewFunction(func(l *lua.LState) int {
		column, _ := l.Get(2).(lua.LString)
		switch problem := sh.slip(string(column)); {
		case problem == "":
		case name != conditionsTable:
			s.fail(l, "%s%s", problem, sh.remedy(string(column)))
		case sh.setAt[string(column)] == "":
			sh.setAt[string(column)] = s.where(l)
		}
		l.RawSet(l.CheckTable(1), l.Get(2), l.Get(3))
		return 0
	}))
	s.shapes[name] = sh
	return sh
}

// slip words what is wrong with a name, or gives "" for a known name and for one of the user's own.
func (sh *shape) slip(name string) string {
	meant, met := sh.meant[name]
	if !met {
		meant = nearMiss(name, sh.known)
		sh.meant[name] = meant
	}
	if meant == "" {
		return ""
	}
	return fmt.Sprintf("%q is not a field of %s; did you mean %s?", name, sh.name, meant)
}

func (sh *shape) remedy(column string) string {
	return fmt.Sprintf(" For a column of your own, call gw.declare(%q, %q) first", sh.name, column)
}

func (sh *shape) allow(columns ...string) {
	for _, column := range columns {
		sh.meant[column] = ""
	}
}

// nearMiss is "" unless a name is a slip for a known one. Unlike a file's headings, Lua's keys have a letter case.
func nearMiss(name string, known []string) string {
	if name == "" || slices.Contains(known, name) {
		return ""
	}
	if i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) }); i >= 0 {
		return known[i]
	}
	if meant, ok := grid.NearMiss(name, known); ok {
		return meant
	}
	if i := slices.IndexFunc(known, func(k string) bool { return k == name+"_mw" || isSwap(name, k) }); i >= 0 {
		return known[i]
	}
	return ""
}

// isSwap reports whether two neighbouring letters have changed places, which counts as two edits: too many for a short name.
func isSwap(name, known string) bool {
	for i := 0; i+1 < len(name) && len(name) == len(known) && len(name) > 2; i++ {
		if name[i] != known[i] {
			return name[i] == known[i+1] && name[i+1] == known[i] && name[i+2:] == known[i+2:]
		}
	}
	return false
}

// rows makes an array of rows keyed by column. cell gives nil for a blank.
func (sh *shape) rows(l *lua.LState, columns []string, count int, cell func(row, column int) any) *lua.LTable {
	rows := l.CreateTable(count, 0)
	for i := range count {
		row := l.CreateTable(0, len(columns))
		row.Metatable = sh.metatable
		for j, column := range columns {
			row.RawSetString(column, toLua(l, cell(i, j)))
		}
		rows.Append(row)
	}
	return rows
}

func (sh *shape) rowsOf(l *lua.LState, table *grid.Table) *lua.LTable {
	return sh.rows(l, table.Columns, len(table.Rows), func(i, j int) any { return grid.CellValue(table.Columns[j], table.Rows[i].Cells[j]) })
}

func (s *session) declare(l *lua.LState) int {
	name := s.text(l, 1, "the name of a table")
	if meant := s.meantField(name); meant != "" {
		s.fail(l, "%q is not a table of a case; did you mean %s?", name, meant)
	}
	for n := 2; n <= max(2, l.GetTop()); n++ {
		s.caseShape(name).allow(s.text(l, n, "the name of a column"))
	}
	return 0
}
