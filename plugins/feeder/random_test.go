package feeder

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/internal/testcase"
)

type randomLoad struct{ x, y, kw, solarKW float64 }

// randomSite has loads within so many metres of the substation, three conductors, and two scenarios, in one of which some loads export.
func randomSite(random *rand.Rand, count int, reachM float64) (all files, loads []randomLoad) {
	all = files{
		"loads.csv":      "id,x,y,load_kw,solar_kw",
		"conductors.csv": "id,r_ohm_per_km,x_ohm_per_km,rating_a,cost_per_km a,1.9,0.4,60,9000 b,0.8,0.4,120,14000 c,0.3,0.4,400,24000",
		"scenarios.csv":  "id,probability,load_scale,solar dark,0.7,1,0 bright,0.3,0.5,1",
	}
	for i := range count {
		l := randomLoad{math.Round(reachM * (1.3*random.Float64() - 0.3)), math.Round(reachM * random.Float64()), float64(50 + random.IntN(700)), 0}
		if random.IntN(4) == 0 {
			l.solarKW = float64(random.IntN(900))
		}
		loads = append(loads, l)
		all["loads.csv"] += fmt.Sprintf(" L%d,%g,%g,%g,%g", i, l.x, l.y, l.kw, l.solarKW)
	}
	return all, loads
}

var anyVoltage = with{"vmin_pu": 0.5, "vmax_pu": 2.0, "power_factor": 1.0}

// treeCost prices ten undiscounted years of the tree in which load i hangs from load up[i], or from the substation at len(loads).
func treeCost(loads []randomLoad, up []int, voll float64) (cost float64) {
	dark, bright, midday, mean := make([]float64, len(up)), make([]float64, len(up)), make([]float64, len(up)), make([]float64, len(up))
	for i, l := range loads {
		for v, steps := i, 0; v < len(up); v, steps = up[v], steps+1 {
			if steps > len(up) {
				return math.Inf(1)
			}
			dark[v], bright[v], midday[v], mean[v] = dark[v]+l.kw/1000, bright[v]+(0.5*l.kw-l.solarKW)/1000, midday[v]+(0.3*l.kw-l.solarKW)/1000, mean[v]+0.85*l.kw/1000
		}
	}
	for i, l := range loads {
		from, least := append(slices.Clone(loads), randomLoad{})[up[i]], math.Inf(1)
		for _, c := range [][3]float64{{1.9, 60, 9000}, {0.8, 120, 14000}, {0.3, 400, 24000}} {
			if max(dark[i], -midday[i]) <= math.Sqrt(3)*10*c[1]/1000 {
				least = min(least, c[2]+10*8760*0.3*100*c[0]*(0.7*dark[i]*dark[i]+0.3*bright[i]*bright[i])/100)
			}
		}
		cost += math.Hypot(l.x-from.x, l.y-from.y) / 1000 * (least + 10*voll*0.1*5*mean[i])
	}
	return cost
}

func TestAgainstEveryTree(t *testing.T) {
	for seed := range testcase.Seeds() / 4 {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		all, loads := randomSite(random, 3+seed%3, 1000)
		voll, feeders, want := float64(seed%2*3000), seed%5/2, math.Inf(1)
		for code := range int(math.Pow(float64(len(loads)+1), float64(len(loads)))) {
			up, heads := make([]int, len(loads)), 0
			for i := range up {
				if up[i], code = code%(len(loads)+1), code/(len(loads)+1); up[i] == len(loads) {
					heads++
				}
			}
			if heads >= feeders {
				want = min(want, treeCost(loads, up, voll))
			}
		}
		for _, algorithm := range []string{"auto", "extensive"} {
			r := run(t, flat(all).write(t), anyVoltage.and(with{
				"algorithm": algorithm, "branching": "loads", "years": int64(10), "discount_rate": 0.0, "voll": voll, "crew_km_per_h": 1e15, "min_feeders": int64(feeders),
			}))
			if !r.Status.HasPlan() || !near(r.Objective, want, 1e-4) || *r.Bound > want*(1+1e-9) || algorithm == "extensive" && r.Status != method.Optimal {
				t.Errorf("seed %d, %s: %s at %g with bound %g, want %g", seed, algorithm, r.Status, r.Objective, *r.Bound, want)
			}
		}
	}
}

