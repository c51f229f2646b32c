package flow_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
)

// The values in this file follow by hand from two or three parallel reactances.

// pair is a 500 MW unit at the reference bus, 100 MW of load, and two equal branches A and B between them.
func pair(changes ...func(*grid.Case)) *grid.Case {
	c := &grid.Case{
		BaseMVA:    100,
		Buses:      []grid.Bus{{ID: "1", Reference: true}, {ID: "2", LoadMW: 100}},
		Branches:   []grid.Branch{line("A", 0, 1, 0.1), line("B", 0, 1, 0.1)},
		Units:      []grid.Unit{{ID: "G", MaxMW: 500, StoredMW: 100, Secured: true}},
		Conditions: []grid.Condition{{ID: "peak", LoadScale: 1}},
	}
	for _, change := range changes {
		change(c)
	}
	return c
}

func withBus3(c *grid.Case) { c.Buses = append(c.Buses, grid.Bus{ID: "3", LoadMW: 30}) }

func withSpur(c *grid.Case) {
	withBus3(c)
	c.Branches = append(c.Branches, line("S", 1, 2, 0.1))
}

func rated(normalMW, emergencyMW float64) func(*grid.Case) {
	return func(c *grid.Case) {
		for k := range c.Branches {
			c.Branches[k].RatingMW, c.Branches[k].EmergencyMW = normalMW, emergencyMW
		}
	}
}

func analyse(t testing.TB, c *grid.Case, outages, radial string) *flow.Report {
	t.Helper()
	report, err := flow.Analyse(t.Context(), c, flow.Request{Rules: grid.Rules{Outages: outages, Radial: radial}, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func wantViolations(t *testing.T, report *flow.Report, want ...flow.Violation) {
	t.Helper()
	if !slices.EqualFunc(report.Violations, want, func(g, w flow.Violation) bool {
		return g.Contingency == w.Contingency && g.Element == w.Element && near(g.FlowMW, w.FlowMW) && g.LimitMW == w.LimitMW && near(g.ExcessMW, w.ExcessMW)
	}) {
		t.Errorf("violations = %+v, want %+v", report.Violations, want)
	}
}

func over(contingency, element string, flowMW, limitMW float64) flow.Violation {
	return flow.Violation{Contingency: contingency, Element: element, FlowMW: flowMW, LimitMW: limitMW, ExcessMW: math.Abs(flowMW) - limitMW}
}

func wantWarning(t *testing.T, report *flow.Report, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(report.Warnings, "\n"), text) {
		t.Errorf("warnings = %q, want one with %q", report.Warnings, text)
	}
}

func TestKnownFlows(t *testing.T) {
	for _, tc := range []struct {
		name    string
		change  func(c *grid.Case)
		flowMW  []float64
		without map[int][]float64
	}{
		{"phase shift", func(c *grid.Case) { c.Branches[1].ShiftDeg = 2.864789 }, []float64{75, 25}, map[int][]float64{0: {0, 100}, 1: {100, 0}}},
		{"tap", func(c *grid.Case) {
			c.Branches[1].Tap = 1.25
			c.Branches = append(c.Branches, line("C", 0, 1, 0.1))
		}, []float64{250.0 / 7, 200.0 / 7, 250.0 / 7}, map[int][]float64{1: {50, 0, 50}, 2: {500.0 / 9, 400.0 / 9, 0}}},
		{"negative reactance", func(c *grid.Case) { c.Branches[1].ReactancePU = -0.2 }, []float64{200, -100}, map[int][]float64{0: {0, 100}}},
		{"zero reactance", func(c *grid.Case) { c.Branches[1].ReactancePU = 0 }, []float64{0, 100}, map[int][]float64{0: {0, 100}, 1: {100, 0}}},
		{"tiny reactance", func(c *grid.Case) { c.Branches[1].ReactancePU = 1e-14 }, []float64{0, 100}, map[int][]float64{1: {100, 0}}},
		{"shunt", func(c *grid.Case) { c.Buses[1].ShuntMW = 10 }, []float64{55, 55}, nil},
		{"shift of 150 degrees", func(c *grid.Case) {
			c.Branches = c.Branches[1:]
			c.Branches[0].ShiftDeg = 150
		}, []float64{100}, nil},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := pair(tc.change)
			beforeMW := analyse(t, c, grid.OutagesNone, "").FlowMW
			wantNear(t, "flows", beforeMW, tc.flowMW)
			for k, wantMW := range tc.without {
				got := make([]float64, len(c.Branches))
				if err := mustNew(t, c).OutageFactors(k, got); err != nil {
					t.Fatal(err)
				}
				for l := range got {
					got[l] = beforeMW[l] + got[l]*beforeMW[k]
				}
				wantNear(t, "flows without "+c.Branches[k].ID, got, wantMW)
			}
		})
	}
}

