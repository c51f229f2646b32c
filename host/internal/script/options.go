package script

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
)

func settingsTable(l *lua.LState, settings []grid.Setting) *lua.LTable {
	options := l.NewTable()
	for _, setting := range settings {
		section := options
		if setting.Method != "" {
			if section, _ = options.RawGetString(setting.Method).(*lua.LTable); section == nil {
				section = l.NewTable()
				options.RawSetString(setting.Method, section)
			}
		}
		section.RawSetString(setting.Name, toLua(l, setting.Value))
	}
	return options
}

// encodeSettings reads case.options, or its section for one method. An option that a file has set keeps its source.
func (s *session) encodeSettings(l *lua.LState, method string, value lua.LValue, read []grid.Setting) (settings []grid.Setting) {
	options, ok := value.(*lua.LTable)
	if !ok {
		s.fail(l, "the case's options are %s; give a table", shown(value))
	}
	for key, item := range luavm.Pairs(options) {
		if all, isList := items(item); method == "" && item.Type() == lua.LTTable && (!isList || len(all) == 0) {
			settings = append(settings, s.encodeSettings(l, key.String(), item, read)...)
			continue
		}
		o := s.option(l, key, item)
		setting := grid.Setting{Method: method, Name: o.Name, Value: o.Value, Source: grid.Source{File: relay.CaseOptions}}
		if i := slices.IndexFunc(read, func(r grid.Setting) bool { return r.Method == method && r.Name == o.Name }); i >= 0 {
			if setting.Source = read[i].Source; toLua(l, read[i].Value) == item {
				setting.Value = read[i].Value
			}
		}
		settings = append(settings, setting)
	}
	return settings
}

func (s *session) option(l *lua.LState, key, value lua.LValue) relay.Option {
	name, isName := key.(lua.LString)
	if !isName {
		s.fail(l, `options go by name, as in { outages = "none" }`)
	}
	converted, ok := optionValue(value)
	if !ok {
		s.fail(l, "option %s is %s; give a number, text, true or false, or a list of those", string(name), shown(value))
	}
	return relay.Option{Name: string(name), Value: converted}
}

// addOptions reads the n-th argument, which may be absent. In a solve's, plan and start are plans.
func (s *session) addOptions(l *lua.LState, n int, request *relay.Request) {
	if l.GetTop() > n {
		s.fail(l, "there is one argument too many; all options go in one table")
	}
	if l.Get(n) == lua.LNil {
		return
	}
	if attached[resultState](l.Get(n)) != nil {
		s.fail(l, "expected a table of options, not a result; write { plan = result } or { start = result }")
	}
	for key, value := range luavm.Pairs(s.table(l, n, "a table of options")) {
		switch isSolve := request.Method != ""; {
		case isSolve && key == lua.LString("plan"):
			request.Plan = s.plan(l, value)
		case isSolve && key == lua.LString("start") && value.Type() == lua.LTTable:
			request.Start = s.plan(l, value)
		default:
			request.Options = append(request.Options, s.option(l, key, value))
		}
	}
}
