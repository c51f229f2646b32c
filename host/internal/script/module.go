package script

import (
	"slices"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
	"github.com/gridwright/gridwright/internal/suggest"
)

// function is listed rather than mapped, so that pairs has one order.
type function struct {
	name string
	call lua.LGFunction
}

func (s *session) functions(list []function) *lua.LTable {
	table := s.vm.L.CreateTable(0, len(list))
	for _, f := range list {
		table.RawSetString(f.name, s.vm.L.NewFunction(f.call))
	}
	return table
}

func (s *session) module() *lua.LTable {
	module := s.functions([]function{
		{"load", s.load}, {"case", s.newCase}, {"declare", s.declare},
		{"solve", s.solve}, {"start", s.start}, {"check", s.evaluator(relay.Check)}, {"flow", s.evaluator(relay.Flow)},
		{"methods", s.methods}, {"read", s.read}, {"write", s.write}, {"report", s.addToReport},
		{"log", s.printer(relay.Log, " ")}, {"warn", s.printer(relay.Warn, " ")}, {"clock", s.clock},
	})
	module.Metatable = s.closed("the gridwright module", keys(module))
	return module
}

// closed is a metatable under which reading any field but the known ones is an error.
func (s *session) closed(what string, known []string) *lua.LTable {
	return s.functions([]function{{"__index", func(l *lua.LState) int {
		if name, ok := l.Get(2).(lua.LString); ok && !slices.Contains(known, string(name)) && !s.inStandardModule(l) {
			s.fail(l, "%q is not a field of %s%s", string(name), what, suggestion(string(name), known))
		}
		return luavm.Push(l, lua.LNil)
	}}})
}

// inStandardModule reports whether a standard module made the present call. They ask for fields that may be absent.
func (s *session) inStandardModule(l *lua.LState) bool {
	stack := s.vm.Stack(l)
	return len(stack) > 0 && isStandard(stack[0])
}

// suggestion is the tail of a message about an unknown name.
func suggestion(name string, known []string) string {
	const longest = 100 // edit distance is quadratic
	near, isClose := suggest.Nearest(name[:min(len(name), longest)], known)
	if meant := nearMiss(name, known); meant != "" {
		near, isClose = meant, true
	}
	if isClose {
		return "; did you mean " + near + "?"
	}
	return "; choose from " + strings.Join(known, ", ")
}

func keys(table *lua.LTable) (names []string) {
	for key := range luavm.Pairs(table) {
		names = append(names, key.String())
	}
	return names
}

func (s *session) printer(op relay.Op, separator string) lua.LGFunction {
	return func(l *lua.LState) int {
		texts := make([]string, l.GetTop())
		for i := range texts {
			texts[i] = luavm.Text(l, l.Get(i+1))
		}
		s.tell(relay.Request{Op: op, Text: strings.Join(texts, separator)})
		return 0
	}
}

func (s *session) clock(l *lua.LState) int {
	return luavm.Push(l, lua.LNumber(time.Since(s.began).Seconds()))
}

func (s *session) methods(l *lua.LState) int {
	return luavm.Push(l, list(l, s.ask(l, relay.Request{Op: relay.Methods}).Names))
}

// text is the n-th argument, which must be text.
func (s *session) text(l *lua.LState, n int, what string) string {
	text, ok := l.Get(n).(lua.LString)
	if !ok || text == "" {
		s.fail(l, "expected %s, not %s", what, shown(l.Get(n)))
	}
	return string(text)
}

// table is the n-th argument, which must be a table.
func (s *session) table(l *lua.LState, n int, what string) *lua.LTable {
	table, ok := l.Get(n).(*lua.LTable)
	if !ok {
		s.fail(l, "expected %s, not %s", what, shown(l.Get(n)))
	}
	return table
}

// attach hides a Go value in a metatable, which the script can then neither see nor replace.
func attach(l *lua.LState, metatable *lua.LTable, state any) *lua.LTable {
	holder := l.NewUserData()
	holder.Value = state
	metatable.RawSetString("state", holder)
	metatable.RawSetString("__metatable", lua.LString(moduleName))
	return metatable
}

// attached is the value that [attach] hid behind a table, or nil.
func attached[T any](value lua.LValue) *T {
	if table, ok := value.(*lua.LTable); ok {
		if metatable, ok := table.Metatable.(*lua.LTable); ok {
			if holder, ok := metatable.RawGetString("state").(*lua.LUserData); ok {
				state, _ := holder.Value.(*T)
				return state
			}
		}
	}
	return nil
}

// receiver is the state of the table that a method is called on.
func receiver[T any](s *session, l *lua.LState, example string) *T {
	state := attached[T](l.Get(1))
	if state == nil {
		s.fail(l, "a method is called with a colon, as in %s", example)
	}
	return state
}
