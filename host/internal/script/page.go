package script

import (
	"encoding/json"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
)

var (
	reportFields = []string{"title", "text", "charts", "results"}
	chartFields  = []string{
		"kind", "title", "caption", "table", "where", "pick", "x", "y", "series", "value", "label", "path",
		"x_title", "y_title", "log_x", "log_y", "x_marks", "y_marks",
	}
)

// addToReport is gw.report.
func (s *session) addToReport(l *lua.LState) int {
	fields := s.table(l, 1, `a table such as { title = "Growth", charts = { … } }`)
	s.refuseUnknown(l, fields, "a report", reportFields)
	declared, isList := items(fields.RawGetString("charts"))
	if !isList && fields.RawGetString("charts") != lua.LNil {
		s.fail(l, `a report's charts are a list, as in charts = { { kind = "lines", … } }`)
	}
	charts := make([]map[string]any, len(declared))
	for i, chart := range declared {
		charts[i] = s.chart(l, chart)
	}
	text, _ := json.Marshal(map[string]any{ // plain gives only what JSON can hold
		"title": s.plain(l, "title", fields.RawGetString("title")), "text": listed(s.plain(l, "text", fields.RawGetString("text"))), "charts": charts,
	})
	s.ask(l, relay.Request{Op: relay.Report, Text: string(text)})
	if results := fields.RawGetString("results"); results != lua.LNil {
		s.compare(l, results)
	}
	return 0
}

func (s *session) refuseUnknown(l *lua.LState, fields *lua.LTable, what string, known []string) {
	for key := range luavm.Pairs(fields) {
		if !slices.Contains(known, key.String()) {
			s.fail(l, "%q is not a field of %s%s", key.String(), what, suggestion(key.String(), known))
		}
	}
}

func (s *session) plain(l *lua.LState, name string, value lua.LValue) any {
	plain, err := fromLua(value, mostDepth)
	if err != nil {
		s.fail(l, "%s %v", name, err)
	}
	return plain
}

// listed lets one text stand for a list of one.
func listed(value any) any {
	if text, ok := value.(string); ok {
		return []string{text}
	}
	return value
}

func (s *session) chart(l *lua.LState, value lua.LValue) map[string]any {
	fields, ok := value.(*lua.LTable)
	if !ok {
		s.fail(l, "expected a chart, not %s", shown(value))
	}
	s.refuseUnknown(l, fields, "a chart", chartFields)
	chart := map[string]any{}
	for key, item := range luavm.Pairs(fields) {
		chart[key.String()] = s.plain(l, key.String(), item)
	}
	chart["y"], chart["pick"] = listed(chart["y"]), listed(chart["pick"])
	if where, ok := fields.RawGetString("where").(*lua.LTable); ok {
		cells := map[string]string{}
		for column, cell := range luavm.Pairs(where) {
			cells[column.String()], _ = cellText(cell)
		}
		chart["where"] = cells
	}
	return chart
}

func (s *session) compare(l *lua.LState, value lua.LValue) {
	const remedy = "a report's results go by name, as in results = { base = base, grown = grown }"
	results, ok := value.(*lua.LTable)
	if !ok || attached[resultState](value) != nil {
		s.fail(l, remedy)
	}
	for name, item := range luavm.Pairs(results) {
		if state := attached[resultState](item); state == nil {
			s.fail(l, "%s is %s; %s", name.String(), shown(item), remedy)
		} else {
			s.ask(l, relay.Request{Op: relay.Compare, Path: name.String(), Text: state.json})
		}
	}
}
