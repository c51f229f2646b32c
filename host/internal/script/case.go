package script

import (
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
)

// The fields of a case that are not tables of rows.
const (
	nameField    = "name"
	baseField    = "base_mva"
	optionsField = "options"
)

// caseState lies behind a case's Lua table.
type caseState struct {
	// origin is the case as it was read. It never changes.
	origin *grid.Data
	// unopened are the fields that the script has not touched. They become Lua tables
	// only when it does, so that copying and solving a large case cost little.
	unopened map[string]bool
}

func (c *caseState) original(name string) *grid.Table {
	if i := slices.IndexFunc(c.origin.Tables, func(t grid.Table) bool { return t.Name == name }); i >= 0 {
		return &c.origin.Tables[i]
	}
	return nil
}

func (s *session) load(l *lua.LState) int {
	path := s.text(l, 1, "the path of a case")
	return luavm.Push(l, s.caseOf(l, s.ask(l, relay.Request{Op: relay.Load, Path: path}).Data))
}

func (s *session) newCase(l *lua.LState) int {
	self := s.caseOf(l, &grid.Data{Name: "case", BaseMVA: 100})
	if l.Get(1) != lua.LNil {
		for key, value := range luavm.Pairs(s.table(l, 1, "a table of the case's fields")) {
			l.SetTable(self, key, value)
		}
	}
	return luavm.Push(l, self)
}

func (s *session) caseOf(l *lua.LState, data *grid.Data) *lua.LTable {
	c := &caseState{origin: data, unopened: map[string]bool{optionsField: true}}
	for _, table := range data.Tables {
		if table.Name != nameField && table.Name != baseField {
			c.unopened[table.Name] = true
			s.caseShape(table.Name).allow(table.Columns...)
		}
	}
	self := l.NewTable()
	self.RawSetString(nameField, lua.LString(data.Name))
	self.RawSetString(baseField, lua.LNumber(data.BaseMVA))
	self.Metatable = s.caseMetatable(l, c)
	return self
}

func (s *session) caseMetatable(l *lua.LState, c *caseState) *lua.LTable {
	return attach(l, s.functions([]function{{"__index", s.getField}, {"__newindex", s.setField}, {"__pairs", s.fields}}), c)
}

// self is the case that a method is called on.
func (s *session) self(l *lua.LState) (*lua.LTable, *caseState) {
	c := receiver[caseState](s, l, "case:copy()")
	return l.CheckTable(1), c
}

func (s *session) getField(l *lua.LState) int {
	self, c := s.self(l)
	name, _ := l.Get(2).(lua.LString)
	if method := s.caseMethods.RawGet(name); method != lua.LNil {
		return luavm.Push(l, method)
	}
	if value := s.openField(l, self, c, string(name)); value != lua.LNil || s.inStandardModule(l) {
		return luavm.Push(l, value)
	}
	s.checkField(l, string(name))
	return luavm.Push(l, lua.LNil)
}

// openField makes the Lua table of a field that has none yet, or gives nil if there is no such field.
func (s *session) openField(l *lua.LState, self *lua.LTable, c *caseState, name string) lua.LValue {
	var value *lua.LTable
	switch {
	case name == optionsField && c.unopened[name]:
		value = settingsTable(l, c.origin.Settings)
	case c.unopened[name]:
		value = s.caseShape(name).rowsOf(l, c.original(name))
	case name == optionsField || s.knownColumns[name] != nil:
		value = l.NewTable()
	default:
		return lua.LNil
	}
	delete(c.unopened, name)
	self.RawSetString(name, value)
	return value
}

func (s *session) setField(l *lua.LState) int {
	self, c := s.self(l)
	name := s.text(l, 2, "the name of a case's field")
	s.checkField(l, name)
	delete(c.unopened, name)
	self.RawSetString(name, l.Get(3))
	s.guardRows(name, l.Get(3))
	return 0
}

func (s *session) checkField(l *lua.LState, name string) {
	if meant := s.meantField(name); meant != "" {
		s.fail(l, "%q is not a field of a case; did you mean %s?", name, meant)
	}
}

// meantField is "" unless a name is a slip for a case's field. A table that some loaded case has is none.
func (s *session) meantField(name string) string {
	if s.shapes[name] != nil {
		return ""
	}
	if name == "candidates" {
		return "candidate_branches"
	}
	return nearMiss(name, slices.Concat(slices.Sorted(maps.Keys(s.knownColumns)), []string{nameField, baseField, optionsField}, keys(s.caseMethods)))
}

// fields is pairs(case).
func (s *session) fields(l *lua.LState) int {
	self, c := s.self(l)
	for _, name := range slices.Sorted(maps.Keys(c.unopened)) {
		s.openField(l, self, c, name)
	}
	return luavm.Push(l, l.GetGlobal("next"), self, lua.LNil)
}

func (s *session) copyCase(l *lua.LState) int {
	self, c := s.self(l)
	twin := deepCopy(l, self, map[*lua.LTable]*lua.LTable{}).(*lua.LTable)
	twin.Metatable = s.caseMetatable(l, &caseState{origin: c.origin, unopened: maps.Clone(c.unopened)})
	for name, rows := range luavm.Pairs(twin) {
		s.guardRows(name.String(), rows)
	}
	return luavm.Push(l, twin)
}

// guardRows gives the rows that the script has made the blanks and the spelling checks of those that were read.
func (s *session) guardRows(name string, value lua.LValue) {
	rows, ok := value.(*lua.LTable)
	if !ok || s.knownColumns[name] == nil {
		return
	}
	for i := range rows.Len() {
		if row, ok := rows.RawGetInt(i + 1).(*lua.LTable); ok && row.Metatable == lua.LNil {
			row.Metatable = s.caseShape(name).metatable
		}
	}
}

func (s *session) find(l *lua.LState) int {
	self, _ := s.self(l)
	name := s.text(l, 2, "the name of a table")
	rows, ok := l.GetField(self, name).(*lua.LTable)
	if !ok {
		s.fail(l, "the case has no table %s", name)
	}
	if !lua.LVCanConvToString(l.Get(3)) {
		s.fail(l, "expected an id, not %s", shown(l.Get(3)))
	}
	wanted, _ := cellText(l.Get(3))
	for i := range rows.Len() {
		if row, ok := rows.RawGetInt(i + 1).(*lua.LTable); ok && idOf(row) == wanted {
			return luavm.Push(l, row)
		}
	}
	return luavm.Push(l, lua.LNil)
}

func idOf(row *lua.LTable) string {
	id, _ := cellText(row.RawGetString("id"))
	return id
}

func (s *session) validate(l *lua.LState) int {
	s.self(l)
	return luavm.Push(l, list(l, s.ask(l, relay.Request{Op: relay.Verify, Case: s.caseArgument(l, 1)}).Names))
}

func (s *session) saveCase(l *lua.LState) int {
	s.self(l)
	s.ask(l, relay.Request{Op: relay.Save, Case: s.caseArgument(l, 1), Path: s.text(l, 2, "a name to save the case under")})
	return 0
}
