package feeder

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/internal/testcase"
)

var lengthOnly = with{"energy_cost_per_mwh": 0.0, "cell_m": 1000.0}

// The costs are those of the chapter's Fig. 5.1.
func TestTwoLoads(t *testing.T) {
	for branching, want := range map[string]float64{"anywhere": 1 + 2*math.Sqrt2, "loads": 2 + math.Sqrt(5)} {
		for _, algorithm := range []string{"auto", "extensive"} {
			r := run(t, filepath.Join(testcase.Root(), "cases/two-loads"), lengthOnly.and(with{"margin_m": 0.0, "branching": branching, "algorithm": algorithm}))
			if !near(r.Objective, want, 1e-9) || r.Status != method.Optimal {
				t.Errorf("%s, forks %s: %s at %g, want %g", algorithm, branching, r.Status, r.Objective, want)
			}
		}
	}
}

// One span, 4 km on the map and 3 km up, priced by the chapter's closed forms (1) to (7), (23) and (24).
func TestOneSpanByHand(t *testing.T) {
	folder := flat(files{
		"loads.csv":      "id,x,y,load_kw,power_factor,solar_kw L,4000,0,800,0.8,100",
		"depots.csv":     "id,x,y D,-8000,0",
		"conductors.csv": "id,r_ohm_per_km,x_ohm_per_km,rating_a,cost_per_km,upkeep_per_km wire,0.5,0.4,200,1000,30",
		"elevation.asc":  "ncols 3\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 2000\n0 1500 3000",
		"costs.geojson":  layer(rectangle(`"cost_factor":2,"fault_factor":3,"crossing_cost":70`, 2000, -500, 5000, 500)),
	}).write(t)
	r := run(t, folder, with{"branching": "loads", "years": int64(10), "discount_rate": 0.1, "load_growth": 0.02, "voll": 500.0, "solar_at_peak": 0.5, "crew_km_per_h": 10.0})
	upkeepYears := (math.Pow(1.1, 10) - 1) / (0.1 * math.Pow(1.1, 10))
	j := 0.02*0.02 + 2*0.02
	lossYears := (1 - math.Pow((1+j)/1.1, 10)) / (0.1 - j)
	const mw, mvar = 0.75, 0.6
	outageHours := 0.25*(5+0.9) + 0.75*(5+1.1)
	want := []float64{2.5*1000 + 2.5*2000 + 70, upkeepYears * 30 * 5, lossYears * 8760 * 0.3 * 100 * 0.5 * 5 * (mw*mw + mvar*mvar) / 100, upkeepYears * 500 * outageHours * 0.8}
	if got := column[float64](r, "present_worth", "cost"); !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-6) }) {
		t.Errorf("the parts are %v, want %v", got, want)
	}
	// The larger root of V⁴ + (2(rP + xQ) − 1) V² + |z|²|S|² = 0.
	const rPU, xPU = 0.025, 0.02
	half := 0.5 - (rPU*mw + xPU*mvar)
	wantPU := math.Sqrt(half + math.Sqrt(half*half-(rPU*rPU+xPU*xPU)*(mw*mw+mvar*mvar)))
	if got := column[float64](r, "scenarios", "min_voltage_pu")[0]; !near(got, wantPU, 1e-7) || !near(r.Metrics["saifi"], 1, 1e-6) || !near(r.Metrics["saidi_hours"], outageHours, 1e-6) {
		t.Errorf("voltage %g, want %g; metrics %v", got, wantPU, r.Metrics)
	}
	if ids := column[string](r, "scenarios", "id"); !slices.Equal(ids, []string{"peak", "last-year", "midday"}) {
		t.Errorf("the scenarios are %v", ids)
	}
}

// A fault on the first km stops 4 customers for 5 hours. One on the next 2 km stops 3 for as long, and 1 for the switching.
func TestReliabilityByHand(t *testing.T) {
	r := run(t, flat(files{"loads.csv": "id,x,y,load_kw,customers A,1000,0,10,1 B,3000,0,10,3 C,-1000,0,10,4"}).write(t), with{"branching": "loads", "crew_km_per_h": 1e12})
	if saifi, saidi := (4*0.3+4*0.1)/8, (0.1*4*5+0.2*(3*5+1)+0.1*4*5)/8; !near(r.Metrics["saifi"], saifi, 1e-9) || !near(r.Metrics["saidi_hours"], saidi, 1e-9) {
		t.Errorf("got %v, want SAIFI %g and SAIDI %g", r.Metrics, saifi, saidi)
	}
}

