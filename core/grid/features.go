package grid

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// The optional parts of the model, as [Data.Features] and [Rules.Features] name them.
const (
	FeatureLinks               = "links"
	FeatureCandidateGenerators = "candidate_generators"
	FeatureCandidateLinks      = "candidate_links"
	FeatureContingencies       = "contingencies"
	FeatureCostCurves          = "cost_curves" // quadratic or piecewise-linear
	FeatureStorage             = "storage"
	FeatureInterfaces          = "interfaces"
	FeatureChanges             = "changes"
	FeatureYears               = "years"
	FeatureProjectRules        = "project_rules"
	FeaturePolicy              = "policy_limits" // a carbon price or cap, or a renewable share
	FeatureLineLosses          = "line_losses"
)

// sign is something in a case's tables that shows a feature to be in use.
type sign struct {
	feature string
	tables  []string
	// column must have a cell that is not blank. With none, any row will do.
	column string
	// zeroIsBlank is set where 0 is the column's default.
	zeroIsBlank bool
}

var candidateTables = []string{schema.CandidateBranches, schema.CandidateGenerators, schema.CandidateLinks, schema.CandidateStorage}

var signs = []sign{
	{feature: FeatureLinks, tables: []string{schema.Links}},
	{feature: FeatureCandidateGenerators, tables: []string{schema.CandidateGenerators}},
	{feature: FeatureContingencies, tables: []string{schema.Contingencies}},
	{feature: FeatureCostCurves, tables: []string{schema.CostCurves}},
	{
		feature: FeatureCostCurves, tables: []string{schema.Generators, schema.CandidateGenerators},
		column: "cost_per_mw2h", zeroIsBlank: true,
	},
	{feature: FeatureStorage, tables: []string{schema.Storage, schema.CandidateStorage}},
	{feature: FeatureCandidateLinks, tables: []string{schema.CandidateLinks}},
	{feature: FeatureInterfaces, tables: []string{schema.Interfaces}},
	{feature: FeatureChanges, tables: []string{schema.Changes}},
	{feature: FeatureYears, tables: []string{schema.Conditions}, column: "year"},
	{feature: FeaturePolicy, tables: []string{schema.Years}, column: "carbon_price"},
	{feature: FeaturePolicy, tables: []string{schema.Years}, column: "carbon_cap_t"},
	{feature: FeaturePolicy, tables: []string{schema.Years}, column: "min_renewable_share"},
	{feature: FeatureProjectRules, tables: candidateTables, column: "project"},
	{feature: FeatureProjectRules, tables: candidateTables, column: "requires"},
	{feature: FeatureProjectRules, tables: candidateTables, column: "group"},
	{feature: FeatureProjectRules, tables: candidateTables, column: "replaces"},
	{feature: FeatureProjectRules, tables: candidateTables, column: "min_count", zeroIsBlank: true},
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
// A method must honour each of them.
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

// Features lists the optional parts of the model that the rules ask for.
func (r Rules) Features() (features []string) {
	if isPositive(r.CarbonPrice) || len(r.PolicyLimits()) > 0 {
		features = append(features, FeaturePolicy)
	}
	if isPositive(r.LossCost) {
		features = append(features, FeatureLineLosses)
	}
	return features
}
