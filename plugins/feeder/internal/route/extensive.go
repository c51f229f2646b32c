package route

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
)

// program is the whole problem as a mixed-integer program. A choice a is an edge in one direction with one conductor.
// y_a tells that it is built, x_ak that it supplies load k, and z_a is the mean square of its flow.
//
//	min  Σ_a fixed_a y_a + loss_a z_a + Σ_k outage_ak x_ak
//	(1)  Σ_{a enters v} x_ak − Σ_{a leaves v} x_ak = [v is k]     each load k, each node v but the substations
//	(2)  x_ak ≤ y_a ≤ Σ_k x_ak                                    y_a = 1 on an existing line
//	(3)  Σ_{a enters v} y_a ≤ 1                                   each node: the network is radial
//	(4)  |Σ_k S_ks x_ak| ≤ rating_a y_a                           each scenario s; likewise each substation
//	(5)  Σ_{a leaves a substation} y_a ≥ F
//	(6)  z_a ≥ 2 uᵀM x_a − uᵀM u y_a                              tangents of xᵀM x, M_kl = Σ_s ρ_s Re S_ks S_ls*
//
// A flow for each load, in place of one for each scenario, makes the relaxation far tighter, and lets power run backward.
// (4) is taken along the direction of the whole demand, so it is a relaxation, as (6) is. Tangents are added until they are exact.
type program struct {
	*radial.Tariff
	lp      lp.Model
	places  []int32
	choices []choice
	// tangents are those of (6) so far, by their u.
	tangents map[string]bool
}

type choice struct {
	edge, from, to int32
	conductor      int
	y, z           lp.Column
	x              []lp.Column
}

// mostColumns is where HiGHS stops being of use.
const mostColumns = 500_000

// solveExtensive gives the best network that HiGHS finds, or nil, and a bound under the tariff, which is +Inf if there is no network.
func solveExtensive(ctx context.Context, t *radial.Tariff, s Settings) (best radial.Network, bound float64, err error) {
	p := &program{Tariff: t, places: slices.DeleteFunc(slices.Sorted(maps.Keys(t.Draws)), t.IsSubstation), tangents: map[string]bool{}}
	if err := p.addChoices(); err != nil {
		return nil, 0, err
	}
	p.supply()     // (1), (2)
	p.radiality()  // (3), (5)
	p.capacities() // (4)
	for _, share := range []float64{0.1, 0.25, 0.45, 0.7, 1} {
		p.tangent(slices.Repeat([]float64{share}, len(p.places))) // (6)
	}
	solver, err := lp.HiGHS()
	if err != nil {
		return nil, 0, err
	}
	defer solver.Close()
	settings := lp.Settings{Gap: min(s.Slack(1), 0.1) / 2, Seed: int(s.Seed)}
	for least := math.Inf(1); ; {
		solution, err := solver.Solve(ctx, &p.lp, settings)
		if err == nil && solution.Status == lp.Infeasible {
			settings.NoPresolve = true // which has called feasible models infeasible
			solution, err = solver.Solve(ctx, &p.lp, settings)
		}
		if err != nil || solution.Status == lp.Infeasible {
			return nil, math.Inf(1), err
		}
		if bound = max(bound, solution.Bound*p.unit()); solution.Values == nil {
			return best, bound, nil
		}
		n := p.network(solution.Values)
		if price := newTree(t, n).price; price < least {
			best, least = n, price
		}
		if solution.Status != lp.Optimal || least-bound <= s.Slack(least) || !p.refine(solution.Values) {
			return best, bound, nil
		}
	}
}

// unit is the money that HiGHS counts in.
func (p *program) unit() float64 { return p.Breach / 1e6 }

// candidates leaves out a conductor if another that carries the whole demand costs no more at any flow.
func (p *program) candidates(edge int32, peakMVA float64) (kept []int) {
	e := &p.Edges[edge]
	if e.Built != none {
		return []int{int(e.Built)}
	}
	cost := func(c int, mva float64) float64 {
		return p.Costs(e, c, radial.Burden{MeanSquare: mva * mva}).Total() + p.Drop*p.Rates[c].DropOhm*e.KM*mva*mva
	}
	for c, r := range p.Rates {
		isBeaten := !r.Buildable
		for other, o := range p.Rates {
			isBeaten = isBeaten || o.Buildable && o.RatingMVA*(1-p.Headroom) >= peakMVA && cost(other, 0) < cost(c, 0) && cost(other, peakMVA) <= cost(c, peakMVA)
		}
		if !isBeaten {
			kept = append(kept, c)
		}
	}
	return kept
}

// peakMVA is at least the flow of any set of loads.
func (p *program) peakMVA() (sum float64) {
	for _, v := range slices.Sorted(maps.Keys(p.Draws)) {
		sum += math.Sqrt(p.Burden(p.Draws[v]).PeakSquare)
	}
	return sum
}

func (p *program) addChoices() error {
	feeds, peakMVA := map[int32]int32{}, p.peakMVA() // the node that each existing edge feeds
	for _, b := range p.Network(nil)[p.Substations:] {
		feeds[b.Edge] = b.Node
	}
	for i, e := range p.Edges {
		for _, ends := range [][2]int32{{e.U, e.V}, {e.V, e.U}} {
			if p.IsSubstation(ends[1]) || e.Built != none && feeds[int32(i)] != ends[1] {
				continue
			}
			for _, c := range p.candidates(int32(i), peakMVA) {
				p.addChoice(choice{edge: int32(i), from: ends[0], to: ends[1], conductor: c})
			}
		}
		if p.lp.Columns() > mostColumns {
			return grid.Faults{{
				Problem: fmt.Sprintf("the extensive form of this case has more than %d columns", mostColumns), Remedy: "raise cell_m, or use algorithm = auto",
			}}
		}
	}
	return nil
}

