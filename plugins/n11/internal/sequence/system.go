package sequence

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// system is a network with all its circuits in place, by hour, and what can be lost in it.
type system struct {
	*Study
	c *grid.Case
	// hours has each day's hours together, in order.
	hours   []hour
	sources []source
	// events has the largest first, since they fail soonest.
	events []event
	peakMW float64
}

type hour struct {
	*grid.Condition
	index int // of the condition
	// number counts from 1 within the day, and last is the place of the day's last hour.
	number, last  int
	loadMW        []float64 // by bus
	totalMW       float64
	first, second bool // which losses may strike
}

// source is a unit, or a link with no unit.
type source struct {
	id      string
	unit    *grid.Unit
	link    *grid.Link
	in, out int // the buses where it injects and withdraws
	moveMW  float64
}

const nowhere = -1

// event is one loss: a single outage or a listed contingency.
type event struct {
	name string
	// key is the same in every plan, and tells a contingency from an element of its name.
	key               string
	ids               []string
	branches, sources []int
	shedMW            float64
	// chained marks the events that sequences are made of. Any other strikes alone.
	chained bool
	sizeMW  float64
}

func (st *Study) newSystem(planned *grid.Case) *system {
	s := &system{Study: st, c: planned}
	for _, day := range st.sequence.Days(planned) {
		last := len(s.hours) + len(day) - 1
		for n, i := range day {
			h := hour{Condition: &planned.Conditions[i], index: i, number: n + 1, last: last}
			h.first, h.second = st.losses > 0 && st.sequence.MayBeFirst(h.number), st.losses > 1 && st.sequence.MayBeSecond(h.number)
			for _, bus := range planned.Buses {
				h.loadMW = append(h.loadMW, h.LoadMW(bus))
			}
			h.totalMW = h.TotalLoadMW(planned.Buses)
			s.hours, s.peakMW = append(s.hours, h), max(s.peakMW, h.totalMW)
		}
	}
	for i := range planned.Units {
		u := &planned.Units[i]
		s.sources = append(s.sources, source{id: u.ID, unit: u, in: u.Bus, out: nowhere, moveMW: st.rules.MoveMW(u.RedispatchMW)})
	}
	for i := range planned.Links {
		h := &planned.Links[i]
		s.sources = append(s.sources, source{id: h.ID, link: h, in: h.To, out: h.From, moveMW: st.rules.MoveMW(h.RedispatchMW)})
	}
	s.listEvents()
	return s
}

func (s *system) listEvents() {
	singles := map[string]event{}
	add := func(id string, e event, fails bool) {
		e.name, e.key, e.ids, e.chained = id, id, []string{id}, true
		if singles[id] = e; fails {
			s.events = append(s.events, e)
		}
	}
	for g, src := range s.sources {
		if src.unit != nil {
			add(src.id, event{sources: []int{g}, sizeMW: src.unit.MaxMW}, src.unit.Secured && s.rules.UnitsFail())
		} else {
			add(src.id, event{sources: []int{g}, sizeMW: src.link.RatingMW}, src.link.Secured && s.rules.BranchesFail())
		}
	}
	for l, b := range s.c.Branches {
		add(b.ID, event{branches: []int{l}, sizeMW: b.RatingMW}, b.Secured && s.rules.BranchesFail())
	}
	chained := s.c.ListsItsOutages()
	for _, k := range s.c.Contingencies {
		e := event{name: k.ID, key: "\x00" + k.ID, shedMW: k.MaxShedMW, chained: chained}
		for _, id := range k.Elements {
			one := singles[id]
			e.ids, e.branches, e.sources = union(e.ids, one.ids), union(e.branches, one.branches), union(e.sources, one.sources)
			e.sizeMW += one.sizeMW
		}
		if !k.Cascade && len(e.ids) > 0 {
			s.events = append(s.events, e)
		}
	}
	slices.SortStableFunc(s.events, func(a, b event) int { return cmp.Compare(b.sizeMW, a.sizeMW) })
}

func union[T cmp.Ordered](a, b []T) []T {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// lag is the least number of hours from the first loss to the second.
func (s *system) lag() int {
	if s.hourly() {
		return 1
	}
	return 0
}

// rangeMW is a running source's range. A unit's is finite: it cannot give more than all else can take.
func (s *system) rangeMW(t, g int) (minMW, maxMW float64) {
	if link := s.sources[g].link; link != nil {
		return -link.RatingMW, link.RatingMW
	}
	if minMW, maxMW = s.hours[t].RangeMW(*s.sources[g].unit); math.IsInf(maxMW, 1) {
		maxMW = s.peakMW
		for _, u := range s.c.Units {
			maxMW -= min(u.MinMW, 0)
		}
	}
	return minMW, max(minMW, maxMW)
}

// losses are the events that have struck: one, or two in a row.
type losses struct {
	first, second     *event
	branches, sources []int
	// share of the load may be shed, or listedMW if that is more.
	share, listedMW float64
}

func (s *system) after(first, second *event) losses {
	if second == nil {
		return losses{first: first, branches: first.branches, sources: first.sources, listedMW: first.shedMW}
	}
	return losses{
		first: first, second: second, branches: union(first.branches, second.branches), sources: union(first.sources, second.sources),
		share: s.sequence.Epsilon, listedMW: first.shedMW + second.shedMW,
	}
}

func (l *losses) allowedMW(h *hour) float64 { return max(l.share*h.totalMW, l.listedMW) }

// drops reports whether a source may fall to 0 at once.
func (l *losses) drops(src *source) bool { return src.unit != nil && (l.share > 0 || l.listedMW > 0) }

func (l *losses) ids() []string {
	if l.second == nil {
		return l.first.ids
	}
	return union(l.first.ids, l.second.ids)
}

func (l *losses) name() string {
	if l.second == nil {
		return l.first.name
	}
	return l.first.name + " then " + l.second.name
}

// follows reports whether one event can come second to another.
func (e *event) follows(first *event) bool { return e != first && e.chained && first.chained }

func limitMW(b *grid.Branch, afterLoss bool) float64 {
	switch {
	case !b.Monitored:
		return math.Inf(1)
	case afterLoss:
		return b.EmergencyMW
	}
	return b.RatingMW
}

// law gives a branch's flow as susceptancePU × (θ_from − θ_to) − shiftMW, with angles in radians times the base MVA.
func (s *system) law(b *grid.Branch) (susceptancePU, shiftMW float64) {
	if b.ReactancePU == 0 {
		return 0, 0
	}
	susceptancePU = 1 / (b.ReactancePU * b.Tap)
	return susceptancePU, s.c.BaseMVA * susceptancePU * b.ShiftDeg * math.Pi / 180
}
