package risk

import (
	"context"
	"slices"

	"github.com/gridwright/gridwright/core/expand"
	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/planning"
)

type options struct {
	grid.Rules `defaults:"outages=all; radial=include; voll=9000"`
	method.Controls
	Algorithm      string   `option:"algorithm" default:"auto" choices:"auto,benders,extensive" doc:"How to search. All find the same optimum: auto is the fastest, and extensive hands the whole model to HiGHS as a baseline."`
	Weights        string   `option:"weights" default:"index" choices:"index,probability,equal" doc:"What multiplies voll after an outage. index: its chance in a year times its MW and voltage-reactive indices. probability: its share of the time. equal: 1 over the number of outages. A contingency's own weight overrides each."`
	OutagesPerYear *float64 `option:"outages_per_year" min:"0" max:"8760" doc:"For elements with no rate of their own. Absent: they are taken never to fail, with a warning."`
	RepairHours    *float64 `option:"repair_hours" min:"0" max:"1e6" doc:"For elements with no repair time of their own."`
	IndexExponent  int      `option:"index_exponent" default:"1" min:"1" max:"4" doc:"Each term of the indices is raised to twice this power. A larger one favours a few large terms over many small ones."`
	MWWeight       float64  `option:"mw_weight" default:"1" min:"0" max:"1e6" doc:"Multiplies the branches' terms of the indices."`
	VoltageWeight  float64  `option:"voltage_weight" default:"1" min:"0" max:"1e6" doc:"Multiplies the buses' terms of the indices."`
	ReactiveWeight float64  `option:"reactive_weight" default:"1" min:"0" max:"1e6" doc:"Multiplies the units' terms of the indices. If it and voltage_weight are 0, no AC flow is run."`
}

// Values of the option weights.
const (
	byIndex       = "index"
	byProbability = "probability"
	equally       = "equal"
)

// Method is risk, ready to be served.
func Method() method.Method {
	return method.New(method.Info{
		Name: "risk", Version: "0.1.0", Summary: "The least-cost lines and units, with each outage priced by its risk",
		Features: planning.Features(),
	}, solve)
}

// study is one request's outages, and what is known of them.
type study struct {
	options
	c         *grid.Case
	model     *expand.Model
	criterion *expand.Priced
	outages   []*outage
	warnings  []string
	// hours are each condition's expected ones in a mean year.
	hours []float64
	// today is the network with nothing built, or nil if that has no dispatch.
	today *expand.Solution
}

// outage adds to the criterion's what its weights are made of.
type outage struct {
	expand.Outage
	rate
	// circuits are the candidates' among what it loses, each as the count that builds it.
	circuits []grid.Build
	// indices are by condition, and nil unless they set its weights.
	indices []indices
}

// standsIn reports whether a candidate replaces something else that the outage loses.
func (o *outage) standsIn(candidate string, c *grid.Case) bool {
	return slices.ContainsFunc(c.Candidates, func(k grid.Candidate) bool {
		return k.ID == candidate && slices.ContainsFunc(k.Replaces, func(id string) bool { return slices.Contains(o.Lost, id) })
	})
}

func solve(ctx context.Context, request method.Request[options], progress method.Progress) (method.Result, error) {
	progress.Report(method.Step{Phase: "weighing outages"})
	s, err := newStudy(ctx, request.Case, request.Options)
	if err == nil {
		progress.Report(method.Step{Phase: "pricing today"})
		err = s.priceToday(ctx)
	}
	if ctx.Err() != nil {
		return method.Result{Status: method.Stopped}, nil //nolint:nilerr // a stop is a status
	} else if err != nil {
		return method.Result{}, err
	}
	if request.Start == nil {
		request.Start = s.strongStart()
	}
	problem := planning.Problem{
		Model: s.model, Criterion: s.criterion, Algorithm: expand.Algorithm(s.Algorithm), Controls: s.Controls,
		Restate: s.restate, Finish: s.report,
	}
	// An infeasible case is explained by the check, which has to be told that load may be shed.
	request.Case, problem.Claim.Rules = s.asContingencies()
	result, err := planning.Solve(ctx, request, problem, progress)
	if result.Status == method.Infeasible && request.Plan != nil {
		result.Claim = s.claim()
	}
	result.Warnings = slices.Concat(s.warnings, result.Warnings)
	return result, err
}