func TestGroundShapesTheRoute(t *testing.T) {
	const load = "id,x,y,load_kw L,2000,0,10"
	for name, tc := range map[string]struct {
		files
		want float64
	}{
		"a pocket that opens backward": {files{"loads.csv": load, "obstacles.geojson": layer(feature("", "LineString", "[[-900,990],[990,990],[990,-990],[-900,-990]]"))},
			1000 * (math.Sqrt2 + 2 + math.Sqrt2)},
		"a road":                    {files{"loads.csv": load, "costs.geojson": layer(feature(`"buffer_m":1,"cost_factor":0.1`, "LineString", "[[0,0],[0,500],[2000,500],[2000,0]]"))}, 300},
		"a tap on an existing line": {files{"loads.csv": "id,x,y,load_kw L,1500,500,10", "existing.geojson": layer(feature(`"conductor":"wire","load_kw":50`, "LineString", "[[0,0],[4000,0]]"))}, 500},
		"the nearer substation":     {files{"loads.csv": load, "substations.csv": "id,x,y,kv S,0,0,10 T,3000,0,10"}, 1000},
		"unless it is too small":    {files{"loads.csv": load, "substations.csv": "id,x,y,kv,capacity_mva S,0,0,10, T,2000,1000,10,0.005"}, 2000},
	} {
		if r := run(t, flat(tc.files).write(t), lengthOnly.and(with{"cell_m": 250.0, "margin_m": 1500.0, "effort": 0.05})); !r.Status.HasPlan() || !near(r.Objective, tc.want, 1e-6) {
			t.Errorf("%s: %s at %g, want %g", name, r.Status, r.Objective, tc.want)
		}
	}
}

// A narrow road runs straight from the substation to the node (1900, 800), and on to the load. No edge of the grid follows it.
func TestBoundIsBelowADrawnRoute(t *testing.T) {
	const road = "[[0,0],[1900,800],[2000,-100]]"
	folder := flat(files{"loads.csv": "id,x,y,load_kw L,2000,-100,10", "costs.geojson": layer(feature(`"buffer_m":1,"cost_factor":0.2`, "LineString", road))}).write(t)
	values := lengthOnly.and(with{"cell_m": 100.0, "margin_m": 900.0, "effort": 0.01})
	drawn := run(t, folder, values.and(with{"plan": filepath.Join(files{"r.geojson": layer(feature("", "LineString", road))}.write(t), "r.geojson")}))
	if r := run(t, folder, values); *r.Bound > drawn.Objective || *r.Bound < drawn.Objective/2 {
		t.Errorf("the bound is %g, and the road costs %g", *r.Bound, drawn.Objective)
	}
}

// Each of two villages has more houses than a load has near neighbours. The second is best fed from the first.
func TestManyLoadsWithNoGrid(t *testing.T) {
	loads := "id,x,y,load_kw"
	for i := range 512 {
		loads += fmt.Sprintf(" L%d,%d,%d,1", i, 2000*(1+i/256)+10*(i%16), 10*(i%256/16))
	}
	const want = 2000 + 1850 + 2*255*10
	if r := run(t, flat(files{"loads.csv": loads}).write(t), lengthOnly.and(with{"branching": "loads", "cell_m": 20.0, "effort": 0.05})); !near(r.Objective, want, 1e-6) || *r.Bound > want {
		t.Errorf("%s at %g above %g, want %d", r.Status, r.Objective, *r.Bound, want)
	}
}

func TestLineBreakInAnID(t *testing.T) {
	r := run(t, flat(files{"loads.geojson": layer(feature(`"id":"Old\nMill","load_kw":5`, "Point", "[1000,0]"))}).write(t), lengthOnly)
	if ids := column[string](r, "buses", "id"); !slices.Contains(ids, "Old Mill") {
		t.Errorf("the buses are %q", ids)
	}
}

