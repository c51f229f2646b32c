package rtep

import (
	"math"

	"github.com/gridwright/gridwright/core/method"
)

func (p *problem) charts(hasFrontier bool) []method.Chart {
	histogram := method.Chart{
		Kind: method.ChartBars, Title: "Blackouts by size", Table: "histogram", X: "to_mw", Y: []string{"cascades"},
		XTitle: "Load lost, up to (MW)", YTitle: "Cascades", Caption: "Cascades that lose no load are left out.",
	}
	if !hasFrontier {
		return []method.Chart{histogram, stepsChart()}
	}
	histogram.Series = "rank"
	histogram.Caption += " Plans are numbered as in table frontier, cheapest first."
	frontier := method.Chart{
		Kind: method.ChartSteps, Title: "What each further million buys", Table: "frontier",
		X: "cost", Y: []string{"worst_blackout_mw", "mean_blackout_mw"}, Label: "rank", YTitle: "Blackout (MW)",
		Caption: "Each point is a secure plan, simulated in full. Table frontier_builds has what it builds.",
	}
	for _, limit := range []method.Mark{{Label: "max_blackout_mw", Value: p.worstMW}, {Label: "mean_blackout_mw", Value: p.meanMW}} {
		if !math.IsInf(limit.Value, 1) {
			frontier.YMarks = append(frontier.YMarks, limit)
		}
	}
	return []method.Chart{frontier, histogram, stepsChart()}
}

func stepsChart() method.Chart {
	return method.Chart{
		Kind: method.ChartNetwork, Title: "The worst cascades, step by step", Table: "cascade_steps", Pick: []string{"event", "condition"},
		Frame: "step", Elements: "lost", Buses: "cut_off", Label: "total_shed_mw",
		Caption: "Step 1 is the event. Each later step trips what is still overloaded. Marked buses are cut off from the largest island. In brackets are the MW lost so far.",
	}
}

func boundsChart() method.Chart {
	return method.Chart{
		Kind: method.ChartSteps, Title: "The best plan and the bound", Table: "iterations", X: "seconds", Y: []string{"objective", "bound"},
		XTitle: "Seconds", YTitle: "Cost a year",
		Caption: "The objective is the cost of the best plan so far that meets the limits. No such plan costs less than the bound.",
	}
}
