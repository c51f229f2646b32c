package grid

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/internal/suggest"
)

// longestName bounds the names that are compared: edit distance is quadratic in their length.
const longestName = 100

// hint is a remedy's tail that suggests the key nearest to an unknown id. Each
// takes a pass over the keys, so none is given once there are more faults than are shown.
func hint[V any](faults Faults, id string, known map[string]V) string {
	whole, _ := strings.CutSuffix(id, ".0") // as data frames write whole numbers
	for _, meant := range []string{whole, id + ".0"} {
		if _, ok := known[meant]; ok {
			return fmt.Sprintf(" (ids are text: did you mean %q?)", meant)
		}
	}
	// One number is always near another.
	if len(faults) >= mostFaults || len(id) > longestName || !strings.ContainsFunc(id, unicode.IsLetter) {
		return ""
	}
	if name, isClose := suggest.Nearest(id, slices.Sorted(maps.Keys(known))); isClose {
		return fmt.Sprintf(" (did you mean %q?)", name)
	}
	return ""
}

// synonyms are what other tools call our tables and columns.
var synonyms = map[string]string{
	"lines": schema.Branches, "transformers": schema.Branches, "units": schema.Generators, "candidate_lines": schema.CandidateBranches,
	"status": "in_service", "demand": "load_mw", "demand_mw": "load_mw", "reactance": "x_pu", "from_bus": "from", "to_bus": "to",
	"build_year": "earliest_year", "commission_year": "earliest_year", "in_service_year": "earliest_year", "start_year": "earliest_year",
	"retirement_year": "retire_year", "decommission_year": "retire_year", "end_year": "retire_year",
}

// misplaced are columns that have a meaning elsewhere, and that a planner could expect to have it in these tables too.
var misplaced = []struct {
	tables          []string
	columns, remedy string
}{
	{existingTables, "replaces requires min_count max_count", "it is a rule of candidates; give a committed one a min_count"},
	{candidateTables, "year", "the plan chooses the year; earliest_year limits it, and with min_count fixes it"},
	{[]string{schema.Storage, schema.CandidateStorage}, "p_mw cost_per_mwh profile", "a store has no stored output, running cost or profile"},
	{[]string{schema.Buses, schema.Interfaces}, "year earliest_year retire_year", "give what differs by year in changes.csv"},
	{[]string{schema.Contingencies}, "year scenario earliest_year retire_year", "a contingency applies in every condition"},
	{[]string{schema.Changes}, "year scenario", "name a year or a scenario in column when"},
	{[]string{schema.Years}, "load_scale", "give it in conditions.csv"},
	{[]string{schema.Years}, "voll discount_rate loss_cost overload_cost curtailment_cost final_years", "it is an option, the same in every year"},
}

// whyUnused is a remedy for a column that has no meaning in its table but seems meant to, and otherwise "".
func whyUnused(table, column string, known []string) string {
	for _, m := range misplaced {
		if slices.Contains(m.tables, table) && slices.Contains(strings.Fields(m.columns), strings.ToLower(column)) {
			return m.remedy
		}
	}
	if meant, ok := nearMiss(column, known); ok {
		return "did you mean " + meant + "?"
	}
	return ""
}

// nearMiss is the known name that an unknown one was probably meant to be. Names with a dot belong to packs.
func nearMiss(name string, known []string) (string, bool) {
	name = strings.ToLower(name)
	if slices.Contains(known, name) || strings.Contains(name, ".") || len(name) > longestName {
		return "", false
	}
	name = schema.Normal(name)
	if meant := synonyms[name]; slices.Contains(known, meant) {
		return meant, true
	}
	if meant, isClose := suggest.Nearest(name, known); isClose {
		return meant, true
	}
	for _, k := range known { // "load" and "loads" are load_mw
		if strings.HasPrefix(k, strings.TrimSuffix(name, "s")+"_") {
			return k, true
		}
	}
	return "", false
}

func (p *parser) warnOfNearMisses(data *Data) {
	var tables []string
	for _, spec := range schema.Tables {
		tables = append(tables, spec.Name)
	}
	for _, table := range data.Tables {
		if spec, known := schema.Find(table.Name); known {
			p.warnOfColumns(table, spec.Columns())
		} else if meant, ok := nearMiss(table.Name, tables); ok {
			p.warn(Fault{Source: table.Source, Problem: "table " + table.Name + " is not used", Remedy: "did you mean " + meant + "?"})
		}
	}
}

func (p *parser) warnOfColumns(table Table, known []string) {
	profiles := map[string]bool{}
	if table.Name == schema.Conditions {
		for name := range p.profiles {
			profiles[strings.ToLower(name)] = true
		}
	}
	for _, column := range table.Columns {
		if remedy := whyUnused(table.Name, column, known); remedy != "" && !profiles[strings.ToLower(column)] {
			p.warn(Fault{Source: table.Source, Column: column, Problem: "is not used", Remedy: remedy})
		}
	}
}
