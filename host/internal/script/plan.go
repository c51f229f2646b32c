package script

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
)

// plan reads a table of counts, an array of rows, a result or a path. It gives nil for nil.
func (s *session) plan(l *lua.LState, value lua.LValue) *relay.Plan {
	if value == lua.LNil {
		return nil
	}
	if path, ok := value.(lua.LString); ok && path != "" {
		return &relay.Plan{Path: string(path)}
	}
	table, ok := value.(*lua.LTable)
	if !ok || attached[jobState](value) != nil || attached[caseState](value) != nil {
		s.fail(l, "expected a plan, not %s", shown(value))
	}
	if attached[resultState](value) == nil {
		return &relay.Plan{Builds: s.builds(l, table)}
	}
	counts, ok := table.RawGetString("plan").(*lua.LTable)
	if !ok {
		s.fail(l, "the result holds no plan, as its status is %s", table.RawGetString("status"))
	}
	plan := &relay.Plan{Builds: s.builds(l, counts), Recorded: option.Values{}}
	if options, ok := table.RawGetString("options").(*lua.LTable); ok {
		for key, item := range luavm.Pairs(options) {
			plan.Recorded[key.String()] = s.option(l, key, item).Value
		}
	}
	return plan
}

func (s *session) builds(l *lua.LState, plan *lua.LTable) (builds []grid.Build) {
	for key, value := range luavm.Pairs(plan) {
		if row, isRow := value.(*lua.LTable); isRow && key.Type() == lua.LTNumber {
			key, value = row.RawGetString("id"), row.RawGetString("count")
		}
		count, isNumber := value.(lua.LNumber)
		if !lua.LVCanConvToString(key) || !isNumber || !luavm.IsWhole(float64(count)) || math.Abs(float64(count)) > math.MaxInt32 {
			s.fail(l, `the plan gives %s a count of %s; a plan has whole numbers by id, as in { ["new-2-6"] = 2 }, and options follow a plan or nil`,
				shown(key), shown(value))
		}
		id, _ := cellText(key)
		if slices.ContainsFunc(builds, func(b grid.Build) bool { return b.ID == id }) {
			s.fail(l, "the plan lists %q twice; list each candidate once, with its whole count", id)
		}
		builds = append(builds, grid.Build{ID: id, Count: int(count)})
	}
	return builds
}
