package script

import (
	"io/fs"
	"path"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/numerics"
	"github.com/gridwright/gridwright/host/internal/relay"
	"github.com/gridwright/gridwright/scripts"
)

const (
	moduleName     = "gridwright"
	standardPrefix = moduleName + "."
)

// isStandard reports whether a line is in a standard module. Those go by their names, and files end in .lua.
func isStandard(place luavm.Place) bool {
	return strings.HasPrefix(place.File, standardPrefix) && !strings.HasSuffix(place.File, ".lua")
}

func (s *session) require(l *lua.LState) int {
	name := l.CheckString(1)
	value, seen := s.modules[name]
	if seen && value == nil {
		s.fail(l, "module %q requires itself, directly or through another", name)
	}
	if !seen {
		s.modules[name] = nil
		defer func() {
			if value == nil { // it failed, and may be tried again
				delete(s.modules, name)
			}
		}()
		value = s.open(l, name)
		s.modules[name] = value
	}
	return luavm.Push(l, value)
}

func (s *session) open(l *lua.LState, name string) lua.LValue {
	switch name {
	case moduleName:
		return s.module()
	case standardPrefix + "numerics":
		return numerics.Open(l)
	case "string", "table", "math", "coroutine":
		return l.GetGlobal(name)
	}
	chunk, err := s.compile(s.source(l, name))
	if err != nil {
		l.Error(lua.LString(err.Error()), 0)
	}
	luavm.Push(l, chunk, lua.LString(name))
	l.Call(1, 1)
	if value := l.Get(-1); value != lua.LNil {
		return value
	}
	return lua.LTrue
}

func (s *session) source(l *lua.LState, name string) (file, text string) {
	if !strings.HasPrefix(name, standardPrefix) {
		reply := s.ask(l, relay.Request{Op: relay.Module, Path: name})
		return reply.Path, reply.Text
	}
	source, err := scripts.Modules.ReadFile(strings.ReplaceAll(name, ".", "/") + ".lua")
	if err != nil {
		s.fail(l, "%q is not a standard module%s", name, suggestion(name, standardModules()))
	}
	return name, string(source)
}

func standardModules() []string {
	names, _ := fs.Glob(scripts.Modules, moduleName+"/*.lua") // the pattern is well formed
	for i, file := range names {
		names[i] = standardPrefix + strings.TrimSuffix(path.Base(file), ".lua")
	}
	return names
}
