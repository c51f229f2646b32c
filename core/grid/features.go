package grid

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// The optional parts of the model that a case may use today, as [Data.Features] names them.
const (
	FeatureLinks               = "links"
	FeatureCandidateGenerators = "candidate_generators"
	FeatureContingencies       = "contingencies"
	FeatureCostCurves          = "cost_curves" // quadratic or piecewise-linear
)

// sign is something in a case's tables that shows a feature to be in use.
type sign struct {
	feature string
	tables  []string
	// column must have a cell that is not blank. With none, any row will do.
	column string
	// zeroIsBlank is set where 0 is the column's default.
	zeroIsBlank bool
	supported   bool
}

var candidateTables = []string{schema.CandidateBranches, schema.CandidateGenerators, schema.CandidateLinks, schema.CandidateStorage}

var signs = []sign{
	{feature: FeatureLinks, tables: []string{schema.Links}, supported: true},
	{feature: FeatureCandidateGenerators, tables: []string{schema.CandidateGenerators}, supported: true},
	{feature: FeatureContingencies, tables: []string{schema.Contingencies}, supported: true},
	{feature: FeatureCostCurves, tables: []string{schema.CostCurves}, supported: true},
	{
		feature: FeatureCostCurves, tables: []string{schema.Generators, schema.CandidateGenerators},
		column: "cost_per_mw2h", zeroIsBlank: true, supported: true,
	},
	{feature: "storage", tables: []string{schema.Storage, schema.CandidateStorage}},
	{feature: "candidate_links", tables: []string{schema.CandidateLinks}},
	{feature: "interfaces", tables: []string{schema.Interfaces}},
	{feature: "changes", tables: []string{schema.Changes}},
	{feature: "years", tables: []string{schema.Conditions}, column: "year"},
	{feature: "years", tables: candidateTables, column: "earliest_year"},
	{feature: "project_rules", tables: candidateTables, column: "project"},
	{feature: "project_rules", tables: candidateTables, column: "requires"},
	{feature: "project_rules", tables: candidateTables, column: "group"},
	{feature: "project_rules", tables: candidateTables, column: "replaces"},
	{feature: "project_rules", tables: candidateTables, column: "min_count", zeroIsBlank: true},
}

// firstRow is the first row of a table that shows the sign, or nil.
func (s sign) firstRow(table *Table) *Row {
	if len(table.Rows) == 0 || !slices.Contains(s.tables, table.Name) {
		return nil
	}
	if s.column == "" {
		return &table.Rows[0]
	}
	column := slices.IndexFunc(table.Columns, func(name string) bool { return strings.EqualFold(name, s.column) })
	for i := 0; column >= 0 && i < len(table.Rows); i++ {
		row := &table.Rows[i]
		if column >= len(row.Cells) || row.Cells[column] == "" {
			continue
		}
		// What is not a number draws a fault of its own.
		if value, _ := schema.Number(row.Cells[column]); value != 0 || !s.zeroIsBlank {
			return row
		}
	}
	return nil
}

// Features lists, sorted, the optional parts of the model that the case uses.
// A method must honour each of them. Besides the Feature constants they are
// candidate_links, changes, interfaces, project_rules, storage and years, all
// of which [Parse] refuses.
func (d *Data) Features() []string {
	var features []string
	for i := range d.Tables {
		for _, s := range signs {
			if s.firstRow(&d.Tables[i]) != nil {
				features = append(features, s.feature)
			}
		}
	}
	slices.Sort(features)
	return slices.Compact(features)
}

func (p *parser) refuseUnsupported() {
	for _, s := range signs {
		for _, name := range s.tables {
			if table := p.sheets[name]; table != nil && !s.supported {
				p.refuse(s, table)
			}
		}
	}
}

func (p *parser) refuse(s sign, table *sheet) {
	switch row := s.firstRow(table.Table); {
	case row == nil:
	case s.column == "":
		p.add(Fault{Source: row.Source, Problem: "table " + table.Name + " is not supported yet", Remedy: "remove it to plan without it"})
	default:
		record{p, table, row}.fault(s.column, "needs "+strings.ReplaceAll(s.feature, "_", " ")+", which are not supported yet",
			"remove the column to plan without it")
	}
}
