// Package schema lists the tables and columns of a case, and says how their cells are spelled.
package schema

import (
	"slices"
	"strings"
	"unicode"
)

// Names of the tables.
const (
	Buses               = "buses"
	Branches            = "branches"
	Generators          = "generators"
	Links               = "links"
	Storage             = "storage"
	CandidateBranches   = "candidate_branches"
	CandidateGenerators = "candidate_generators"
	CandidateLinks      = "candidate_links"
	CandidateStorage    = "candidate_storage"
	CostCurves          = "cost_curves"
	Conditions          = "conditions"
	Contingencies       = "contingencies"
	Interfaces          = "interfaces"
	Changes             = "changes"
	Years               = "years"
)

// Table is the columns that one table must have and may have.
type Table struct {
	Name               string
	Required, Optional []string
}

// PolynomialCost lists the columns of a unit that a cost curve stands in for.
var PolynomialCost = []string{"fixed_cost_per_h", "cost_per_mwh", "cost_per_mw2h"}

var (
	branches = table(Branches, "id from to x_pu", `rating_mw emergency_mw r_pu b_pu tap shift_deg in_service
		monitored secured outages_per_year repair_hours name rating_a_mw rating_b_mw rating_c_mw angle_min_deg angle_max_deg
		from_shunt_mw from_shunt_mvar to_shunt_mw to_shunt_mvar length_km tower earliest_year retire_year`)
	generators = table(Generators, "id bus pmax_mw", `pmin_mw p_mw cost_per_mwh cost_per_mw2h fixed_cost_per_h profile
		redispatch_mw in_service secured outages_per_year repair_hours ramp_mw_per_h min_up_h min_down_h startup_cost
		shutdown_cost initial_h initial_mw name technology fuel q_mvar qmin_mvar qmax_mvar voltage_pu regulated_bus base_mva
		pc1_mw pc2_mw qc1min_mvar qc1max_mvar qc2min_mvar qc2max_mvar
		ramp_agc_mw_per_min ramp_10_mw ramp_30_mw ramp_mvar_per_min participation co2_t_per_mwh renewable earliest_year retire_year`)
	links = table(Links, "id from to rating_mw", `p_mw redispatch_mw in_service secured outages_per_year repair_hours name
		flow_min_mw flow_max_mw loss_mw loss_per_mw from_mvar to_mvar from_voltage_pu to_voltage_pu
		from_qmin_mvar from_qmax_mvar to_qmin_mvar to_qmax_mvar earliest_year retire_year`)
	storage = table(Storage, "id bus power_mw energy_mwh", "efficiency redispatch_mw in_service secured outages_per_year repair_hours name earliest_year retire_year")
)

// Tables lists every table that has a meaning.
var Tables = []Table{
	table(Buses, "id", `load_mw load_mvar profile voll region kv lon lat name in_service reference holds_voltage
		shunt_mw shunt_mvar voltage_pu angle_deg vmin_pu vmax_pu zone`),
	branches, generators, links, storage,
	candidates(branches), candidates(generators), candidates(links), candidates(storage),
	table(CostCurves, "id p_mw cost_per_h", ""),
	table(Conditions, "id hours", "scenario probability load_scale period year"),
	table(Contingencies, "id element", "kind max_shed_mw weight"),
	table(Interfaces, "id element", "factor rating_mw emergency_mw"),
	table(Changes, "when id column value", ""),
	table(Years, "year", "budget carbon_price carbon_cap_t min_renewable_share"),
}

func table(name, required, optional string) Table {
	return Table{name, strings.Fields(required), strings.Fields(optional)}
}

func candidates(kind Table) Table {
	own := slices.DeleteFunc(slices.Clone(kind.Optional), func(column string) bool { return slices.Contains(Candidacy, column) })
	return Table{"candidate_" + kind.Name, kind.Required, slices.Concat(own, Candidacy)}
}

// Find looks a table up by name.
func Find(name string) (Table, bool) {
	i := slices.IndexFunc(Tables, func(t Table) bool { return t.Name == name })
	if i < 0 {
		return Table{}, false
	}
	return Tables[i], true
}

// IsTable reports whether a table has a meaning.
func IsTable(name string) bool {
	_, known := Find(name)
	return known
}

// TableName is the table that a file or sheet of this name holds: "Candidate Branches" is candidate_branches.
func TableName(name string) string {
	if normal := Normal(name); IsTable(normal) && !strings.Contains(name, ".") {
		return normal
	}
	return strings.ToLower(strings.TrimSpace(name))
}

// Columns lists all the table's columns.
func (t Table) Columns() []string { return slices.Concat(t.Required, t.Optional) }

// Candidacy lists the columns that say on what terms a candidate is built.
var Candidacy = strings.Fields("annual_cost capital_cost life_years max_count min_count project requires group replaces earliest_year")

// Normal spells a heading as a column's name: "Load (MW)" is load_mw.
func Normal(heading string) string {
	words := strings.FieldsFunc(strings.ToLower(heading), func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	return strings.Join(words, "_")
}

// IsText reports whether a column holds names, which stay as they are even where they look like numbers.
func IsText(column string) bool {
	switch column {
	case "id", "from", "to", "bus", "element", "name", "profile", "region", "zone", "scenario", "period", "when",
		"project", "requires", "group", "replaces", "regulated_bus", "technology", "fuel", "kind", "column", "tower":
		return true
	}
	return false
}

// IsFlag reports whether a column holds true or false.
func IsFlag(column string) bool {
	switch column {
	case "in_service", "monitored", "secured", "reference", "holds_voltage", "renewable":
		return true
	}
	return false
}

// IsSmall reports whether a column's numbers never reach the thousands, so that the mark in 1,025 can only be a decimal one.
func IsSmall(column string) bool {
	switch column {
	case "tap", "probability", "load_scale", "efficiency", "factor", "lon", "lat", "loss_per_mw", "co2_t_per_mwh", "min_renewable_share":
		return true
	}
	return strings.HasSuffix(column, "_pu") || strings.HasSuffix(column, "_deg")
}

// IsNative reports whether a table or column is one in which a reader keeps what only its own format needs.
func IsNative(name string) bool {
	return strings.HasPrefix(name, "raw.") || strings.HasPrefix(name, "pypsa.")
}
