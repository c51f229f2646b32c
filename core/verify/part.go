package verify

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/losses"
	options "github.com/gridwright/gridwright/core/method/option"
)

// part is a piece of a check. The same piece always has the same JSON.
type part struct {
	Request partRequest
	// Stage is the id of the first condition of its year.
	Stage string
	// Problems are some of [system.problems]. Outages, if set, are the only ones to try in them.
	Problems interval
	Outages  *interval
	// Sets, if set, is asked in their place.
	Sets *setQuestion
}

// interval leaves out its end.
type interval struct{ First, End int }

// nthOf is one of count even pieces of a list.
func nthOf(n, count, length int) interval {
	return interval{n * length / count, (n + 1) * length / count}
}

// partRequest is a [Request] but for its case.
type partRequest struct {
	Builds        []grid.Build
	Criterion     options.Values
	Worst, Detail bool
}

type criterion struct {
	grid.Rules
	grid.Losses
}

func newPartRequest(r Request) (partRequest, error) {
	values, err := options.Encode(criterion{r.Rules, r.Losses})
	for name, value := range values {
		if value == math.Inf(1) {
			values[name] = "inf"
		}
	}
	return partRequest{r.Plan.Builds(), values, r.Worst, r.Detail}, err
}

// setQuestion asks for the failing sets of one size, as [worker.failingSets] does.
type setQuestion struct {
	Size, Most int
	Ranked     bool
	Settled    setKeys

	// These say of what, where it is asked elsewhere.
	Condition int
	ShedMW    []float64
	Share     losses.Share
}

func (q setQuestion) answer(ctx context.Context, p *losses.Problem) (losses.Report, error) {
	if p.Share = q.Share; q.Ranked {
		return p.Rank(ctx, q.Most)
	}
	p.MostFindings = q.Most
	return p.Search(ctx)
}

type partAnswer struct {
	Verdicts []sentVerdict
	LPs      int
	Sets     losses.Report
}

// CheckPart does on one core what a [Delegate] was given. The case, and the version of this package, must be those of the check.
func CheckPart(ctx context.Context, c *grid.Case, text []byte) ([]byte, error) {
	var p part
	if err := json.Unmarshal(text, &p); err != nil {
		return nil, fmt.Errorf("verify: this is no part of a check: %w", err)
	}
	sys, err := p.system(c)
	if err != nil {
		return nil, err
	}
	var answer partAnswer
	if q := p.Sets; q != nil {
		v := verdict{condition: sys.newCondition(q.Condition), point: &point{shedMW: q.ShedMW}}
		answer.Sets, err = q.answer(ctx, v.problem(q.Size, q.Settled))
	} else {
		answer, err = p.judge(ctx, sys)
	}
	if err != nil {
		return nil, err
	}
	var encoded bytes.Buffer
	err = gob.NewEncoder(&encoded).Encode(answer)
	return encoded.Bytes(), err
}

func (p part) system(c *grid.Case) (*system, error) {
	asked, err := options.Decode[criterion](p.Request.Criterion)
	if err != nil {
		return nil, err
	}
	r, err := Request{
		Case: c, Plan: grid.NewPlan(p.Request.Builds...), Rules: asked.Rules, Losses: asked.Losses,
		Worst: p.Request.Worst, Detail: p.Request.Detail, Threads: 1,
	}.resolved()
	switch {
	case err != nil:
		return nil, err
	case len(c.Years) == 0:
		return newSystem(r)
	}
	stages := c.Stages(r.Rules)
	i := slices.IndexFunc(stages, func(s grid.Stage) bool { return s.Case.Conditions[0].ID == p.Stage })
	if i < 0 {
		return nil, errors.New("verify: the part is of another case")
	}
	return newSystem(r.inStage(stages[i]))
}

func (p part) judge(ctx context.Context, sys *system) (answer partAnswer, err error) {
	for _, problem := range sys.problems()[p.Problems.First:p.Problems.End] {
		g := &group{worker: &worker{ctx: ctx}, sys: sys}
		for _, i := range problem {
			g.conditions = append(g.conditions, sys.newCondition(i))
		}
		verdicts, err := p.judgeProblem(g)
		g.close()
		if err != nil {
			return answer, fmt.Errorf("check condition %s: %w", g.conditions[0].ID, err)
		}
		answer.LPs += g.solved
		for _, v := range verdicts {
			answer.Verdicts = append(answer.Verdicts, v.send())
		}
	}
	return answer, ctx.Err()
}

func (p part) judgeProblem(g *group) (_ []verdict, err error) {
	var v verdict
	switch c := g.conditions[0]; {
	case g.sys.coupled():
		return g.dispatchWithSets()
	case p.Outages != nil:
		v, err = g.measureAmong(c.newPoint(nil, make([]float64, len(c.loadMW))), nil, g.sys.outages[p.Outages.First:p.Outages.End])
	case g.sys.sets != nil:
		v, err = g.dispatchForSets(c)
	default:
		v, err = g.dispatch(c)
	}
	return []verdict{v}, err
}
