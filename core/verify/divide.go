package verify

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/losses"
)

// Work is counted in flows on branches, which needs no clock, so that a check has the same parts on any machines.
const (
	// partFlows is about a second of one core.
	partFlows = 2e7
	// conditionFlows stands for the LP that even the smallest condition needs.
	conditionFlows = 2e4
	mostParts      = 1000
	// manyConditions make enough parts by themselves.
	manyConditions = 64
)

// Delegate has each part of a check done by [CheckPart], anywhere, and gives the answers in order.
// It may be called from several goroutines.
type Delegate func(ctx context.Context, parts [][]byte) (answers [][]byte, err error)

// WithDelegate gives a context in which [Check] divides its work on this very case, if that is large:
// by conditions where they are many, and else by sets of losses or by the outages of a stored dispatch.
// The verdict and the costs stay the same. Among sets of losses that are equally bad, others may be listed.
func WithDelegate(ctx context.Context, c *grid.Case, delegate Delegate) context.Context {
	return context.WithValue(ctx, offerKey{}, divider{of: c, delegate: delegate, partFlows: partFlows})
}

type (
	offerKey   struct{}
	dividerKey struct{}
)

// divider sends out the parts of one request.
type divider struct {
	of        *grid.Case
	delegate  Delegate
	partFlows float64
	request   partRequest
}

// divided takes up the context's offer for a resolved request.
func divided(ctx context.Context, r Request) (context.Context, error) {
	d, isOffered := ctx.Value(offerKey{}).(divider)
	if !isOffered || d.of != r.Case {
		return ctx, nil
	}
	var err error
	d.request, err = newPartRequest(r)
	return context.WithValue(ctx, dividerKey{}, &d), err
}

// dividerOf is nil where all the work is done here.
func dividerOf(ctx context.Context) *divider {
	d, _ := ctx.Value(dividerKey{}).(*divider)
	return d
}

// count is how many parts some work makes that can be cut into at most so many pieces.
func (d *divider) count(flows float64, pieces int) int {
	return int(min(math.Floor(flows/d.partFlows), float64(pieces), mostParts))
}

func (d *divider) send(ctx context.Context, sys *system, parts []part) ([]partAnswer, error) {
	texts := make([][]byte, len(parts))
	for i, p := range parts {
		var err error
		p.Request, p.Stage = d.request, sys.Conditions[0].ID
		if texts[i], err = json.Marshal(p); err != nil {
			return nil, err
		}
	}
	texts, err := d.delegate(ctx, texts)
	if err != nil {
		return nil, err
	} else if len(texts) != len(parts) {
		return nil, fmt.Errorf("verify: %d parts got %d answers", len(parts), len(texts))
	}
	answers := make([]partAnswer, len(parts))
	for i, text := range texts {
		if err := gob.NewDecoder(bytes.NewReader(text)).Decode(&answers[i]); err != nil {
			return nil, fmt.Errorf("verify: the answer to part %d: %w", i+1, err)
		}
	}
	return answers, nil
}

// problems are the sets of conditions that can be judged apart from each other.
func (sys *system) problems() (problems [][]int) {
	if sys.coupled() {
		return sys.groups()
	}
	for i := range sys.Conditions {
		problems = append(problems, []int{i})
	}
	return problems
}

func (sys *system) everyCondition(is func(*condition) bool) bool {
	for i := range sys.Conditions {
		if !is(sys.newCondition(i)) {
			return false
		}
	}
	return true
}

