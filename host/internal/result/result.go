// Package result holds what a command found, and writes it as JSON and as files.
package result

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

// Version is gridwright's own.
const Version = "0.1.0"

// TheBound is listed as not checked wherever there is one.
const TheBound = "the bound"

// Names of the metrics that the host sets.
const (
	MetricShedMWh = "shed_mwh"
	MetricGapCost = "gap_cost"
	MetricUnrated = "unrated_branches"
	MetricOutages = "outages"

	MetricSets          = "contingencies"
	MetricSetsNeedingLP = "contingencies_needing_lp"

	// These are the standard check's view of a plan made under a method's own criterion. Secure is 1 or 0.
	MetricStandardSecure    = "standard_secure"
	MetricStandardObjective = "standard_objective"
)

// Result is the answer of solve, check or flow. A nil field is unknown.
type Result struct {
	Method, Case     string
	Status           method.Status
	Objective, Bound *float64
	Costs            Costs
	Plan             *grid.Plan
	// Secure is the verdict of the host's own check.
	Secure *bool
	// NormalStateOnly tells that the verdict leaves out what follows an outage.
	NormalStateOnly     bool
	Checked, NotChecked []string
	// CutShort, also among the warnings, says why the result rests on the method's progress and not on its answer.
	CutShort           string
	Metrics            map[string]float64
	Warnings, Findings []string
	Seconds            float64
	Options            option.Values
	Digest             string
	Versions           Versions
	Tables             []method.Table
	Charts             []method.Chart
	Files              []method.File
	// Basis is nil where no check was made here.
	Basis *Basis `json:"-"`
}

// Versions tell what made a result.
type Versions struct {
	Gridwright string `json:"gridwright"`
	Pack       string `json:"pack,omitempty"`
	// PackDigest is that of an installed pack's SHA256SUMS.
	PackDigest string `json:"pack_digest,omitempty"`
	Method     string `json:"method,omitempty"`
	Solver     string `json:"solver,omitempty"`
}

// Gap is objective minus bound as a share of the objective, or nil.
func Gap(objective, bound *float64) *float64 {
	switch {
	case objective == nil || bound == nil:
		return nil
	case *bound >= *objective:
		return new(0.0)
	}
	return finite((*objective - *bound) / math.Abs(*objective))
}

func finite(number float64) *float64 {
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return nil
	}
	return &number
}

// IsInsecure reports whether the result has a plan that is not secure, and no failure for that.
func (r *Result) IsInsecure() bool { return r.Status.HasPlan() && r.Secure != nil && !*r.Secure }

// LeavesOverloads reports whether the result has a plan that is not secure, because it pays for overloads.
func (r *Result) LeavesOverloads() bool { return r.IsInsecure() && r.tableIndex("overloads") >= 0 }

// Table is the table of that name, or an empty one.
func (r *Result) Table(name string) method.Table {
	if i := r.tableIndex(name); i >= 0 {
		return r.Tables[i]
	}
	return method.Table{}
}

// Put adds tables, each in place of any of its name.
func (r *Result) Put(tables ...method.Table) {
	for _, table := range tables {
		if i := r.tableIndex(table.Name); i >= 0 {
			r.Tables[i] = table
		} else {
			r.Tables = append(r.Tables, table)
		}
	}
}

func (r *Result) tableIndex(name string) int {
	return slices.IndexFunc(r.Tables, func(t method.Table) bool { return t.Name == name })
}

// Warn adds the warnings that are new.
func (r *Result) Warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
}
