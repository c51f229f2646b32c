package verify

import (
	"cmp"
	"math"
	"slices"
)

// shortfalls keeps every limit of a state, and finds the least MW short or trapped.
// After an outage, whatever runs may back off: a planner asks what load is lost, not what it takes to shed it.
// There are none where backing off is all that it takes, or where phase shifts alone overload a branch.
func (w *worker) shortfalls(v verdict, s *state) ([]Shortfall, error) {
	if v.admissible || v.condition.isStored() {
		return nil, nil // overloads that are paid for, or a dispatch that is not to be backed off
	}
	r := v.condition.normalRelief()
	if !s.isNormal() {
		t, err := s.topology()
		if err != nil {
			return nil, err
		}
		r = v.point.outageRelief(s, t)
		for g, whole := range v.point.c.ranges {
			if !s.loses(g) {
				r.reach[g] = r.reach[g].reaching(whole.nearest(0))
			}
		}
	}
	r.hard = true
	best, err := w.solveRelief(r, true)
	if best == nil {
		return nil, err
	}
	return r.listShortfalls(best), nil
}

func (r relief) listShortfalls(best *relieved) (list []Shortfall) {
	c := r.start.c
	type key struct {
		bus   int
		short bool
	}
	place := map[key]int{}
	obstacles := r.obstacles(best)
	for _, u := range best.imbalances {
		if math.Abs(u.mw) <= toleranceMW {
			continue
		}
		k := key{u.bus, u.mw > 0}
		if _, ok := place[k]; !ok {
			place[k] = len(list)
			list = append(list, Shortfall{
				Condition: c.ID, Contingency: r.state.name, Bus: c.sys.Buses[u.bus].ID, Limits: r.inTheWay(best, obstacles, k.bus, k.short),
			})
		}
		row := &list[place[k]]
		row.ShortMW, row.SurplusMW = row.ShortMW+max(0, u.mw), row.SurplusMW+max(0, -u.mw)
		if u.asset != none && !k.short {
			row.Units = append(row.Units, c.sys.assets[u.asset].id)
		}
	}
	slices.SortStableFunc(list, func(a, b Shortfall) int { return cmp.Compare(b.ShortMW+b.SurplusMW, a.ShortMW+a.SurplusMW) })
	return list
}

// obstacle is a full branch, with the loading that an injection at each bus adds to it.
type obstacle struct {
	branch int
	perBus []float64
}

func (r relief) obstacles(best *relieved) (full []obstacle) {
	for l, mw := range best.flowMW {
		if r.start.c.sys.Branches[l].Monitored && math.Abs(mw) >= r.limitMW[l]-toleranceMW {
			perBus := make([]float64, len(best.point.shedMW))
			addScaled(perBus, math.Copysign(1, mw), r.topology.shiftFactors(l))
			full = append(full, obstacle{l, perBus})
		}
	}
	return full
}

// inTheWay names the full branches that a transfer would load further, between
// the bus and the places that could help it, and the links into its island that can do no more.
func (r relief) inTheWay(best *relieved, obstacles []obstacle, bus int, short bool) (ids []string) {
	const leastShare = 0.02 // of the transfer
	sys, island := r.start.c.sys, r.topology.islandOfBus
	direction := -1.0
	if short {
		direction = 1
	}
	partners := r.partners(best, bus, short)
	for _, o := range obstacles {
		if b := &sys.Branches[o.branch]; island[b.From] == island[bus] && len(partners) > 0 {
			share := 0.0
			for _, i := range partners {
				share += direction * (o.perBus[i] - o.perBus[bus]) / float64(len(partners))
			}
			if share > leastShare {
				ids = append(ids, b.ID)
			}
		}
	}
	for g, a := range sys.assets {
		touches := !a.isUnit() && (island[a.from] == island[bus] || island[a.to] == island[bus])
		if touches && !r.state.loses(g) && best.prices != nil && math.Abs(a.across(best.prices)) > leastShare {
			ids = append(ids, a.id)
		}
	}
	return ids
}

// partners are the other buses of an island that could cure a bus: by sending power if it is short, else by taking it.
func (r relief) partners(best *relieved, bus int, short bool) (buses []int) {
	for g, a := range r.start.c.sys.assets {
		mw, reach := best.point.outputMW[g], r.reach[g]
		canRise, canFall := mw < reach.highMW-toleranceMW, mw > reach.lowMW+toleranceMW
		if short && canRise || !short && canFall {
			buses = append(buses, a.to)
		}
		if !a.isUnit() && (short && canFall || !short && canRise) {
			buses = append(buses, a.from)
		}
	}
	for _, u := range best.imbalances {
		if short != (u.mw > 0) {
			buses = append(buses, u.bus)
		}
	}
	island := r.topology.islandOfBus
	return slices.DeleteFunc(buses, func(i int) bool { return i == bus || island[i] != island[bus] })
}
