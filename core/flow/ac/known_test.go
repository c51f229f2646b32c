package ac

import (
	"context"
	"errors"
	"maps"
	"math"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

// pair is 100 MW over two lossless lines of 0.1 p.u., with some tables replaced.
func pair(changes tables) tables {
	text := tables{
		"buses":      "id,load_mw 1,0 2,100",
		"branches":   "id,from,to,x_pu A,1,2,0.1 B,1,2,0.1",
		"generators": "id,bus,pmax_mw,p_mw G,1,500,100",
	}
	maps.Copy(text, changes)
	return text
}

// receivingPU is the voltage of a load p + jq behind a reactance x, from 1 p.u.: the upper root of v⁴ + (2qx − 1)v² + x²(p² + q²).
func receivingPU(p, q, x float64) float64 {
	half := 0.5 - q*x
	return math.Sqrt(half + math.Sqrt(half*half-x*x*(p*p+q*q)))
}

func TestVoltagesWorkedOutByHand(t *testing.T) {
	const holder = "id,bus,pmax_mw,p_mw,qmin_mvar,qmax_mvar,voltage_pu G,1,500,100,,,1 "
	for name, tc := range map[string]struct {
		changes tables
		wantPU  float64
	}{
		"defaults":      {nil, receivingPU(1, 0, 0.05)},
		"reactive load": {tables{"buses": "id,load_mw,load_mvar 1,0,0 2,100,40"}, receivingPU(1, 0.4, 0.05)},
		"condition": {tables{
			"buses": "id,load_mw,load_mvar,profile 1,0,0, 2,100,40,town", "conditions": "id,hours,load_scale,town peak,8760,2,1.5",
		}, receivingPU(3, 1.2, 0.05)},
		"shift of 150°":  {tables{"branches": "id,from,to,x_pu,shift_deg B,1,2,0.1,150"}, receivingPU(1, 0, 0.1)},
		"no impedance":   {tables{"branches": "id,from,to,x_pu A,1,2,0.1 B,1,2,0"}, 1},
		"no reactance":   {tables{"branches": "id,from,to,x_pu,r_pu A,1,2,0,0.09"}, 0.9},
		"tap":            {tables{"buses": "id 1 2", "branches": "id,from,to,x_pu,tap A,1,2,0.1,1.25"}, 0.8},
		"tap far from 1": {tables{"branches": "id,from,to,x_pu,tap A,2,1,0.1,2.5"}, 2.5 * receivingPU(1, 0, 0.1)},
		"capacitor":      {tables{"buses": "id,shunt_mvar 1,0 2,200"}, 1 / 0.9},
		"end shunt":      {tables{"buses": "id 1 2", "branches": "id,from,to,x_pu,to_shunt_mvar A,1,2,0.1,100"}, 1 / 0.9},
		"within limits":  {tables{"generators": holder + "C,2,0,0,-50,50,1.01"}, 1.01},
		"at the maximum": {tables{"generators": holder + "C,2,0,0,-10,10,1.05"}, receivingPU(1, -0.1, 0.05)},
		"at the minimum": {tables{"generators": holder + "C,2,0,0,-10,10,0.95"}, receivingPU(1, 0.1, 0.05)},
		"fixed output": {tables{
			"buses": "id,load_mw,holds_voltage 1,0,true 2,100,false", "generators": "id,bus,pmax_mw,p_mw,q_mvar G,1,500,100,0 C,2,0,0,30",
		}, receivingPU(1, -0.3, 0.05)},
		"link": {tables{"links": "id,from,to,rating_mw,p_mw,to_mvar H,1,2,100,40,-20"}, receivingPU(0.6, 0.2, 0.05)},
		"reactances that cancel at a bus": {tables{
			"buses": "id,load_mw 1,0 2,100 3,0 4,0", "branches": "id,from,to,x_pu A,1,3,0.1 B,3,4,-0.1 C,4,2,0.1",
		}, receivingPU(1, 0, 0.1)},
	} {
		t.Run(name, func(t *testing.T) {
			near(t, "voltage at bus 2", solved(t, pair(tc.changes).parse(t), intactOnly()).VoltagePU[1], tc.wantPU, 1e-8)
		})
	}
}

func TestAnglesAreNotWrapped(t *testing.T) {
	c := pair(tables{"buses": "id 1 2 3", "branches": "id,from,to,x_pu,shift_deg A,1,2,0.1,150 B,2,3,0.1,150"}).parse(t)
	near(t, "angle at bus 3", solved(t, c, intactOnly()).AngleDeg[2], -300, 1e-6)
}

func TestTiedBusesShareASetPoint(t *testing.T) {
	report := analyse(t, pair(tables{
		"branches":   "id,from,to,x_pu A,1,2,0.1 B,1,2,0",
		"generators": "id,bus,pmax_mw,p_mw,voltage_pu G,1,500,100,1.02 H,2,10,0,1.04",
	}).parse(t), withOutages(grid.OutagesBranches))
	near(t, "flow on the tie", real(report.Intact.FromMVA[1]), 100, 0.002)
	near(t, "Mvar on the tie", imag(report.Intact.FromMVA[1]), 0, 0.002)
	wantWarning(t, report, "bus 2: a branch of no impedance ties it")
	wantViolations(t, report)
}

func TestARemoteRegulatorHoldsItsOwnBus(t *testing.T) {
	report := analyse(t, pair(tables{
		"buses":      "id,load_mw,voltage_pu 1,0,1.04 2,100,1.01",
		"generators": "id,bus,pmax_mw,p_mw,voltage_pu,regulated_bus G,1,500,100,1.01,2",
	}).parse(t), intactOnly())
	near(t, "voltage at bus 1", report.Intact.VoltagePU[0], 1.04, 1e-9)
	wantWarning(t, report, "unit G: regulated_bus is not modelled")
}

func TestBuiltCircuitsTakeTheirCandidatesData(t *testing.T) {
	c := pair(tables{
		"branches":             "id,from,to,x_pu,in_service A,1,2,0.1,false",
		"candidate_branches":   "id,from,to,x_pu,r_pu,annual_cost,max_count C#x,1,2,1e-5,0.18,1,2",
		"candidate_generators": "id,bus,pmax_mw,qmax_mvar,annual_cost N,2,10,0,1",
	}).parse(t)
	f := solved(t, c.With(c.Everything()), intactOnly())
	near(t, "voltage at bus 2", f.VoltagePU[1], 0.9, 1e-6)
	near(t, "losses", f.LossesMW, 100.0/9, 1e-4)
}

func TestViolations(t *testing.T) {
	for name, tc := range map[string]struct {
		changes tables
		rules   func(*grid.Rules)
		want    []string
	}{
		"MVA over a rating that MW keeps": {changes: tables{
			"buses": "id,load_mw,load_mvar 1,0,0 2,100,40", "branches": "id,from,to,x_pu,rating_mw,emergency_mw A,1,2,0.1,52,105 B,1,2,0.1,60,120",
		}, want: []string{"/A/overload", "B/A/overload"}},
		"voltage after an outage": {changes: tables{"buses": "id,load_mw,load_mvar 1,0,0 2,100,100"},
			want: []string{"A/2/low_voltage", "B/2/low_voltage"}},
		"outside the area": {changes: tables{"buses": "id,load_mw,load_mvar,region 1,0,0,n 2,100,100,s"},
			rules: func(r *grid.Rules) { r.Area = []string{"n"} }},
		"repeated only if worse": {changes: tables{"buses": "id,load_mw,vmin_pu,vmax_pu 1,0,,0.99 2,300,0.99,"},
			want: []string{"/1/high_voltage", "/2/low_voltage", "A/2/low_voltage", "B/2/low_voltage"}},
		// One line carries at most 1/(2x), or 500 MW.
		"beyond collapse after an outage": {changes: tables{"buses": "id,load_mw 1,0 2,505"}, want: []string{"A//no_solution", "B//no_solution"}},
		"just short of collapse":          {changes: tables{"buses": "id,load_mw 1,0 2,499"}, want: []string{"A/2/low_voltage", "B/2/low_voltage"}},
		"beyond collapse":                 {changes: tables{"buses": "id,load_mw 1,0 2,1010"}, want: []string{"//no_solution"}},
		"no supply":                       {changes: tables{"buses": "id,load_mw 1,0 2,100 3,30"}, want: []string{"/3/unserved"}},
		"a spur is skipped":               {changes: tables{"branches": "id,from,to,x_pu A,1,2,0.1"}},
		"a spur is included": {changes: tables{"branches": "id,from,to,x_pu A,1,2,0.1"},
			rules: func(r *grid.Rules) { r.Radial = grid.RadialInclude }, want: []string{"A/2/unserved"}},
		"what a listed contingency cuts off": {changes: tables{"contingencies": "id,element both,A both,B"}},
		"an island fed by a link": {changes: tables{"buses": "id,load_mw 1,0 2,100 3,30", "links": "id,from,to,rating_mw,p_mw H,2,3,50,30"},
			want: []string{"H/3/unserved"}},
		"the last unit runs out of Mvar": {changes: tables{"generators": "id,bus,pmax_mw,p_mw,qmax_mvar G,1,500,100,7"},
			rules: func(r *grid.Rules) { r.Dispatch = grid.DispatchStored }, want: []string{"A/1/reactive", "B/1/reactive"}},
	} {
		t.Run(name, func(t *testing.T) {
			request := withOutages(grid.OutagesBranches)
			if tc.rules != nil {
				tc.rules(&request.Rules)
			}
			wantViolations(t, analyse(t, pair(tc.changes).parse(t), request), tc.want...)
		})
	}
}

func TestWhatIsLeftOutDrawsAWarning(t *testing.T) {
	report := analyse(t, pair(tables{
		"buses": "id,load_mw 1,0 2,100 3,30", "links": "id,from,to,rating_mw,p_mw H,2,3,50,20",
		"generators": "id,bus,pmax_mw,qmax_mvar,voltage_pu G,1,500,1,1 G2,1,500,1,1.05",
	}).parse(t), intactOnly())
	for _, text := range []string{
		"no bus has a load_mvar", "branch A and 1 more: there is no r_pu", "unit G2: its voltage_pu gives way", "no unit has a stored output",
		"bus 3: its island has no reference bus", "link H: it ends in an island with no supply", "slack bus 1 supplies 5.01 Mvar",
	} {
		wantWarning(t, report, text)
	}
}

func TestEachIslandHasItsSlack(t *testing.T) {
	f := solved(t, tables{
		"buses":      "id,load_mw,reference 1,0,false 2,100,true 3,0,false 4,50,false",
		"branches":   "id,from,to,x_pu A,1,2,0.1 B,3,4,0.1",
		"generators": "id,bus,pmax_mw,p_mw G,1,500,70 small,3,20,10 large,4,90,5",
	}.parse(t), intactOnly())
	if len(f.Islands) != 2 || f.Islands[0].Slack != 1 || f.Islands[1].Slack != 3 {
		t.Fatalf("islands = %+v, want slacks at buses 2 and 4", f.Islands)
	}
	near(t, "mismatch at the reference", f.Islands[0].MismatchMW, 30, 1e-6)
	near(t, "output of the large unit", real(f.UnitMVA[2]), 40, 1e-6)
}

func TestAGivenDispatchAndItsRedispatch(t *testing.T) {
	c := pair(tables{"buses": "id,load_mw,load_mvar 1,0,0 2,100,50", "generators": "id,bus,pmax_mw,qmax_mvar G,1,500, H,2,100,0"}).parse(t)
	request, after := withOutages(grid.OutagesBranches), map[string]*Flow{}
	request.Dispatch = &grid.Dispatch{OutputMW: map[string]float64{"G": 80}, ShedMW: map[string]float64{"2": 20}}
	request.Redispatch = map[string]grid.Dispatch{"A": {OutputMW: map[string]float64{"G": 30, "H": 50}}}
	request.Visit = func(contingency string, f *Flow) { after[contingency] = f }
	near(t, "intact", solved(t, c, request).VoltagePU[1], receivingPU(0.8, 0.4, 0.05), 1e-8)
	near(t, "after A", after["A"].VoltagePU[1], receivingPU(0.3, 0.4, 0.1), 1e-6)
	near(t, "after B", after["B"].VoltagePU[1], receivingPU(0.8, 0.4, 0.1), 1e-6)
}

func TestEveryFaultIsLocatedOnce(t *testing.T) {
	c := pair(tables{
		"buses":              "id,load_mw,load_mvar,voltage_pu,vmin_pu 1,0,much,230,0.9 2,100,0,1,95",
		"generators":         "id,bus,pmax_mw,qmin_mvar,qmax_mvar G,1,500,10,-10",
		"candidate_branches": "id,from,to,x_pu,r_pu,annual_cost,max_count C,1,2,0.1,inf,1,2",
	}).parse(t)
	_, err := Analyse(t.Context(), c.With(c.Everything()), intactOnly())
	faults, _ := errors.AsType[grid.Faults](err)
	want := []string{
		`buses.csv:2: column load_mvar: "much" is not a number`, `buses.csv:2: column voltage_pu: "230" is not a voltage in per unit`,
		`buses.csv:3: column vmin_pu: "95" is above vmax_pu`, `candidate_branches.csv:2: column r_pu: "inf" is too large`,
		`generators.csv:2: column qmin_mvar: "10" is above qmax_mvar`,
	}
	if len(faults) != len(want) {
		t.Fatalf("error = %v, want %d faults", err, len(want))
	}
	for i, fault := range faults {
		if !strings.HasPrefix(fault.Error(), want[i]) {
			t.Errorf("fault = %v, want %s", fault, want[i])
		}
	}
}

func TestBadRequests(t *testing.T) {
	c, noCondition, noArea := pair(nil).parse(t), intactOnly(), intactOnly()
	noCondition.Condition, noArea.Rules.Area = 1, []string{"nowhere"}
	for _, request := range []Request{noCondition, noArea} {
		if _, err := Analyse(t.Context(), c, request); err == nil {
			t.Errorf("%+v was accepted", request)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Analyse(ctx, c, withOutages(grid.OutagesAll)); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v, want that of the context", err)
	}
}
