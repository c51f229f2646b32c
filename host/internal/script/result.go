package script

import (
	"encoding/json"
	"maps"
	"math"
	"path"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
	results "github.com/gridwright/gridwright/host/internal/result"
)

// resultState lies behind a result.
type resultState struct{ json string }

// savedResult is the part of a result's JSON that becomes CSV files.
type savedResult struct {
	Plan    map[string]float64
	Columns map[string][]method.Column
	Tables  map[string][]map[string]any
}

func (r savedResult) planTable() method.Table {
	plan := method.NewTable("plan", method.Text("id"), method.Integer("count"))
	if slices.ContainsFunc(r.Columns["builds"], func(c method.Column) bool { return c.Name == "year" }) {
		plan.Columns = append(plan.Columns, method.Integer("year"))
		for _, build := range r.Tables["builds"] {
			plan.Add(build["id"], build["count"], build["year"])
		}
		return plan
	}
	for _, id := range slices.Sorted(maps.Keys(r.Plan)) {
		plan.Add(id, r.Plan[id])
	}
	return plan
}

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
	folder, saved := s.text(l, 2, "a name to save the result under"), decode[savedResult](s, l, state.json)
	s.writeTable(l, path.Join(folder, "plan.csv"), saved.planTable())
	for _, name := range slices.Sorted(maps.Keys(saved.Tables)) {
		table := method.NewTable(name, saved.Columns[name]...)
		for _, row := range saved.Tables[name] {
			cells := make([]any, len(table.Columns))
			for j, column := range table.Columns {
				cells[j] = row[column.Name]
			}
			table.Add(cells...)
		}
		s.writeTable(l, path.Join(folder, name+".csv"), table)
	}
	s.ask(l, relay.Request{Op: relay.Write, Path: path.Join(folder, "result.json"), Text: results.WithoutContents(state.json)})
	s.ask(l, relay.Request{Op: relay.Page, Path: folder, Text: state.json})
	return luavm.Push(l, l.Get(1))
}