func TestAnglesAreUnbounded(t *testing.T) {
	c := pair()
	c.Buses, c.Branches = c.Buses[:1], nil
	for i := range 5 {
		c.Buses, c.Branches = append(c.Buses, grid.Bus{}), append(c.Branches, line("", i, i+1, 0.4))
	}
	c.Buses[5].LoadMW = 100
	wantNear(t, "far angle", analyse(t, c, grid.OutagesNone, "").AngleDeg[5:], []float64{-2 * 180 / math.Pi})
}

func TestShuntIsLoad(t *testing.T) {
	report := analyse(t, pair(func(c *grid.Case) { c.Buses[1].ShuntMW = 10 }), grid.OutagesNone, "")
	if want := []flow.Island{{Buses: 2, LoadMW: 110, MismatchMW: 10}}; !slices.Equal(report.Islands, want) {
		t.Errorf("islands = %+v, want %+v", report.Islands, want)
	}
}

func TestOutagesAreHeldToTheEmergencyRating(t *testing.T) {
	wantViolations(t, analyse(t, pair(rated(60, 110)), grid.OutagesBranches, grid.RadialSkip))
	wantViolations(t, analyse(t, pair(rated(60, 60)), grid.OutagesBranches, grid.RadialSkip), over("A", "B", 100, 60), over("B", "A", 100, 60))
	wantViolations(t, analyse(t, pair(rated(40, 100)), grid.OutagesBranches, grid.RadialSkip), over("", "A", 50, 40), over("", "B", 50, 40))
}

// Resistance would make it 67 to 33, if the susceptance were x/(r² + x²).
func TestPairFromFilesWithResistanceOddIDsAndNoEmergencyRating(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"case.toml":      "name = 'pair'\n",
		"buses.csv":      "id,load_mw\n900001,0\n7,100\n",
		"branches.csv":   "id,from,to,x_pu,r_pu,tap,rating_mw,emergency_mw\nA,900001,7,0.1,0,0,60,0\nB,900001,7,0.1,0.1,1,60,0\n",
		"generators.csv": "id,bus,pmax_mw,p_mw\nG,900001,500,100\n",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	report := analyse(t, load(t, folder), grid.OutagesBranches, grid.RadialSkip)
	wantNear(t, "flows", report.FlowMW, []float64{50, 50})
	wantViolations(t, report, over("A", "B", 100, 60), over("B", "A", 100, 60))
}