// parts are none where the work is small, or one problem, or better divided by its sets of losses.
func (d *divider) parts(sys *system) (parts []part) {
	if sys.rules.OverloadCost != nil && (sys.coupled() || !sys.everyCondition(func(c *condition) bool { return !c.hasChoice() })) {
		return nil
	}
	problems, branches := len(sys.problems()), float64(len(sys.Branches))
	outageFlows, setFlows := float64(len(sys.outages))*branches, 0.0
	if sys.sets != nil {
		setFlows = sys.sets.Sets(len(sys.sets.shares)) * branches
	}
	switch each := d.count(outageFlows, len(sys.outages)); {
	case problems >= manyConditions:
	case d.count(setFlows, mostParts) > 1:
		return nil
	case each > 1 && sys.sets == nil && !sys.coupled() && sys.everyCondition((*condition).determined):
		for i := range problems {
			for n := range each {
				parts = append(parts, part{Problems: interval{i, i + 1}, Outages: new(nthOf(n, each, len(sys.outages)))})
			}
		}
		return parts
	}
	count := d.count(float64(len(sys.Conditions))*(conditionFlows+outageFlows+setFlows), problems)
	for n := 0; n < count && count > 1; n++ {
		parts = append(parts, part{Problems: nthOf(n, count, problems)})
	}
	return parts
}

// judgeDivided gives no verdicts where the conditions are to be judged here.
func (sys *system) judgeDivided(ctx context.Context, report *Report) (verdicts []verdict, allowed allowances, err error) {
	d := dividerOf(ctx)
	if d == nil {
		return nil, nil, nil
	}
	parts := d.parts(sys)
	if parts == nil {
		return nil, nil, nil
	}
	answers, err := d.send(ctx, sys, parts)
	if err != nil {
		return nil, nil, err
	}
	verdicts = make([]verdict, len(sys.Conditions))
	for _, answer := range answers {
		report.LPs += answer.LPs
		for _, sent := range answer.Verdicts {
			verdicts[sent.Condition].join(sys.receive(sent))
		}
	}
	if missing := slices.IndexFunc(verdicts, func(v verdict) bool { return v.condition == nil }); missing >= 0 {
		return nil, nil, fmt.Errorf("verify: no part has judged condition %s", sys.Conditions[missing].ID)
	}
	if sys.rules.OverloadCost != nil {
		allowed = sys.admit(verdicts)
	}
	return verdicts, allowed, nil
}

// join adds the verdict on further outages of the same point. Each has the normal state in it.
func (v *verdict) join(more verdict) {
	if v.condition == nil {
		*v = more
		return
	}
	v.admissible = v.admissible && more.admissible
	v.breaches = append(v.breaches, slices.DeleteFunc(more.breaches, func(b breach) bool { return b.state.isNormal() })...)
	known := indexBy(v.unmonitored, func(u Violation) string { return u.Element })
	for _, u := range more.unmonitored {
		if i, isKnown := known[u.Element]; !isKnown {
			v.unmonitored = append(v.unmonitored, u)
		} else if u.ExcessMW > v.unmonitored[i].ExcessMW+toleranceMW {
			v.unmonitored[i] = u
		}
	}
}

// searchSets answers a question on the sets of one condition, in shares if they are very many.
func (w *worker) searchSets(v *verdict, q setQuestion) (*losses.Problem, losses.Report, error) {
	c, p, d := v.condition, v.problem(q.Size, q.Settled), dividerOf(w.ctx)
	count := 0
	if d != nil {
		count = d.count(p.Sets(q.Size)*float64(len(c.sys.Branches)), int(p.Sets(1)))
	}
	if count < 2 {
		found, err := q.answer(w.ctx, p)
		return p, found, err
	}
	parts := make([]part, count)
	for n := range parts {
		q.Condition, q.ShedMW, q.Share = c.index, v.point.shedMW, losses.Share{Index: n, Of: count}
		parts[n].Sets = new(q)
	}
	answers, err := d.send(w.ctx, c.sys, parts)
	var found losses.Report
	for _, answer := range answers {
		found.Findings, found.Judged = append(found.Findings, answer.Sets.Findings...), found.Judged+answer.Sets.Judged
	}
	if q.Ranked {
		found.Findings = p.Best(found.Findings, q.Most)
	}
	return p, found, err
}
