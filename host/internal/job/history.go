package job

import (
	"time"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/host/internal/result"
)

// history keeps the bounds over time, for a method that does not get to give its own.
type history struct {
	start time.Time
	rows  method.Table
	last  method.Step
	lastS float64
}

func newHistory() *history {
	return &history{start: time.Now(), rows: method.NewTable("iterations",
		method.Number("seconds", "s"), method.Number("objective", perYear), method.Number("bound", perYear),
		method.Number("gap", ""), method.Text("phase"))}
}

// record keeps every new plan, and new bounds at ever longer intervals, so that a day's search stays small.
func (h *history) record(state method.Step) {
	const growth = 1.05
	if state.Best != h.last.Best || state.Bound != h.last.Bound && time.Since(h.start).Seconds() > growth*h.lastS {
		h.add(state)
	}
}

func (h *history) add(state method.Step) {
	h.last, h.lastS = state, time.Since(h.start).Seconds()
	var objective *float64
	if state.Best != nil {
		objective = &state.Best.Objective
	}
	h.rows.Add(h.lastS, cell(objective), cell(state.Bound), cell(result.Gap(objective, state.Bound)), state.Phase)
}

// table ends the history with the final state.
func (h *history) table(final method.Step) method.Table {
	h.add(final)
	return h.rows
}

func cell(number *float64) any {
	if number == nil {
		return nil
	}
	return *number
}
