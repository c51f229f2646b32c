package job

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/verify"
)

// probabilityHair is how far claimed probabilities may miss their range and their sum.
const probabilityHair = 1e-6

// isOwn reports whether a claim rests on a criterion that the host does not have.
func isOwn(claim *method.Claim) bool {
	return claim.Scope == method.ScopeOwn || claim.Scope == method.ScopeFinding
}

// requestFor is the check that a claim calls for, and the rules that the claim names, with their defaults filled in.
func requestFor(j Job, c *grid.Case, plan grid.Plan, claim *method.Claim) (verify.Request, criterion, error) {
	if err := auditRules(j.Options, claim); err != nil {
		return verify.Request{}, criterion{}, err
	}
	losses, rules, _, err := claim.Losses.Resolve(c, claim.Rules)
	if err != nil {
		return verify.Request{}, criterion{}, err
	}
	req := verify.Request{Case: c, Plan: plan, Rules: rules, Losses: losses, Detail: true, Threads: j.threads()}
	if claim.Scope == method.ScopeNormalState {
		intact := *c
		intact.Contingencies = nil
		req.Case, req.Rules.Outages, req.Losses = &intact, grid.OutagesNone, grid.Losses{}
	}
	if len(claim.Probabilities) > 0 {
		req.Case, err = reweighted(req.Case, claim.Probabilities)
	}
	return req, criterion{rules, losses}, err
}

func reweighted(c *grid.Case, probabilities map[string]float64) (*grid.Case, error) {
	weighted, scenarios := *c, map[string]bool{}
	weighted.Conditions = slices.Clone(c.Conditions)
	caseSum := 0.0 // which rounding in the case may leave short of 1
	for i, condition := range c.Conditions {
		weighted.Conditions[i].Probability = max(probabilities[condition.Scenario], 0)
		if !scenarios[condition.Scenario] {
			caseSum += condition.Probability
		}
		scenarios[condition.Scenario] = true
	}
	sum := 0.0
	for _, scenario := range slices.Sorted(maps.Keys(probabilities)) {
		p := probabilities[scenario]
		switch {
		case !scenarios[scenario]:
			return nil, fmt.Errorf("it gives a probability to %q, which is no scenario of the case", scenario)
		case !(p >= -probabilityHair):
			return nil, fmt.Errorf("it gives scenario %q a probability of %g", scenario, p)
		}
		sum += p
	}
	if math.Abs(sum-1) > probabilityHair && math.Abs(sum-caseSum) > probabilityHair {
		return nil, fmt.Errorf("its probabilities add up to %g", sum)
	}
	return &weighted, nil
}

// withCandidates is the case with a method's new candidates, which must pass as a user's would.
func withCandidates(c *grid.Case, claim *method.Claim) (*grid.Case, error) {
	if claim == nil || len(claim.Candidates) == 0 {
		return c, nil
	}
	data := *c.Data
	data.Tables = slices.Clone(data.Tables)
	for _, added := range claim.Candidates {
		if !strings.HasPrefix(added.Name, "candidate_") {
			return nil, fmt.Errorf("it adds rows to %s, which is no table of candidates", added.Name)
		}
		i := slices.IndexFunc(data.Tables, func(t grid.Table) bool { return t.Name == added.Name })
		if i < 0 {
			i, data.Tables = len(data.Tables), append(data.Tables, grid.Table{Name: added.Name, Source: grid.Source{File: added.Name}})
		}
		data.Tables[i] = withRows(data.Tables[i], added)
	}
	extended, err := grid.Parse(&data)
	if err != nil {
		// Not wrapped: these faults are the method's, not the user's.
		return nil, errors.New("its new candidates are not valid: " + err.Error())
	}
	return extended, nil
}

func withRows(table grid.Table, added method.Table) grid.Table {
	table.Columns, table.Rows = slices.Clone(table.Columns), slices.Clone(table.Rows)
	for _, column := range added.Columns {
		if !slices.Contains(table.Columns, column.Name) {
			table.Columns = append(table.Columns, column.Name)
		}
	}
	for i, row := range table.Rows {
		table.Rows[i].Cells = slices.Concat(row.Cells, make([]string, len(table.Columns)-len(row.Cells)))
	}
	for i, cells := range added.Rows {
		row := grid.Row{Source: grid.Source{File: "new " + added.Name, Line: i + 1}, Cells: make([]string, len(table.Columns))}
		for j, cell := range cells {
			row.Cells[slices.Index(table.Columns, added.Columns[j].Name)] = cellText(cell)
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func cellText(cell any) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return fmt.Sprint(cell)
}