func TestSpur(t *testing.T) {
	c := pair(withSpur, rated(200, 49))
	c.Branches[0].Secured, c.Branches[1].Secured = false, false
	report := analyse(t, c, grid.OutagesBranches, grid.RadialInclude)
	wantNear(t, "flows", report.FlowMW, []float64{65, 65, 30})
	wantViolations(t, report, over("S", "A", 50, 49), over("S", "B", 50, 49), over("S", "3", 30, 0))
	want := []flow.Split{{Contingency: "S", Buses: []string{"3"}, LoadMW: 30}}
	if !reflect.DeepEqual(report.Splits, want) || report.Outages != 1 {
		t.Errorf("%d outages with splits %+v, want 1 with %+v", report.Outages, report.Splits, want)
	}

	report, want[0].Skipped = analyse(t, c, grid.OutagesBranches, grid.RadialSkip), true
	wantViolations(t, report)
	if !reflect.DeepEqual(report.Splits, want) || report.Outages != 0 {
		t.Errorf("%d outages with splits %+v, want 0 with %+v", report.Outages, report.Splits, want)
	}
}

func TestIslandWithoutSupply(t *testing.T) {
	report := analyse(t, pair(withBus3), grid.OutagesBranches, grid.RadialSkip)
	wantViolations(t, report, over("", "3", 30, 0))
	wantWarning(t, report, "the island of bus 3 has no reference bus and no running unit: 30 MW of load is unserved")
	if want := (flow.Island{Reference: 2, Buses: 1, LoadMW: 30, UnservedMW: 30}); report.Islands[1] != want {
		t.Errorf("island = %+v, want %+v", report.Islands[1], want)
	}
}

func TestIslandSuppliedByALink(t *testing.T) {
	c := pair(withBus3)
	c.Links = []grid.Link{{ID: "H", From: 1, To: 2, StoredMW: 30, Secured: true}}
	report := analyse(t, c, grid.OutagesBranches, grid.RadialSkip)
	wantNear(t, "flows", report.FlowMW, []float64{65, 65})
	wantViolations(t, report, over("H", "3", 30, 0))

	c.Links[0].StoredMW = 20
	report = analyse(t, c, grid.OutagesBranches, grid.RadialSkip)
	wantNear(t, "flows", report.FlowMW, []float64{50, 50})
	wantViolations(t, report, over("", "3", 30, 0))
	wantWarning(t, report, "link H ends in an island with no supply")
}

func TestLargestRunningUnitTakesTheMismatch(t *testing.T) {
	c := pair(withSpur)
	c.Buses[0].Reference = false
	c.Units = []grid.Unit{{ID: "idle", Bus: 0, MaxMW: 900}, {ID: "small", Bus: 0, MaxMW: 50, StoredMW: 40}, {ID: "large", Bus: 2, MaxMW: 200, StoredMW: 10}}
	report := analyse(t, c, grid.OutagesNone, "")
	wantNear(t, "flows", report.FlowMW, []float64{20, 20, -60})
	wantNear(t, "angles", report.AngleDeg, []float64{-0.04 * 180 / math.Pi, -0.06 * 180 / math.Pi, 0})
	if want := (flow.Island{Reference: 2, Buses: 3, LoadMW: 130, MismatchMW: 80}); report.Islands[0] != want {
		t.Errorf("island = %+v, want %+v", report.Islands[0], want)
	}
}

