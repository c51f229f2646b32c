package radial

import (
	"math"

	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
	"github.com/gridwright/gridwright/plugins/feeder/internal/terrain"
)

// Pressure is what a search pays besides the true cost, to steer it within the limits.
type Pressure struct {
	// Drop is the price of DropOhm × km × peak MVA², which sums the voltage drop that each load sees.
	Drop float64
	// Outage is the price of an hour of a customer's outage.
	Outage float64
	// Crowding is the price of the square of each feeder's customers.
	Crowding float64
	// Headroom is the share of each rating and capacity that is kept free.
	Headroom float64
	Feeders  int
}

// Tariff is the cost that a search minimises.
type Tariff struct {
	*Model
	Pressure
	// Breach is the price of a km that is overloaded, far above any true cost.
	Breach float64
	// exports tells that some place does so in a scenario that has a cost.
	exports bool
	// rates are by conductor, and buildable those of new lines.
	rates, buildable []tariffRate
}

type tariffRate struct {
	conductor                              int
	build, upkeep, loss, drop, limitSquare float64
}

// Tariff adds a pressure to the true cost.
func (m *Model) Tariff(p Pressure) *Tariff {
	t, all := &Tariff{Model: m, Pressure: p}, m.NoFlow()
	for _, l := range m.Loads {
		all.Add(m.flowOf(l.Load), 1)
	}
	for _, draw := range m.Draws {
		for s, scenario := range m.Scenarios {
			t.exports = t.exports || scenario.Probability > 0 && real(draw.MVA(s)) < 0
		}
	}
	for c, r := range m.Rates {
		limitMVA := r.RatingMVA * (1 - p.Headroom)
		t.rates = append(t.rates, tariffRate{c, r.CostPerKM, r.Upkeep, r.Loss, p.Drop * r.DropOhm, limitMVA * limitMVA})
		if r.Buildable {
			t.buildable = append(t.buildable, t.rates[c])
		}
		t.Breach = max(t.Breach, 1e4*(r.CostPerKM+r.Upkeep+r.Loss*m.Burden(all).PeakSquare+t.PerOutageHour(m.Burden(all))))
	}
	return t
}

// PerOutageHour is the price of each hour a year that a burden is cut off.
func (t *Tariff) PerOutageHour(b Burden) float64 {
	return t.OutagePrice*b.LoadMW + t.Outage*b.Customers
}

// LeastPerKM is the least that a burden adds to a km of any line. Where power may flow against it, that is taken as 0.
func (t *Tariff) LeastPerKM(b Burden) float64 {
	if t.exports {
		return 0
	}
	least := math.Inf(1)
	for _, r := range t.rates {
		least = min(least, r.loss*b.MeanSquare+r.drop*b.PeakSquare)
	}
	return least
}

// Price is that of an edge with the conductor that suits its burden best.
func (t *Tariff) Price(e *terrain.Edge, b *Burden) (price float64, conductor int) {
	rates, buildKM, upkeepKM, fixed := t.buildable, e.BuildKM, e.KM, e.Extra
	if e.Built != site.None {
		rates, buildKM, upkeepKM, fixed = t.rates[e.Built:e.Built+1], 0, 0, 0
	}
	price = math.Inf(1)
	for i := range rates {
		r := &rates[i]
		cost := r.build*buildKM + r.upkeep*upkeepKM + e.KM*(r.loss*b.MeanSquare+r.drop*b.PeakSquare)
		if b.PeakSquare > r.limitSquare {
			cost += t.Breach * (e.KM + 0.01) * b.PeakSquare / r.limitSquare
		}
		if cost < price {
			price, conductor = cost, r.conductor
		}
	}
	return price + fixed + e.OutageHours*t.PerOutageHour(*b), conductor
}

// Overdraft is the price of what a substation supplies beyond its capacity.
func (t *Tariff) Overdraft(substation int32, b Burden) float64 {
	if share := math.Sqrt(b.PeakSquare) / (t.Site.Substations[substation].CapacityMVA * (1 - t.Headroom)); share > 1 {
		return 100 * t.Breach * (share - 0.99)
	}
	return 0
}