func TestSlipsDrawWarnings(t *testing.T) {
	r := run(t, flat(files{
		"loads.csv": "id,x,y,load_kw,solar_kw L,1000,0,10,1 L,0,1000,10,1", "scenarios.csv": "id,chance,peak midday,0.5,1 night,0.5,2",
	}).write(t), lengthOnly)
	for _, want := range []string{"the id L is taken", "no load follows column peak"} {
		if !strings.Contains(strings.Join(r.Warnings, " "), want) {
			t.Errorf("got %v, want %q", r.Warnings, want)
		}
	}
	if ids := column[string](r, "scenarios", "id"); !slices.Equal(ids, []string{"midday", "night", "midday+"}) {
		t.Errorf("the scenarios are %v", ids)
	}
}

const twoConductors = "id,r_ohm_per_km,x_ohm_per_km,rating_a,cost_per_km thin,2,0.4,100,1000 thick,0.3,0.3,300,3000"

func TestLimitsAreMet(t *testing.T) {
	const pair = "id,x,y,load_kw,power_factor A,4000,500,500,1 B,4000,-500,500,1"
	star, chain := 2000*math.Hypot(4, 0.5), 1000*(math.Hypot(4, 0.5)+1)
	for name, tc := range map[string]struct {
		loads string
		with
		want float64
	}{
		"none":        {pair, with{"vmin_pu": 0.8}, chain},
		"min_feeders": {pair, with{"vmin_pu": 0.8, "min_feeders": int64(2)}, star},
		"saifi":       {pair, with{"vmin_pu": 0.8, "max_saifi": 0.45}, star},
		"saidi":       {pair, with{"vmin_pu": 0.8, "max_saidi_hours": 2.1}, star},
		// The chain drops 9%, and each line of the star 4%. A thick trunk would cost more.
		"voltage by a second feeder": {pair, nil, star},
		"voltage by a conductor":     {"id,x,y,load_kw A,4000,0,1000", nil, 12000},
		"rating":                     {"id,x,y,load_kw A,100,0,2000", nil, 300},
		"a rise from export":         {"id,x,y,load_kw,solar_kw A,4000,0,10,1000", nil, 12000},
	} {
		for _, algorithm := range []string{"auto", "extensive"} {
			r := run(t, flat(files{"loads.csv": tc.loads, "conductors.csv": twoConductors}).write(t), lengthOnly.and(tc.with).and(with{"branching": "loads", "algorithm": algorithm}))
			if !r.Status.HasPlan() || !near(r.Objective, tc.want, 1e-6) || *r.Bound > tc.want*(1+1e-9) {
				t.Errorf("%s by %s: %s at %g, want %g: %v", name, algorithm, r.Status, r.Objective, tc.want, r.Findings)
			}
		}
	}
}

func TestInfeasibleOnlyWithProof(t *testing.T) {
	for want, tc := range map[string]struct {
		files
		with
		status method.Status
	}{
		"substations' capacity":      {files{"substations.csv": "id,x,y,kv,capacity_mva S,0,0,10,0.05"}, nil, method.Infeasible},
		"largest conductor carries":  {files{"loads.csv": "id,x,y,load_kw L,100,0,4000"}, nil, method.Infeasible},
		"largest substation carries": {files{"substations.csv": "id,x,y,kv,capacity_mva S,0,0,10,0.07 T,0,900,10,0.07"}, nil, method.Infeasible},
		"Before any line is built":   {files{"existing.geojson": layer(feature(`"conductor":"wire","load_kw":4000`, "LineString", "[[0,0],[0,100]]"))}, nil, method.Infeasible},
		"existing lines for only 1":  {nil, with{"min_feeders": int64(2)}, method.Infeasible},
		"though one may exist":       {nil, with{"vmin_pu": 0.99999}, method.Stopped},
	} {
		all := files{"loads.csv": "id,x,y,load_kw L,1000,0,100"}
		maps.Copy(all, tc.files)
		if r := run(t, flat(all).write(t), lengthOnly.and(tc.with)); r.Status != tc.status || !strings.Contains(strings.Join(r.Findings, " "), want) {
			t.Errorf("%s: %s, with %v", want, r.Status, r.Findings)
		}
	}
}

