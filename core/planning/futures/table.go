package futures

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
	"github.com/gridwright/gridwright/core/prose"
)

// costIn is a plan's whole cost if one scenario comes true.
func costIn(solution *expand.Solution, scenario int) float64 {
	s := solution.Scenarios[scenario]
	return solution.Costs.Investment + solution.Costs.Overload + s.Operation + s.Shedding
}

// expectedCost is a plan's whole cost under the case's probabilities.
func expectedCost(solution *expand.Solution) float64 {
	total := solution.Costs.Investment + solution.Costs.Overload
	for _, s := range solution.Scenarios {
		if s.Probability > 0 {
			total += s.Probability * (s.Operation + s.Shedding)
		}
	}
	return total
}

// scenarioTable also gives the result the metrics and the charts that go with the table.
func (s *study) scenarioTable(best *expand.Solution, result *method.Result) method.Table {
	shedMWh, curtailedMWh := s.unusedMWh(best)
	money := planning.MoneyUnit(s.c)
	table := method.NewTable("scenarios", method.Text("scenario"), method.Number("probability", ""), method.Number("weight", ""),
		method.Number("operation", money), method.Number("shedding", money), method.Number("cost", money),
		method.Number("shed_mwh", "MWh/year"), method.Number("curtailed_mwh", "MWh/year"))
	for i, in := range best.Scenarios {
		result.Metrics["expected_shed_mwh"] += in.Probability * shedMWh[in.ID]
		result.Metrics["expected_curtailed_mwh"] += in.Probability * curtailedMWh[in.ID]
		if math.IsNaN(in.Operation) { // nothing priced its dispatch
			shedMWh[in.ID], curtailedMWh[in.ID] = math.NaN(), math.NaN()
		}
		table.Add(in.ID, in.Probability, in.Weight, in.Operation, in.Shedding, costIn(best, i), shedMWh[in.ID], curtailedMWh[in.ID])
	}
	result.Metrics["scenarios"], result.Metrics["expected_cost"] = float64(len(best.Scenarios)), expectedCost(best)
	if len(best.Scenarios) > 1 {
		result.Charts = append(result.Charts, costChart(best))
	}
	return table
}

// unusedMWh is by scenario, for a mean year.
func (s *study) unusedMWh(best *expand.Solution) (shedMWh, curtailedMWh map[string]float64) {
	shedMWh, curtailedMWh = map[string]float64{}, map[string]float64{}
	hours := planning.MeanYearHours(s.c, s.rules)
	for _, stage := range s.c.Stages(s.rules) {
		planned := stage.Case.With(stage.Plan(best.Plan))
		for _, i := range stage.Conditions {
			condition := s.c.Conditions[i]
			shedMW, curtailedMW := unusedMW(planned, condition, best.Dispatch[i])
			shedMWh[condition.Scenario] += hours[i] * shedMW
			curtailedMWh[condition.Scenario] += hours[i] * curtailedMW
		}
	}
	return shedMWh, curtailedMWh
}

// unusedMW is the load that is shed, and the power that units with a profile could give and do not.
func unusedMW(planned *grid.Case, condition grid.Condition, dispatch grid.Dispatch) (shedMW, curtailedMW float64) {
	const noiseMW = 1e-6
	for _, bus := range planned.Buses {
		shedMW += dispatch.ShedMW[bus.ID]
	}
	for _, unit := range planned.Units {
		_, maxMW := condition.RangeMW(unit)
		if spareMW := maxMW - dispatch.OutputMW[unit.ID]; unit.Profile != "" && spareMW > noiseMW {
			curtailedMW += spareMW
		}
	}
	return shedMW, curtailedMW
}

// mostBars is the number of scenarios up to which a chart can name each.
const mostBars = 40

func costChart(best *expand.Solution) method.Chart {
	if len(best.Scenarios) <= mostBars {
		return method.Chart{
			Kind: method.ChartStackedBars, Title: "Cost by scenario", Table: "scenarios", X: "scenario", Y: []string{"operation", "shedding"},
			Caption: "What running the planned network costs if a scenario comes true. The investment is the same in all.",
		}
	}
	return method.Chart{
		Kind: method.ChartHistogram, Title: "Cost by scenario", Table: "scenarios", X: "cost", Value: "probability",
		Caption: "How likely each cost is, investment included.", XMarks: []method.Mark{{Label: "mean", Value: expectedCost(best)}},
	}
}

// addInterval takes the scenarios for a random sample that played no part in choosing the plan, and
// gives Student's 95% interval for its expected cost. Unequal probabilities count as importance weights.
func addInterval(solution *expand.Solution, result *method.Result) {
	var sum, squares, mean, spread float64
	for i, s := range solution.Scenarios {
		if s.Probability > 0 {
			sum, squares, mean = sum+s.Probability, squares+s.Probability*s.Probability, mean+s.Probability*costIn(solution, i)
		}
	}
	size := sum * sum / squares // the effective size of the sample
	if size < 2-1e-9 {
		return
	}
	for i, s := range solution.Scenarios {
		if s.Probability > 0 {
			spread += math.Pow(s.Probability/sum*(costIn(solution, i)-mean/sum), 2)
		}
	}
	standardError := math.Sqrt(spread * size / (size - 1))
	margin := standardError * student95(size-1)
	expected := expectedCost(solution)
	result.Metrics["standard_error"] = standardError
	result.Metrics["expected_cost_low"], result.Metrics["expected_cost_high"] = expected-margin, expected+margin
	if size < float64(len(solution.Scenarios))*(1-1e-6) {
		return // scenarios of unequal probability are seldom a random sample
	}
	result.Findings = append(result.Findings, fmt.Sprintf(
		"If these scenarios are a fresh random sample, the plan's expected cost is %s ± %s, with 95%% confidence.", prose.Money(expected), prose.Money(margin)))
}

// student95 is the size that Student's t exceeds with probability 0.05.
func student95(degrees float64) float64 {
	x := mathext.InvRegIncBeta(degrees/2, 0.5, 0.05)
	return math.Sqrt(degrees * (1 - x) / x)
}
