package rtep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
)

const perYear = "money/year"

// describe adds a plan's cascades to a result, and a frontier that begins with it or is empty.
func (p *problem) describe(result *method.Result, t *trial, report *cascade.Report, frontier []*trial) {
	result.Metrics["worst_blackout_mw"], result.Metrics["mean_blackout_mw"] = t.worstMW, t.meanMW
	result.Metrics["cascades"], result.Metrics["cascades_with_loss"] = float64(len(report.Cascades)), float64(withLoss(report))
	shown := frontier
	if len(shown) == 0 {
		shown = []*trial{t}
	}
	result.Tables = append(result.Tables, p.cascadesTable(report), p.stepsTable(report), histogramTable(shown))
	result.Tables = append(result.Tables, frontierTables(frontier)...)
	result.Findings = append(result.Findings, p.story(report)...)
	result.Charts = append(result.Charts, p.charts(len(frontier) > 1)...)
	if len(report.Cascades) == 0 {
		result.Warnings = append(result.Warnings, "the planned network has no event to start a cascade, so its blackouts are 0")
	}
}

func withLoss(report *cascade.Report) (count int) {
	for _, c := range report.Cascades {
		if c.ShedMW > 0 {
			count++
		}
	}
	return count
}

// worstFirst gives at most so many cascades, in the order of their blackouts.
func worstFirst(report *cascade.Report, most int) []cascade.Cascade {
	sorted := slices.Clone(report.Cascades)
	inSteps := func(c cascade.Cascade) float64 { return math.Round(c.ShedMW / toleranceMW) } // so that rounding breaks no tie
	slices.SortStableFunc(sorted, func(a, b cascade.Cascade) int { return cmp.Compare(inSteps(b), inSteps(a)) })
	return sorted[:min(len(sorted), most)]
}

func (p *problem) story(report *cascade.Report) []string {
	if report.WorstMW == 0 {
		return []string{"No event leads to a loss of load."}
	}
	worst, tripped, where := worstFirst(report, 1)[0], 0, ""
	for _, step := range worst.Steps[1:] {
		tripped += len(step.Lost)
	}
	if len(p.c.Conditions) > 1 {
		where = " in condition " + p.c.Conditions[worst.Condition].ID
	}
	course := map[int]string{0: "nothing trips", 1: "1 more branch trips"}[tripped]
	return []string{
		fmt.Sprintf("Load is lost in %s of %s, and the mean blackout is %s.",
			prose.Grouped(float64(withLoss(report)), 0), prose.Count(len(report.Cascades), "cascade", "cascades"), mw(report.MeanMW)),
		fmt.Sprintf("The worst begins with %s%s: %s, and %s is lost.", worst.Event, where, cmp.Or(course, fmt.Sprint(tripped, " more branches trip")), mw(worst.ShedMW)),
	}
}

func (p *problem) cascadesTable(report *cascade.Report) method.Table {
	table := method.NewTable("cascades", method.Text("condition"), method.Text("event"), method.Number("shed_mw", "MW"), method.Integer("steps"))
	for _, c := range worstFirst(report, len(report.Cascades)) {
		table.Add(p.c.Conditions[c.Condition].ID, c.Event, c.ShedMW, len(c.Steps))
	}
	return table
}

func (p *problem) stepsTable(report *cascade.Report) method.Table {
	table := method.NewTable("cascade_steps", method.Text("condition"), method.Text("event"), method.Integer("step"), method.Text("lost"),
		method.Integer("islands"), method.Text("cut_off"), method.Number("shed_mw", "MW"), method.Number("total_shed_mw", "MW"))
	for _, c := range worstFirst(report, p.Traced) {
		totalMW := 0.0
		for n, step := range c.Steps {
			var cutOff []string
			for _, island := range step.Islands {
				cutOff = append(cutOff, island.Buses...)
			}
			totalMW += step.ShedMW
			table.Add(p.c.Conditions[c.Condition].ID, c.Event, n+1, strings.Join(step.Lost, ";"), len(step.Islands), strings.Join(cutOff, ";"), step.ShedMW, totalMW)
		}
	}
	return table
}

// histogramTable counts each plan's cascades that lose load, in up to a dozen ranges of a round width. A range includes its upper end.
func histogramTable(plans []*trial) method.Table {
	const mostRanges = 12
	table := method.NewTable("histogram", method.Integer("rank"), method.Number("from_mw", "MW"), method.Number("to_mw", "MW"), method.Integer("cascades"))
	worstMW := slices.MaxFunc(plans, func(a, b *trial) int { return cmp.Compare(a.worstMW, b.worstMW) }).worstMW
	widthMW := 1.0
	for n := 0; widthMW*mostRanges < worstMW; n++ {
		widthMW *= []float64{2, 2.5, 2}[n%3]
	}
	rangeOf := func(mw float64) int { return int(math.Ceil((mw - toleranceMW) / widthMW)) }
	for rank, t := range plans {
		counts := make([]int, rangeOf(worstMW)+1)
		for _, mw := range t.shedsMW {
			counts[rangeOf(mw)]++
		}
		for n, count := range counts[1:] {
			table.Add(rank+1, float64(n)*widthMW, float64(n+1)*widthMW, count)
		}
	}
	return table
}

func frontierTables(frontier []*trial) []method.Table {
	plans := method.NewTable("frontier", method.Number("investment", perYear), method.Number("worst_blackout_mw", "MW"), method.Number("mean_blackout_mw", "MW"),
		method.Text("plan"), method.Integer("rank"), method.Number("cost", perYear), method.Number("mean_mw_per_million", "MW"))
	builds := method.NewTable("frontier_builds", method.Integer("rank"), method.Text("id"), method.Integer("count"))
	for n, t := range frontier {
		var savedMW any
		if n > 0 && !t.costsNoMoreThan(frontier[n-1]) {
			savedMW = (frontier[n-1].meanMW - t.meanMW) / (t.cost() - frontier[n-1].cost()) * 1e6
		}
		plans.Add(t.costs.Investment, t.worstMW, t.meanMW, planText(t.plan), n+1, t.cost(), savedMW)
		for _, b := range t.plan.Builds() {
			builds.Add(n+1, b.ID, b.Count)
		}
	}
	return []method.Table{plans, builds}
}
