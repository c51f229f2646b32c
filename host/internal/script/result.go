package script

import (
	"encoding/json"
	"maps"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
	results "github.com/gridwright/gridwright/host/internal/result"
)

// resultState lies behind a result.
type resultState struct{ json string }

func decode[T any](s *session, l *lua.LState, text string) (value T) {
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		s.fail(l, "the result cannot be read: %v", err)
	}
	return value
}

func (s *session) resultOf(l *lua.LState, reply relay.Reply) *lua.LTable {
	fields := decode[map[string]any](s, l, results.WithoutContents(reply.Text))
	tables, _ := fields["tables"].(map[string]any)
	columns, _ := fields["columns"].(map[string]any)
	fields["tables"], fields["cached"] = nil, reply.Cached
	if options, ok := fields["options"].(map[string]any); ok {
		for name, value := range options {
			options[name] = withInfinity(value)
		}
	}
	result := toLua(l, fields).(*lua.LTable)
	result.RawSetString("tables", s.resultTables(l, tables, columns))
	for _, name := range []string{"costs", "metrics", "options", "versions"} {
		known, _ := fields[name].(map[string]any)
		l.SetMetatable(result.RawGetString(name), s.newShape(name, slices.Sorted(maps.Keys(known)), nil).metatable)
	}
	if plan, ok := result.RawGetString("plan").(*lua.LTable); ok {
		plan.Metatable = l.NewTable() // which keeps an empty one from passing for a list in JSON
	}
	result.Metatable = s.resultMetatable(l, slices.Sorted(maps.Keys(fields)), reply.Text)
	return result
}

func (s *session) resultMetatable(l *lua.LState, fields []string, text string) *lua.LTable {
	methods := s.functions([]function{{"save", s.saveResult}})
	methods.Metatable = s.closed("a result", append(fields, "save"))
	metatable := l.CreateTable(0, 3)
	metatable.RawSetString("__index", methods)
	return attach(l, metatable, &resultState{text})
}

// withInfinity reads back the text that JSON has for an infinite option.
func withInfinity(value any) any {
	if all, isList := value.([]any); isList {
		for i, item := range all {
			all[i] = withInfinity(item)
		}
	} else if value == "inf" {
		return math.Inf(1)
	}
	return value
}

func (s *session) resultTables(l *lua.LState, tables, columns map[string]any) *lua.LTable {
	all, names := l.CreateTable(0, len(tables)), slices.Sorted(maps.Keys(tables))
	for _, name := range names {
		rows, _ := tables[name].([]any)
		header := columnNames(columns[name])
		all.RawSetString(name, s.newShape(name, header, nil).rows(l, header, len(rows), func(i, j int) any {
			row, _ := rows[i].(map[string]any)
			return row[header[j]]
		}))
	}
	all.Metatable = s.newShape("tables", names, nil).metatable
	return all
}

func columnNames(columns any) (names []string) {
	all, _ := columns.([]any)
	for _, item := range all {
		column, _ := item.(map[string]any)
		name, _ := column["name"].(string)
		names = append(names, name)
	}
	return names
}

// saveResult writes the result as it was given, whatever the script has done to its fields.
func (s *session) saveResult(l *lua.LState) int {
	state := receiver[resultState](s, l, `result:save("base")`)
	s.ask(l, relay.Request{Op: relay.Keep, Path: s.text(l, 2, "a name to save the result under"), Text: state.json})
	return luavm.Push(l, l.Get(1))
}