func newStudy(ctx context.Context, c *grid.Case, o options) (s *study, err error) {
	// The rules warn of units that nothing could replace. Here shedding can.
	if o.Rules, _, err = o.Resolve(c); err != nil {
		return nil, err
	}
	s = &study{options: o, c: c, model: expand.NewModel(c, o.Rules), hours: planning.MeanYearHours(c, o.Rules)}
	for i, condition := range c.Conditions {
		s.hours[i] *= condition.Probability
	}
	s.criterion = s.model.PricedOutages()
	s.listOutages()
	if err := s.readRates(); err != nil {
		return nil, err
	}
	return s, s.weigh(ctx)
}

func (s *study) listOutages() {
	circuits := map[string]grid.Build{}
	for _, k := range s.c.Candidates {
		for n := 1; n <= k.MaxCount; n++ {
			circuits[grid.CircuitID(k.ID, n)] = grid.Build{ID: k.ID, Count: n}
		}
	}
	for _, priced := range s.criterion.Outages {
		o := &outage{Outage: priced}
		for _, id := range o.Lost {
			if build, isCircuit := circuits[id]; isCircuit {
				o.circuits = append(o.circuits, build)
			}
		}
		s.outages = append(s.outages, o)
	}
}

// priceToday leaves out even what has to be built.
func (s *study) priceToday(ctx context.Context) error {
	c := *s.c
	c.Candidates = slices.Clone(c.Candidates)
	for i := range c.Candidates {
		c.Candidates[i].MinCount = 0
	}
	model := expand.NewModel(&c, s.Rules)
	criterion := model.PricedOutages()
	criterion.Outages = s.criterion.Outages
	search, err := expand.NewSearch(model, criterion)
	if err != nil {
		return err
	}
	outcome, err := search.Run(ctx, model.ExpectedCost(), expand.Settings{Fixed: &grid.Plan{}, Threads: s.Threads})
	s.today = outcome.Best
	return err
}

// strongStart is the plan that builds everything, where it can be priced. In a weak
// network nearly every outage sheds, and one that has entered the search stays.
func (s *study) strongStart() *grid.Plan {
	everything := s.c.Everything()
	if _, err := flow.New(s.c.With(everything)); err != nil || s.c.CheckPlan(everything) != nil || !s.Affords(s.c, everything) {
		return nil
	}
	return &everything
}

// asContingencies states the same demands in the standard model, without the prices.
func (s *study) asContingencies() (*grid.Case, grid.Rules) {
	c, rules, allMW := *s.c, s.Rules, 1.0
	for _, condition := range c.Conditions {
		allMW = max(allMW, condition.TotalLoadMW(c.Buses))
	}
	c.Contingencies, rules.Outages = nil, grid.OutagesNone
	for _, o := range s.outages {
		listed := grid.Contingency{ID: o.Name, Elements: o.Lost, MaxShedMW: allMW}
		if o.Listed != nil && o.Listed.MaxShedMW > 0 {
			listed.MaxShedMW = o.Listed.MaxShedMW
		}
		c.Contingencies = append(c.Contingencies, listed)
	}
	return &c, rules
}

func (s *study) claim() *method.Claim {
	return &method.Claim{Rules: s.Rules, Scope: method.ScopeNormalState}
}

// restate sets apart the cost of outages, which the host cannot check.
func (s *study) restate(solution *expand.Solution, best *method.Incumbent) {
	best.Costs.Shedding = max(best.Costs.Shedding-solution.OutageCost, 0)
	best.Claim = s.claim()
	best.Claim.Witness = solution.Dispatch
	best.Claim.Terms = []method.Term{{Name: "outage_shedding", Amount: solution.OutageCost, Part: method.PartShedding}}
}