func TestDrawnRoutes(t *testing.T) {
	folder := flat(files{
		"loads.csv": "id,x,y,load_kw A,4000,0,1000 B,2000,3,10", "conductors.csv": twoConductors, "obstacles.geojson": layer(rectangle("", 900, 400, 1100, 600)),
	}).write(t)
	line := func(conductor, coordinates string) string {
		return feature(`"conductor":"`+conductor+`"`, "LineString", coordinates)
	}
	for want, lines := range map[string][]string{
		"":                      {line("thick", "[[4000,0],[0,0]]")},
		"low_voltage":           {line("thin", "[[0,0],[4000,0]]")},
		"obstacle":              {line("thick", "[[0,0],[1000,500],[2000,3],[4000,0]]")},
		"loop":                  {line("thick", "[[0,0],[4000,0],[0,-900],[0,0]]")},
		"loop between vertices": {line("thick", "[[0,0],[4000,0]]"), line("", "[[500,0],[500,-900],[3000,-900],[3000,0]]")},
		"unserved":              {line("", "[[0,0],[3000,0]]")},
		"unconnected":           {line("thick", "[[0,0],[4000,0]]"), line("", "[[0,900],[0,990]]")},
	} {
		r := run(t, folder, lengthOnly.and(with{"plan": filepath.Join(files{"r.geojson": layer(lines...)}.write(t), "r.geojson")}))
		kinds := slices.Compact(column[string](r, "violations", "kind"))
		if strings.Join(kinds, ",") != strings.TrimSuffix(want, " between vertices") || r.Status.HasPlan() != (want == "") || want == "" && !near(r.Objective, 3*4003, 1e-9) {
			t.Errorf("%s at %g with violations %v, want %q", r.Status, r.Objective, kinds, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, changes := range map[string]files{
		`loads.csv:2: column load_kw: "lots" is not allowed`: {"loads.csv": "id,x,y,load_kw L,1000,0,lots"},
		"load L cannot be reached: it lies in an obstacle":   {"obstacles.geojson": layer(rectangle("", 900, -100, 1100, 100))},
		"load L cannot be reached from any substation":       {"obstacles.geojson": layer(feature("", "LineString", "[[900,-99],[1100,-99],[1100,99],[900,99],[900,-99]]"))},
		"load L lies off the map":                            {"elevation.asc": "ncols 1\nnrows 1\nxllcenter 0\nyllcenter 0\ncellsize 500\n7"},
		"existing line E leads to no substation":             {"existing.geojson": layer(feature(`"id":"E","conductor":"wire"`, "LineString", "[[0,50],[0,900]]"))},
		"did you mean wire?":                                 {"existing.geojson": layer(feature(`"conductor":"wires"`, "LineString", "[[0,0],[0,900]]"))},
		"differs from the 10 kV of S":                        {"substations.csv": "id,x,y,kv S,0,0,10 T,5,5,20"},
		"names no coordinate system":                         {"layers.csv": "file,role"},
		`"EPSG:27700" is not a known coordinate system`:      {"layers.csv": "file,role,crs substations.csv,substations,EPSG:27700"},
		"adds up to 0.5":                                     {"scenarios.csv": "id,probability,load_scale a,0.5,1"},
	} {
		if changes["loads.csv"] == "" {
			changes["loads.csv"] = "id,x,y,load_kw L,1000,0,10"
		}
		if _, err := try(t, flat(changes).write(t), with{"cell_m": 200.0}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSteinerGraph(t *testing.T) {
	const graph = "SECTION Graph\nNodes 5\nEdges 5\nE 1 4 2\nE 2 4 2\nE 3 4 2\nE 1 2 3.5\nE 2 3 3.5\nEND\nSECTION Terminals\nTerminals 3\nT 1\nT 2\nT 3\nEND\nEOF"
	folder := files{"star.gr": graph, "apart.stp": strings.Replace(graph, "T 3", "T 5", 1)}.write(t)
	for _, algorithm := range []string{"auto", "extensive"} {
		r := run(t, filepath.Join(folder, "star.gr"), with{"algorithm": algorithm})
		if r.Status != method.Optimal || r.Objective != 6 || !slices.Equal(column[int](r, "edges", "to"), []int{4, 4, 4}) {
			t.Errorf("%s: %s at %g with %v", algorithm, r.Status, r.Objective, r.Tables)
		}
	}
	if r := run(t, filepath.Join(folder, "apart.stp"), nil); r.Status != method.Infeasible {
		t.Errorf("a terminal with no edge gives %s", r.Status)
	}
}
