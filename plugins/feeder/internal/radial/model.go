// Package radial prices a radial network, sizes its conductors and checks its limits.
//
// Span e has a slope length d, a length d' weighted by the ground's cost factors, a further cost
// g from the ground, and h hours of outage a year. With conductor c, its present worth is
//
//	(1)  i_c d' + g                                   installation
//	(2)  + ω₁ u_c d                                   upkeep
//	(3)  + ω₂ 8760 L e r_c d Σ_s ρ_s |S_s|² / V²      losses
//	(4)  + ω₁ VoLL h Σ_s ρ_s D_s                      resilience
//
// S_s is the net demand beyond the span in scenario s, which may be negative, and D_s the load there.
// L is the loss factor and e the price of energy. With a discount rate r and growth σ over n years,
// ω₁ = Σ_{y=1..n} (1+r)^−y and ω₂ = Σ_{y=1..n} (1+σ)^(2y−2) (1+r)^−y. An existing span costs only (3) and (4).
package radial

import (
	"math"

	"github.com/gridwright/gridwright/plugins/feeder/internal/demand"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
	"github.com/gridwright/gridwright/plugins/feeder/internal/terrain"
)

// Economics are the options that turn losses and outages into money.
type Economics struct {
	Years            int     `option:"years" default:"25" min:"1" max:"200" doc:"Years of upkeep, losses and outages that count."`
	DiscountRate     float64 `option:"discount_rate" default:"0.07" min:"0" max:"1" doc:"Yearly rate for the present worth."`
	LoadGrowth       float64 `option:"load_growth" default:"0" min:"0" max:"0.5" doc:"Yearly growth of load, as a share. It raises the losses, and limits must hold in the last year too."`
	EnergyCostPerMWh float64 `option:"energy_cost_per_mwh" default:"100" min:"0" max:"1e12" doc:"Price of losses."`
	LossFactor       float64 `option:"loss_factor" default:"0.3" min:"0" max:"1" doc:"Mean losses over losses at the peak."`
	VOLL             float64 `option:"voll" default:"0" min:"0" max:"1e12" doc:"Price per MWh of load that a fault cuts off. 0 leaves the resilience cost out."`
}

// Limits are the options that a network must meet.
type Limits struct {
	VMinPU         float64  `option:"vmin_pu" default:"0.95" min:"0.5" max:"1.2" doc:"Lowest voltage allowed."`
	VMaxPU         float64  `option:"vmax_pu" default:"1.05" min:"0.8" max:"2" doc:"Highest voltage allowed."`
	MinFeeders     int      `option:"min_feeders" default:"0" min:"0" max:"1000" doc:"Fewest lines that leave the substations, existing ones included."`
	MaxSAIFI       *float64 `option:"max_saifi" min:"0" doc:"Most interruptions a year of the average customer."`
	MaxSAIDIHours  *float64 `option:"max_saidi_hours" min:"0" doc:"Most hours a year that the average customer is without supply."`
	SwitchingHours float64  `option:"switching_hours" default:"1" min:"0" max:"1e4" doc:"Time to restore the customers of a feeder who are not beyond its fault."`
}

// Model is all that a network is judged by.
type Model struct {
	*terrain.Graph
	Site *site.Site
	*demand.Demand
	Limits
	// Rates are by conductor.
	Rates []Rate
	// OutagePrice is that of (4), for each MW and each hour a year.
	OutagePrice float64
	// Draws gives the demand at each node that has a load.
	Draws map[int32]Flow
}

// Rate is a conductor's prices, as present worth for a km, and its limits.
type Rate struct {
	site.Conductor
	// Loss is the price of each MVA².
	Upkeep, Loss float64
	// RatingMVA is at the nominal voltage.
	RatingMVA float64
	// DropOhm is r cos φ + x sin φ for a km, at the loads' mean power factor.
	DropOhm float64
}

// NewModel prepares the prices and the demand.
func NewModel(s *site.Site, g *terrain.Graph, d *demand.Demand, e Economics, limits Limits) *Model {
	var annuity, lossAnnuity float64
	for y := 1.0; y <= float64(e.Years); y++ {
		annuity += math.Pow(1+e.DiscountRate, -y)
		lossAnnuity += math.Pow(1+e.DiscountRate, -y) * math.Pow(1+e.LoadGrowth, 2*y-2)
	}
	m := &Model{Graph: g, Site: s, Demand: d, Limits: limits, OutagePrice: annuity * e.VOLL, Draws: map[int32]Flow{}}
	var kw, kvar float64
	for _, l := range g.Loads {
		if m.Draws[l.Node] == nil {
			m.Draws[l.Node] = m.NoFlow()
		}
		m.Draws[l.Node].Add(m.flowOf(l.Load), 1)
		kw, kvar = kw+l.KW, kvar+l.KW*math.Tan(math.Acos(l.PowerFactor))
	}
	sin, cos := math.Sincos(math.Atan2(kvar, kw))
	for _, c := range s.Conductors {
		m.Rates = append(m.Rates, Rate{
			Conductor: c, Upkeep: annuity * c.UpkeepPerKM, Loss: lossAnnuity * 8760 * e.LossFactor * e.EnergyCostPerMWh * c.ROhmPerKM / (s.KV * s.KV),
			RatingMVA: math.Sqrt(3) * s.KV * c.RatingA / 1000, DropOhm: c.ROhmPerKM*cos + c.XOhmPerKM*sin,
		})
	}
	return m
}

// Flow is what some loads draw together: their expected load in MW, their customers, and each scenario's net MW and Mvar.
type Flow []float64

const flowHead = 2

// NoFlow is that of no loads.
func (m *Model) NoFlow() Flow { return make(Flow, flowHead+2*len(m.Scenarios)) }

func (m *Model) flowOf(l site.Load) Flow {
	f := Flow{0, l.Customers}
	for _, s := range m.Scenarios {
		mw := l.KW / 1000 * s.Scales[m.ProfileOf(l)]
		f[0] += s.Probability * mw
		f = append(f, mw-l.SolarKW/1000*s.Solar, mw*math.Tan(math.Acos(l.PowerFactor)))
	}
	return f
}

// Add adds a multiple of another flow.
func (f Flow) Add(other Flow, times float64) {
	for i, x := range other[:len(f)] {
		f[i] += times * x
	}
}

// MVA is the net demand in a scenario.
func (f Flow) MVA(scenario int) complex128 {
	return complex(f[flowHead+2*scenario], f[flowHead+2*scenario+1])
}

// Burden is all that a span's cost needs to know of its flow.
type Burden struct {
	// MeanSquare and PeakSquare are of MVA, over the scenarios.
	MeanSquare, PeakSquare float64
	LoadMW, Customers      float64
}

// Burden is that of a flow.
func (m *Model) Burden(f Flow) Burden { return m.BurdenWith(f, f, 0) }

// BurdenWith is that of a flow and a multiple of another.
func (m *Model) BurdenWith(f, other Flow, times float64) Burden {
	b := Burden{LoadMW: f[0] + times*other[0], Customers: f[1] + times*other[1]}
	for s := range m.Scenarios {
		i := flowHead + 2*s
		mw, mvar := f[i]+times*other[i], f[i+1]+times*other[i+1]
		square := mw*mw + mvar*mvar
		if b.MeanSquare += m.Scenarios[s].Probability * square; square > b.PeakSquare {
			b.PeakSquare = square
		}
	}
	return b
}