func TestAutoIsNearExtensive(t *testing.T) {
	for seed := range testcase.Seeds() / 16 {
		random := rand.New(rand.NewPCG(uint64(seed), 2))
		all, _ := randomSite(random, 3+seed%2, 2000)
		all["costs.geojson"] = layer(rectangle(`"cost_factor":1.6`, 300, 300, 900+800*random.Float64(), 1200))
		folder, values := flat(all).write(t), anyVoltage.and(with{"cell_m": 1000.0, "margin_m": 0.0, "straighten": false, "voll": float64(seed % 3 * 1000)})
		auto, exact := run(t, folder, values), run(t, folder, values.and(with{"algorithm": "extensive"}))
		if exact.Status != method.Optimal || auto.Objective > exact.Objective*1.005 || auto.Objective < *exact.Bound*(1-1e-9) || *auto.Bound > exact.Objective*(1+1e-9) {
			t.Errorf("seed %d: auto has %g above %g, and extensive %g above %g", seed, auto.Objective, *auto.Bound, exact.Objective, *exact.Bound)
		}
	}
}

// The route misses the obstacles, and costs the same when it is given back as a drawing. A search from it is no worse.
func TestRoutesSurviveARoundTrip(t *testing.T) {
	for seed := range testcase.Seeds() / 8 {
		random := rand.New(rand.NewPCG(uint64(seed), 3))
		all, loads := randomSite(random, 2+random.IntN(9), 4000)
		var rings [][][2]float64
		var obstacles []string
		for range 6 {
			x, y := 200+3000*random.Float64(), 200+3000*random.Float64()
			if !slices.ContainsFunc(loads, func(l randomLoad) bool { return math.Abs(l.x-x-250) < 450 && math.Abs(l.y-y-100) < 300 }) {
				rings, obstacles = append(rings, [][2]float64{{x, y}, {x + 500, y}, {x + 500, y + 200}, {x, y + 200}}), append(obstacles, rectangle("", x, y, x+500, y+200))
			}
		}
		all["obstacles.geojson"], all["substations.csv"] = layer(obstacles...), "id,x,y,kv,capacity_mva S,0,0,10, T,4100,4100,10,1.2"
		all["existing.geojson"] = layer(feature(`"conductor":"b","load_kw":200`, "LineString", "[[0,0],[-30,1700],[70,3900]]"), feature(`"conductor":"a"`, "LineString", "[[-15,850],[-900,900]]"))
		folder, values := flat(all).write(t), with{"cell_m": 200.0, "effort": 0.03, "straighten": seed%3 > 0, "voll": 1000.0, "vmin_pu": 0.97}
		found := run(t, folder, values)
		if !found.Status.HasPlan() || *found.Bound > found.Objective || found.Metrics["min_voltage_pu"] < 0.97-1e-6 {
			t.Fatalf("seed %d: %s, with %v", seed, found.Status, found.Findings)
		}
		for _, span := range spansOf(t, found) {
			if slices.ContainsFunc(rings, func(ring [][2]float64) bool { return crosses(span, ring) }) {
				t.Errorf("seed %d: span %v crosses an obstacle", seed, span)
			}
		}
		path := saveRoute(t, found)
		drawn := run(t, folder, values.and(with{"plan": path}))
		if drawn.Status != method.Feasible || !near(drawn.Objective, found.Objective, 1e-5) || !near(drawn.Metrics["saifi"], found.Metrics["saifi"], 1e-5) {
			t.Errorf("seed %d: found %v, and drawn %v", seed, found.Findings, drawn.Findings)
		}
		if again := run(t, folder, values.and(with{"start": path, "seed": int64(2)})); again.Objective > found.Objective*(1+1e-5) {
			t.Errorf("seed %d: from a start of %g to %g", seed, found.Objective, again.Objective)
		}
	}
}
