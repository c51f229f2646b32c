package cascade

import (
	"encoding/json"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/dtep/internal/region"
)

// chain is regions a, b, c and d of one bus each, in a row. Power costs 10 in a and 50 elsewhere, and each other
// bus takes 40 MW for an hour. Tie ab carries 100 MW at most, so the least cost is 100 × 10 + 20 × 50.
func chain() (regions []*region.Region) {
	c := &grid.Case{BaseMVA: 100, Conditions: []grid.Condition{{ID: "hour", Hours: 1, Probability: 1, LoadScale: 1}}}
	for i, name := range []string{"a", "b", "c", "d"} {
		c.Buses = append(c.Buses, grid.Bus{ID: name, Region: name, LoadMW: 40})
		c.Units = append(c.Units, grid.Unit{ID: "unit " + name, Bus: i, MaxMW: 200, Cost: grid.Cost{PerMWh: 50}})
		if i > 0 {
			c.Branches = append(c.Branches, grid.Branch{
				ID: c.Buses[i-1].ID + name, From: i - 1, To: i, ReactancePU: 0.1, Tap: 1, RatingMW: 100, EmergencyMW: 100, Monitored: true,
			})
		}
	}
	c.Buses[0].LoadMW, c.Units[0].Cost.PerMWh = 0, 10
	rules := grid.DefaultRules()
	rules.Outages = grid.OutagesNone
	for _, b := range c.Buses {
		regions = append(regions, region.Cut(c, b.Region, rules, region.Angles))
	}
	return regions
}

func usual(coordinator string) Settings {
	return Settings{Coordinator: coordinator, Penalty: 1, Growth: 1.3, ToleranceMW: 0.001, Gap: 1e-4, MostRounds: 40, MostTrials: 10}
}

// machine has a secret that stays the same from run to run, as one with a certificate has, and keeps what it sends.
type machine struct {
	clerk
	sent    []message
	outcome Outcome
	err     error
}

func (m *machine) Secret() [32]byte { return [32]byte{m.name[0]} }

func (m *machine) Send(to string, text []byte) error {
	m.sent = append(m.sent, message{})
	return errors.Join(json.Unmarshal(text, &m.sent[len(m.sent)-1]), m.clerk.Send(to, text))
}

func runApart(t *testing.T, regions []*region.Region, settingsOf func(name string) Settings) (machines []*machine) {
	o := newOffice(regions, len(regions))
	var running sync.WaitGroup
	for _, r := range regions {
		m := &machine{clerk: clerk{o, r.Name}}
		machines = append(machines, m)
		running.Go(func() {
			o.desks <- struct{}{}
			m.outcome, m.err = Run(t.Context(), r, m, settingsOf(r.Name))
		})
	}
	running.Wait()
	return machines
}

func TestTwoPairsOfRegionsMayGiveTheirTiesOneID(t *testing.T) {
	regions := chain()
	regions[2].Ties[1].ID, regions[3].Ties[0].ID = "ab", "ab"
	for _, m := range runApart(t, regions, func(string) Settings { return usual("b") }) {
		if got := m.outcome.Agreements; m.err != nil || len(got) == 0 || math.Abs(got[len(got)-1].Total.Total()-2000) > 0.2 {
			t.Errorf("%s has %+v and %v, want a cost of 2000", m.name, got, m.err)
		}
	}
}

func TestRegionsThatNameOtherCoordinatorsAllStop(t *testing.T) {
	for _, coordinators := range []string{"bbba", "abcd", "abbb", "bb b"} {
		for _, m := range runApart(t, chain(), func(name string) Settings { return usual(strings.TrimSpace(string(coordinators[name[0]-'a']))) }) {
			if m.err == nil || !strings.Contains(m.err.Error(), "disagree about option mode") {
				t.Errorf("with %q, %s ends with %v", coordinators, m.name, m.err)
			}
		}
	}
}

// A mask that came again would give away the difference between the two numbers under it.
// The first share is the region's load, which is the same in all three runs.
func TestMasksComeAgainOnlyInTheSameRun(t *testing.T) {
	firstShare := func(operatingWeight float64) string {
		regions := chain()
		for _, r := range regions {
			r.Rules.OperatingWeight = operatingWeight
		}
		for _, m := range runApart(t, regions, func(string) Settings { return usual("") })[1].sent {
			if m.Figures != nil {
				return m.Figures[0].Masked[0].String()
			}
		}
		return ""
	}
	if first, again, other := firstShare(1), firstShare(1), firstShare(0); first != again || first == other {
		t.Errorf("the shares are %s, then %s, and with other options %s", first, again, other)
	}
}
