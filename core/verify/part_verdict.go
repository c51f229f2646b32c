package verify

import "github.com/gridwright/gridwright/core/internal/losses"

// sentVerdict is a verdict without what follows from the system.
type sentVerdict struct {
	Condition  int
	Admissible bool
	// LoadMW and RangesMW are those of the point's condition, which may be eased.
	LoadMW           []float64
	RangesMW         [][2]float64
	OutputMW, ShedMW []float64

	// States are those that the breaches refer to.
	States      []sentState
	Breaches    []sentBreach
	Missed      []sentMiss
	Unmonitored []Violation
	Margins     *Margins
	SetsJudged  int
	WorstSets   []WorstSet
	SetsCapped  bool
}

// sentState is the normal state, one of the system's outages, or a set of losses.
type sentState struct {
	Index int
	IsSet bool
	Lost  losses.Set
}

type sentBreach struct {
	State    int
	Element  string
	Kind     breachKind
	ExcessMW float64
}

type sentMiss struct {
	Element string
	Kind    missKind
	Amount  float64
}

func (v verdict) send() sentVerdict {
	sent := sentVerdict{
		Condition: v.condition.index, Admissible: v.admissible, LoadMW: v.point.c.loadMW, OutputMW: v.point.outputMW, ShedMW: v.point.shedMW,
		Unmonitored: v.unmonitored, Margins: v.margins, SetsJudged: v.scan.judged, WorstSets: v.scan.worst, SetsCapped: v.scan.capped,
	}
	for _, r := range v.point.c.ranges {
		sent.RangesMW = append(sent.RangesMW, [2]float64{r.lowMW, r.highMW})
	}
	place := map[*state]int{}
	for _, b := range v.breaches {
		s := b.state
		if _, isListed := place[s]; !isListed {
			place[s] = len(sent.States)
			sent.States = append(sent.States, sentState{s.index, s.unbound, losses.Set{Branches: s.branches, Sources: s.assets}})
		}
		sent.Breaches = append(sent.Breaches, sentBreach{place[s], b.element, b.kind, b.excessMW})
	}
	for _, m := range v.missed {
		sent.Missed = append(sent.Missed, sentMiss{m.element, m.kind, m.amount})
	}
	return sent
}

func (sys *system) receive(sent sentVerdict) verdict {
	c := sys.newCondition(sent.Condition)
	eased := *c
	eased.loadMW, eased.ranges = sent.LoadMW, make([]span, len(sent.RangesMW))
	for g, r := range sent.RangesMW {
		eased.ranges[g] = span{r[0], r[1]}
	}
	eased.countMovers()
	v := verdict{
		condition: c, admissible: sent.Admissible, point: eased.newPoint(sent.OutputMW, sent.ShedMW),
		unmonitored: sent.Unmonitored, margins: sent.Margins, scan: scan{sent.SetsJudged, sent.WorstSets, sent.SetsCapped},
	}
	states := make([]*state, len(sent.States))
	for i, s := range sent.States {
		switch {
		case s.IsSet:
			states[i] = c.setState(s.Lost)
		case s.Index == none:
			states[i] = sys.normal
		default:
			states[i] = sys.outages[s.Index]
		}
	}
	for _, b := range sent.Breaches {
		v.breaches = append(v.breaches, breach{states[b.State], b.Element, b.Kind, b.ExcessMW})
	}
	for _, m := range sent.Missed {
		v.missed = append(v.missed, missed{m.Element, m.Kind, m.Amount})
	}
	return v
}