func (p *program) addChoice(a choice) {
	e, built := &p.Edges[a.edge], 0.0
	if e.Built != none {
		built = 1
	}
	costs := p.Costs(e, a.conductor, radial.Burden{MeanSquare: 1})
	a.y = p.lp.AddInteger("built", built, 1, (costs.Installation+costs.Upkeep)/p.unit())
	a.z = p.lp.AddColumn("mean_square", 0, math.Inf(1), (costs.Losses+p.Drop*p.Rates[a.conductor].DropOhm*e.KM)/p.unit())
	for _, v := range p.places {
		a.x = append(a.x, p.lp.AddColumn("supplies", 0, 1, e.OutageHours*p.PerOutageHour(p.Burden(p.Draws[v]))/p.unit()))
	}
	p.choices = append(p.choices, a)
}

func (p *program) supply() {
	for k, place := range p.places {
		balance := make([][]lp.Term, len(p.At))
		for _, a := range p.choices {
			balance[a.to], balance[a.from] = append(balance[a.to], lp.Term{Column: a.x[k], Factor: 1}), append(balance[a.from], lp.Term{Column: a.x[k], Factor: -1})
			p.lp.AddRow("only_if_built", math.Inf(-1), 0, lp.Term{Column: a.x[k], Factor: 1}, lp.Term{Column: a.y, Factor: -1})
		}
		for v := p.Substations; v < len(p.At); v++ {
			arrives := 0.0
			if int32(v) == place {
				arrives = 1
			}
			p.lp.AddRow("balance", arrives, arrives, balance[v]...)
		}
	}
	ones := slices.Repeat([]float64{1}, len(p.places))
	for _, a := range p.choices {
		if p.Edges[a.edge].Built == none {
			p.lp.AddRow("in_use", 0, math.Inf(1), a.terms(ones, -1)...)
		}
	}
}

// terms is Σ_k weights_k x_k + onY × y.
func (a choice) terms(weights []float64, onY float64) []lp.Term {
	terms := []lp.Term{{Column: a.y, Factor: onY}}
	for k, x := range a.x {
		terms = append(terms, lp.Term{Column: x, Factor: weights[k]})
	}
	return terms
}

func (p *program) radiality() {
	entering, feeders := make([][]lp.Term, len(p.At)), []lp.Term(nil)
	for _, a := range p.choices {
		if entering[a.to] = append(entering[a.to], lp.Term{Column: a.y, Factor: 1}); p.IsSubstation(a.from) {
			feeders = append(feeders, lp.Term{Column: a.y, Factor: 1})
		}
	}
	for _, terms := range entering[p.Substations:] {
		p.lp.AddRow("radial", 0, 1, terms...)
	}
	p.lp.AddRow("feeders", float64(p.Feeders), math.Inf(1), feeders...)
}

func (p *program) capacities() {
	for s := range p.Scenarios {
		var sum complex128
		for _, v := range p.places {
			sum += p.Draws[v].MVA(s)
		}
		along := func(f radial.Flow) float64 { return real(f.MVA(s) * cmplx.Rect(1, -cmplx.Phase(sum))) }
		var mva []float64
		var mostMVA float64
		for _, v := range p.places {
			mva, mostMVA = append(mva, along(p.Draws[v])), mostMVA+max(0, along(p.Draws[v]))
		}
		supplied := make([][]lp.Term, p.Substations)
		for _, a := range p.choices {
			if ratingMVA := p.Rates[a.conductor].RatingMVA * (1 - p.Headroom); ratingMVA < mostMVA {
				p.lp.AddRow("rating", math.Inf(-1), 0, a.terms(mva, -ratingMVA)...)
			}
			if p.IsSubstation(a.from) {
				supplied[a.from] = append(supplied[a.from], a.terms(mva, 0)...)
			}
		}
		for i, terms := range supplied {
			roomMVA := p.Site.Substations[i].CapacityMVA * (1 - p.Headroom)
			if own := p.Draws[int32(i)]; own != nil {
				roomMVA -= along(own)
			}
			p.lp.AddRow("capacity", math.Inf(-1), roomMVA, terms...)
		}
	}
}

// tangent adds (6) to every choice, where u is each load's share of the flow. It reports whether it is new.
func (p *program) tangent(u []float64) bool {
	if p.tangents[fmt.Sprint(u)] {
		return false
	}
	p.tangents[fmt.Sprint(u)] = true
	flow, slopes := p.NoFlow(), make([]float64, len(u))
	for k, v := range p.places {
		flow.Add(p.Draws[v], u[k])
	}
	for k, v := range p.places {
		for s, scenario := range p.Scenarios {
			slopes[k] -= 2 * scenario.Probability * real(flow.MVA(s)*cmplx.Conj(p.Draws[v].MVA(s)))
		}
	}
	for _, a := range p.choices {
		p.lp.AddRow("losses", 0, math.Inf(1), append(a.terms(slopes, p.Burden(flow).MeanSquare), lp.Term{Column: a.z, Factor: 1})...)
	}
	return true
}

// refine adds a tangent at the flow of each span of a solution, and reports whether any is new.
func (p *program) refine(values []float64) (added bool) {
	for _, a := range p.choices {
		if values[a.y] > 0.5 {
			u := make([]float64, len(a.x))
			for k, x := range a.x {
				u[k] = math.Abs(math.Round(values[x]))
			}
			added = p.tangent(u) || added
		}
	}
	return added
}

func (p *program) network(values []float64) radial.Network {
	var edges []int32
	for _, a := range p.choices {
		if values[a.y] > 0.5 && p.Edges[a.edge].Built == none {
			edges = append(edges, a.edge)
		}
	}
	return p.Network(edges)
}
