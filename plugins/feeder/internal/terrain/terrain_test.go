package terrain

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

var hazard = Hazard{FaultsPerKM: 0.1, RepairHours: 1, CrewKMPerH: 1}

func polygon(points ...plane.Point) []plane.Shape {
	var s plane.Shape
	s.AddRing(points, false)
	return []plane.Shape{s}
}

// roughSite has narrow roads, a swamp and a lake. Some of its loads are in a crowd.
func roughSite(random *rand.Rand) *site.Site {
	anywhere := func() plane.Point { return plane.Point{X: 1000 * random.Float64(), Y: 1000 * random.Float64()} }
	s := &site.Site{Frame: crs.Local, Substations: []site.Substation{{Place: site.Place{At: anywhere()}}}}
	s.Obstacles = []site.Zone{{Name: "lake", Shapes: polygon(anywhere(), anywhere(), anywhere())}}
	lake, crowd := plane.NewRegion(s.Obstacles[0].Shapes, 1, plane.Box{Max: plane.Point{X: 1000, Y: 1000}}), anywhere()
	for lake.Touches(s.Substations[0].At, s.Substations[0].At) {
		s.Substations[0].At = anywhere()
	}
	roads := plane.Shape{}
	for i := range 12 + 30*random.IntN(2) {
		p := anywhere()
		if i >= 12 {
			p = crowd.Toward(p, 0.05)
		}
		if !lake.Touches(p, p) {
			s.Loads = append(s.Loads, site.Load{Place: site.Place{At: p}})
		}
		if i < 2 {
			roads.Lines = append(roads.Lines, []plane.Point{s.Substations[0].At, p})
		}
	}
	s.Zones = []site.Zone{
		{Shapes: []plane.Shape{roads}, BufferM: 2, CostFactor: 0.3, FaultFactor: 2},
		{Shapes: polygon(anywhere(), anywhere(), anywhere()), CostFactor: 4, FaultFactor: 0.5, CostPerKM: 2, CrossingCost: 0.1},
	}
	s.Zones = s.Zones[:random.IntN(3)]
	return s
}

func TestNoSpanBeatsTheRelaxedGraph(t *testing.T) {
	for seed := range testcase.Seeds() / 8 {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		g, err := Lay(t.Context(), roughSite(random), nil, Settings{CellM: new(40 + 60*random.Float64()), Straighten: true, Hazard: hazard})
		if err != nil {
			t.Fatal(err)
		}
		relaxed, err := g.Relaxed(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		nodes := map[plane.Point]int{}
		for v, p := range relaxed.At {
			nodes[p] = v
		}
		for name, weight := range map[string]func(*Edge) float64{
			"km": func(e *Edge) float64 { return e.KM }, "money": func(e *Edge) float64 { return e.BuildKM + e.Extra }, "hours": func(e *Edge) float64 { return e.OutageHours },
		} {
			// Distances count from the first node, so each place takes that turn.
			for u := range int32(min(g.places, 16)) {
				from := &Graph{At: append([]plane.Point{{}}, relaxed.At...), Out: make([][]Arc, len(relaxed.At)+1), Substations: 1}
				from.add(Edge{U: 0, V: u + 1})
				for _, e := range relaxed.Edges {
					from.add(Edge{e.Span, e.U + 1, e.V + 1, e.Built})
				}
				least := from.Distances(weight)[1:]
				for _, p := range g.At {
					if span, ok := g.Buildable(g.At[u], p); ok && least[nodes[p]] > weight(&Edge{Span: span})*(1+1e-9) {
						t.Fatalf("seed %d, %s: the span from %v to %v has %g, and the relaxed path %g", seed, name, g.At[u], p, weight(&Edge{Span: span}), least[nodes[p]])
					}
				}
			}
		}
	}
}

// Two zones of factor 10 cover the same half of 100 m.
func TestOverlappingZonesMultiply(t *testing.T) {
	half := site.Zone{Shapes: polygon(plane.Point{X: 50, Y: -9}, plane.Point{X: 500}, plane.Point{X: 50, Y: 9}), CostFactor: 10, FaultFactor: 1}
	g := newGround(&site.Site{Frame: crs.Local, Zones: []site.Zone{half, half}, Depots: []plane.Point{{}}}, plane.BoxOf(plane.Point{}).Grown(600), hazard)
	if span, _ := g.Measure(plane.Point{}, plane.Point{X: 100}); math.Abs(span.BuildKM-(0.05+0.05*100)) > 1e-9 {
		t.Errorf("got %+v", span)
	}
}

// At 60° north, a parallel lies 3.4 m south of the middle of a chord of 10 km.
func TestLongSpanMissesObstaclesInDegreesToo(t *testing.T) {
	frame := crs.Around(plane.Point{X: 10, Y: 60})
	at := func(lon, lat float64) plane.Point { return frame.FromDegrees(plane.Point{X: lon, Y: lat}) }
	for tipLat, want := range map[float64]bool{60.00001: false, 59.99999: true} {
		lake := site.Zone{Name: "lake", Shapes: polygon(at(10, tipLat), at(9.999, 59.99), at(10.001, 59.99))}
		g := newGround(&site.Site{Frame: frame, Obstacles: []site.Zone{lake}}, plane.BoxOf(plane.Point{}).Grown(6000), hazard)
		if _, ok := g.Buildable(at(9.91, 60), at(10.09, 60)); ok != want {
			t.Errorf("with the tip at %g, buildable is %t", tipLat, ok)
		}
	}
}