func TestBadNetworksAreFaults(t *testing.T) {
	for want, change := range map[string]func(c *grid.Case){
		"the reactances of branches A, B cancel, so their flows are undetermined; correct the negative x_pu": func(c *grid.Case) {
			withSpur(c)
			c.Branches[1].ReactancePU = -0.1
		},
		"the reactances of branches A, B, C cancel": func(c *grid.Case) {
			c.Branches = []grid.Branch{line("A", 0, 1, 0.3), line("B", 0, 1, 0.7), line("C", 0, 1, -0.21)}
		},
		"without C, the reactances of branches A, B cancel": func(c *grid.Case) {
			c.Branches = []grid.Branch{line("A", 0, 1, 0.1), line("B", 0, 1, -0.1), line("C", 0, 1, 0.3)}
		},
		"branch S has a reactance too small to compute with": func(c *grid.Case) {
			withSpur(c)
			c.Branches[2].ReactancePU = 1e-15
		},
		"branch B closes a loop of branches with no reactance": func(c *grid.Case) { c.Branches[0].ReactancePU, c.Branches[1].ReactancePU = 0, 0 },
		"branch A has a phase shift and no reactance":          func(c *grid.Case) { c.Branches[0].ReactancePU, c.Branches[0].ShiftDeg = 0, 1 },
		"branch A has no finite susceptance":                   func(c *grid.Case) { c.Branches[0].Tap = 0 },
		"branch B ends at a bus that the case does not have":   func(c *grid.Case) { c.Branches[1].To = 2 },
		"the loads, stored outputs or flows are not finite":    func(c *grid.Case) { c.Buses[1].LoadMW = math.Inf(1) },
	} {
		_, err := flow.Analyse(t.Context(), pair(change), flow.Request{Rules: grid.DefaultRules()})
		if faults, ok := errors.AsType[grid.Faults](err); !ok || len(faults) != 1 || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("error = %v, want the one fault %q", err, want)
		}
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	n, two := mustNew(t, pair()), []float64{1, 1}
	errorOf := func(_ any, err error) error { return err }
	for what, err := range map[string]error{
		"lost branch":   errorOf(flow.New(pair(), 2)),
		"condition":     errorOf(flow.Analyse(t.Context(), pair(), flow.Request{Condition: 1})),
		"outage":        n.OutageFactors(-1, two),
		"short factors": n.OutageFactors(0, two[:1]),
		"screened":      errorOf(n.Screen(t.Context(), []int{2}, [][]float64{two}, two, 1)),
		"short flows":   errorOf(n.Screen(t.Context(), []int{0}, [][]float64{two[:1]}, two, 1)),
		"short limits":  errorOf(n.Screen(t.Context(), []int{0}, [][]float64{two}, nil, 1)),
	} {
		if err == nil {
			t.Errorf("%s: no error", what)
		}
	}
}

func TestStoredDispatchSharesTheMismatch(t *testing.T) {
	// The missing 20 MW fall on the units as 15 and 5.
	c := pair(func(c *grid.Case) {
		c.HasStoredDispatch, c.HasCosts = true, false
		c.Units = []grid.Unit{{ID: "G", MaxMW: 300, StoredMW: 60}, {ID: "local", Bus: 1, MaxMW: 100, StoredMW: 20}}
	})
	for dispatch, wantMW := range map[string]float64{"": 40, grid.DispatchEconomic: 40, grid.DispatchStored: 37.5} {
		report, err := flow.Analyse(t.Context(), c, flow.Request{Rules: grid.Rules{Dispatch: dispatch}})
		if err != nil {
			t.Fatal(err)
		}
		wantNear(t, "flows under dispatch="+dispatch, report.FlowMW, []float64{wantMW, wantMW})
		if dispatch == "" {
			wantWarning(t, report, "mismatch of 20 MW, which check and solve share among the units; use --set dispatch=stored")
		} else if len(report.Warnings) > 0 {
			t.Errorf("dispatch=%s warns %q", dispatch, report.Warnings)
		}
	}
}

func TestLostOutputThatTheSlackMakesUpDrawsAWarning(t *testing.T) {
	c := pair(func(c *grid.Case) {
		c.HasStoredDispatch, c.HasCosts = true, false
		c.Units = []grid.Unit{{ID: "G", MaxMW: 300, StoredMW: 100}}
		c.Contingencies = []grid.Contingency{{ID: "plant", Elements: []string{"G"}}}
	})
	for _, outages := range []string{"none", "branches"} {
		report, err := flow.Analyse(t.Context(), c, flow.Request{Rules: grid.Rules{Outages: outages}})
		if err != nil {
			t.Fatal(err)
		}
		if outages == "branches" {
			wantWarning(t, report, "after outage plant one bus makes up for the lost output")
		} else if len(report.Warnings) > 0 {
			t.Errorf("the intact network warns %q", report.Warnings)
		}
	}
}
