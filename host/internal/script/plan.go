package script

import (
	"maps"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
	"github.com/gridwright/gridwright/host/internal/result"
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
	if dated := datedBuilds(table); dated != nil {
		solved := decode[struct{ Plan map[string]int }](s, l, attached[resultState](value).json)
		plan.Builds = recounted(grid.NewPlan(s.builds(l, dated)...), solved.Plan, grid.NewPlan(plan.Builds...)).Builds()
	}
	if options, ok := table.RawGetString("options").(*lua.LTable); ok {
		for key, item := range luavm.Pairs(options) {
			plan.Recorded[key.String()] = s.option(l, key, item).Value
		}
	}
	if plan.Recorded["timing"] != nil {
		plan.Schedule = scheduleOf(table)
	}
	return plan
}

func scheduleOf(solved *lua.LTable) (schedule result.Schedule) {
	within := func(table *lua.LTable, key lua.LValue) *lua.LTable {
		if inner, ok := table.RawGet(key).(*lua.LTable); ok {
			return inner
		}
		return &lua.LTable{}
	}
	for _, name := range result.ScheduleTables {
		rows := within(within(solved, lua.LString("tables")), lua.LString(name))
		for i := 1; i <= rows.Len(); i++ {
			cells := map[string]any{}
			for column, cell := range luavm.Pairs(within(rows, lua.LNumber(i))) {
				switch v := cell.(type) {
				case lua.LString:
					cells[column.String()] = string(v)
				case lua.LNumber:
					cells[column.String()] = float64(v)
				case lua.LBool:
					cells[column.String()] = bool(v)
				}
			}
			schedule.Add(cells)
		}
	}
	return schedule
}

func (s *session) builds(l *lua.LState, plan *lua.LTable) (builds []grid.Build) {
	for key, value := range luavm.Pairs(plan) {
		year := 0
		if row, isRow := value.(*lua.LTable); isRow && key.Type() == lua.LTNumber {
			key, value, year = row.RawGetString("id"), row.RawGetString("count"), s.year(l, row.RawGetString("year"))
		}
		count, isNumber := value.(lua.LNumber)
		if !lua.LVCanConvToString(key) || !isNumber || !luavm.IsWhole(float64(count)) || math.Abs(float64(count)) > math.MaxInt32 {
			s.fail(l, `the plan gives %s a count of %s; a plan has whole numbers by id, as in { ["new-2-6"] = 2 }, and options follow a plan or nil`,
				shown(key), shown(value))
		}
		id, _ := cellText(key)
		if slices.ContainsFunc(builds, func(b grid.Build) bool { return b.ID == id && b.Year == year }) {
			s.fail(l, "the plan lists %q twice; list each candidate once, with its whole count", id)
		}
		builds = append(builds, grid.Build{ID: id, Count: int(count), Year: year})
	}
	return builds
}

// datedBuilds is a result's table builds if that has years, as it then counts as the plan.
func datedBuilds(solved *lua.LTable) *lua.LTable {
	if tables, ok := solved.RawGetString("tables").(*lua.LTable); ok {
		if builds, ok := tables.RawGetString("builds").(*lua.LTable); ok {
			if first, ok := builds.RawGetInt(1).(*lua.LTable); ok && first.RawGetString("year") != lua.LNil {
				return builds
			}
		}
	}
	return nil
}

// recounted is a result's dated plan with the counts that the script has changed in its field plan.
func recounted(dated grid.Plan, solved map[string]int, now grid.Plan) grid.Plan {
	ids := slices.Collect(maps.Keys(solved))
	for _, b := range now.Builds() {
		ids = append(ids, b.ID)
	}
	for _, id := range ids {
		if now.Count(id) != solved[id] {
			dated = dated.With(id, now.Count(id))
		}
	}
	return dated
}

func (s *session) year(l *lua.LState, value lua.LValue) int {
	year, isNumber := value.(lua.LNumber)
	if value != lua.LNil && (!isNumber || !luavm.IsWhole(float64(year)) || year < 1 || year > math.MaxInt32) {
		s.fail(l, "the plan has a year of %s; give one of the case's years, as a number", shown(value))
	}
	return int(year)
}
