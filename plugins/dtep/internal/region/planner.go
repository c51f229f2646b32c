package region

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
)

// planning is a mixed-integer model of one region or of several. Its money is per hour of the year.
type planning struct {
	model   *model
	solver  lp.Solver
	regions []*Region
	// open holds each circuit's binary, and binaries lists them. The two sides of a tie share theirs.
	open     map[string]sum
	binaries []lp.Column
	// rises holds what branching each binary down and up has done.
	rises [][2]rise
	// blocks has each region's conditions in turn.
	blocks     []*block
	investment sum
	// unit is a column fixed at 1. It gives the objective its constant, without which a gap would mean nothing.
	unit sum
}

func newPlanning(solver lp.Solver, regions ...*Region) (*planning, error) {
	p := &planning{model: &model{}, solver: solver, regions: regions, open: map[string]sum{}}
	p.unit = p.model.between("constant", 1, 1, one)
	for _, r := range regions {
		for _, o := range r.Options() {
			p.addOption(o, r.Hours())
		}
		l := newLayout(r, r.Everything(), p.open)
		for condition := range r.Own.Conditions {
			b, err := newBlock(l, p.model, condition)
			if err != nil {
				return nil, err
			}
			p.blocks = append(p.blocks, b)
		}
	}
	p.rises = make([][2]rise, len(p.binaries))
	if r := regions[0]; r.Rules.Budget != nil && !math.IsInf(*r.Rules.Budget, 1) {
		p.model.atMost("budget", p.investment.times(r.Hours()), constant(*r.Rules.Budget))
	}
	return p, nil
}

func (p *planning) addOption(o Option, hours float64) {
	for n := 1; n <= o.MaxCount; n++ {
		id := grid.CircuitID(o.ID, n)
		if _, shared := p.open[id]; !shared {
			binary := p.model.AddColumn(id, 0, 1, 0)
			p.open[id], p.binaries = of(binary), append(p.binaries, binary)
			if n > 1 {
				p.model.atMost("order of "+id, p.open[id], p.open[grid.CircuitID(o.ID, n-1)])
			}
		}
		p.investment = p.investment.plus(o.AnnualCost/hours, p.open[id])
	}
}

// cost is the investment and the expected cost of running.
func (p *planning) cost() sum {
	total := p.investment
	for _, b := range p.blocks {
		total = total.plus(b.condition.WeightHours()/b.Hours(), b.cost())
	}
	return total
}

func (p *planning) planAt(values []float64) grid.Plan {
	var builds []grid.Build
	for _, r := range p.regions {
		for _, o := range r.Options() {
			build := grid.Build{ID: o.ID}
			for n := range o.MaxCount {
				build.Count += int(math.Round(p.open[grid.CircuitID(o.ID, n+1)].at(values)))
			}
			builds = append(builds, build)
		}
	}
	return grid.NewPlan(builds...)
}

func (p *planning) fixings(plan grid.Plan) []int8 {
	fixed := make([]int8, len(p.binaries))
	for _, b := range plan.Builds() {
		for n := range b.Count {
			if binary, isOpen := p.open[grid.CircuitID(b.ID, n+1)]; isOpen {
				fixed[slices.Index(p.binaries, binary.terms[0].Column)] = 1
			}
		}
	}
	return fixed
}

// Planner chooses one region's builds, on terms that the rounds set.
type Planner struct {
	*planning
	// squares holds, by condition and quantity, the penalty on the distance from a target.
	squares [][]square
	last    grid.Plan
}

// square is distance²/2 from a target, by chords whose lengths double, which keeps the tree on an LP.
type square struct {
	target lp.Row
	half   sum
}

// NewPlanner builds the model, which keeps what it learns of the outages from one use to the next.
func NewPlanner(r *Region, solver lp.Solver) (*Planner, error) {
	model, err := newPlanning(solver, r)
	if err != nil {
		return nil, err
	}
	p := &Planner{planning: model}
	for _, b := range p.blocks {
		squares := make([]square, len(b.quantities))
		for i, quantity := range b.quantities {
			squares[i] = p.addSquare(quantity, r.Scale.PowerMW)
		}
		p.squares = append(p.squares, squares)
	}
	return p, nil
}

func (p *Planner) addSquare(quantity sum, powerMW float64) (s square) {
	const chords = 10
	for k, from := 0, 0.0; k < chords; k++ {
		to := powerMW / 4 / math.Exp2(float64(chords-1-k))
		length := to - from
		if k == chords-1 {
			length = inf
		}
		up, down := p.model.between("above target", 0, length, one), p.model.between("below target", 0, length, one)
		quantity, s.half = quantity.plus(-1, up).plus(1, down), s.half.plus((from+to)/2, up.plus(1, down))
		from = to
	}
	s.target = p.model.equal("target", quantity, sum{})
	return s
}

// Terms are what a region's ties cost it, in money per hour of the year.
type Terms struct {
	// In each condition the quantities x cost Prices · x + Penalties/2 × |x − Targets|². Targets may be nil.
	Prices, Targets [][]float64
	Penalties       []float64
	// Circuit is the further cost of a candidate tie's n-th circuit. It may be nil.
	Circuit func(tie, n int) float64
	// TiesAlone leaves the region's own costs out.
	TiesAlone bool
}

// Choose finds the region's best plan on some terms.
func (p *Planner) Choose(ctx context.Context, terms Terms, gap float64, mostNodes int) (Proposal, error) {
	r, objective := p.regions[0], sum{}
	if !terms.TiesAlone {
		objective = p.cost()
	}
	for c, b := range p.blocks {
		for i, s := range p.squares[c] {
			objective = objective.plus(terms.Prices[c][i], b.quantities[i])
			if terms.Targets != nil {
				p.model.SetRowBounds(s.target, terms.Targets[c][i], terms.Targets[c][i])
				objective = objective.plus(terms.Penalties[c], s.half)
			}
		}
	}
	for i, t := range r.Ties {
		for n := 1; n <= t.MaxCount && terms.Circuit != nil; n++ {
			objective = objective.plus(terms.Circuit(i, n), p.open[grid.CircuitID(t.ID, n)])
		}
	}
	best, err := p.search(ctx, objective, Search{Gap: gap, MostNodes: mostNodes, Start: p.last})
	p.last = best.Plan
	return best, err
}
