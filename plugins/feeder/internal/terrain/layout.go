package terrain

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

// Settings are the options that shape the graph.
type Settings struct {
	CellM      *float64 `option:"cell_m" min:"0.1" max:"1e6" doc:"Distance between the grid's nodes. Default: a round size that gives some 50,000 cells."`
	MarginM    *float64 `option:"margin_m" min:"0" max:"1e6" doc:"How far the grid reaches beyond the loads and substations. Default: a fifth of their extent, and more if a load cannot be reached."`
	Branching  string   `option:"branching" default:"anywhere" choices:"anywhere,loads" doc:"Where a line may fork or bend: at any node of the grid, or only at loads, substations and existing lines."`
	SnapM      float64  `option:"snap_m" default:"5" min:"0" max:"1e4" doc:"An existing or drawn line connects to what lies this near its end, and to a load or substation this near it."`
	Straighten bool     `option:"straighten" default:"true" doc:"Let a span run straight between any two nodes of the grid, and not only to the eight neighbours."`
	Hazard
}

// AtLoads is the branching that does without a grid.
const AtLoads = "loads"

// Sketch is the graph of only the existing lines and a drawn route. Its error is a [grid.Faults].
func Sketch(s *site.Site, drawn []site.Line, settings Settings) (*Graph, error) {
	l := layout{Site: s, Settings: settings, drawn: drawn, isDrawn: true}
	err := l.start(extent(s, drawn).Grown(1), math.Inf(1))
	return l.graph, err
}

// Lay is the graph to search. A route that is not nil becomes a part of it.
func Lay(ctx context.Context, s *site.Site, drawn []site.Line, settings Settings) (*Graph, error) {
	const usualCells, mostCells, widenings = 50_000, 4_000_000, 2
	box := extent(s, drawn)
	marginM := max(box.Size().X, box.Size().Y, 1) / 5
	if settings.MarginM != nil {
		marginM = *settings.MarginM
	}
	var narrower *Graph
	for round := 0; ; round, marginM = round+1, 4*marginM {
		area := box.Grown(marginM)
		cellM := roundSize(max(math.Sqrt(area.Size().X*area.Size().Y/usualCells), area.Min.Distance(area.Max)/1000, 0.1))
		if settings.CellM != nil {
			cellM = *settings.CellM
		}
		cells := newLattice(area, s.Substations[0].At, cellM)
		if count := float64(cells.columns) * float64(cells.rows); count > mostCells && narrower != nil {
			return narrower, nil
		} else if count > mostCells {
			return nil, grid.Faults{{
				Problem: fmt.Sprintf("cells of %g m make %.0f of them, and %d is the most", cellM, count, mostCells),
				Remedy:  "raise cell_m, or look for a load far from the others",
			}}
		}
		l := layout{Site: s, Settings: settings, drawn: drawn, isDrawn: drawn != nil}
		if err := l.start(area.Grown(2*cellM), cellM); err != nil {
			return nil, err
		}
		if l.graph.cells = cells; settings.Branching == AtLoads {
			return l.graph, l.graph.addChords(ctx)
		}
		if err := l.addGrid(ctx); err != nil || settings.MarginM != nil || round == widenings || len(l.graph.Unreachable()) == 0 {
			return l.graph, err
		}
		narrower = l.graph
	}
}

// roundSize is the nearest of 1, 2, 5, 10, 20, …
func roundSize(size float64) float64 {
	step := int(math.Round(3*math.Log10(size))) + 300
	return []float64{1, 2, 5}[step%3] * math.Pow10(step/3-100)
}

func extent(s *site.Site, drawn []site.Line) plane.Box {
	var points []plane.Point
	for _, substation := range s.Substations {
		points = append(points, substation.At)
	}
	for _, l := range s.Loads {
		points = append(points, l.At)
	}
	for _, line := range slices.Concat(s.Existing, drawn) {
		points = append(points, line.Points...)
	}
	return plane.BoxOf(points...)
}

// layout is a graph in the making.
type layout struct {
	*site.Site
	Settings
	drawn   []site.Line
	isDrawn bool
	sketch  *sketch
	graph   *Graph
	faults  grid.Faults
}

// start makes the nodes and edges that do not belong to the grid.
func (l *layout) start(window plane.Box, tapM float64) error {
	g := &Graph{Ground: newGround(l.Site, window, l.Hazard), Substations: len(l.Substations)}
	s := &sketch{substations: g.Substations, index: map[[2]int][]int32{}}
	l.graph, l.sketch = g, s
	for i, substation := range l.Substations {
		if v := s.point(substation.At); int(v) != i {
			return grid.Faults{{Source: substation.Source, Problem: substation.ID + " is at the same place as " + l.Substations[v].ID, Remedy: "merge them"}}
		}
		s.parts.Join(0, int32(i))
		l.checkPlace("substation", substation.Place)
	}
	l.drawExisting()
	var places []int32
	for _, load := range l.Loads {
		l.checkPlace("load", load.Place)
		places = append(places, s.point(load.At))
		g.Loads = append(g.Loads, Load{load, s.point(load.At)})
	}
	if len(l.faults) > 0 {
		return site.Brief(l.faults)
	}
	if l.isDrawn {
		s.draw(l.drawn, false, l.SnapM, places)
		s.findRings(places)
	}
	s.addTaps(tapM)
	g.At, g.Out, g.Drawn.Lines = slices.Clone(s.points), make([][]Arc, len(s.points)), map[int32]*site.Line{}
	for _, k := range s.strokes {
		l.addStroke(k)
	}
	if l.isDrawn {
		l.checkDrawing()
	}
	g.places, g.sketched = len(g.At), len(g.Edges)
	g.loadExisting(l.Existing, s)
	return nil
}

func (l *layout) checkPlace(kind string, p site.Place) {
	f := grid.Fault{Source: p.Source}
	if name := l.graph.Obstacle(p.At, p.At); name != "" {
		f.Problem, f.Remedy = fmt.Sprintf("%s %s cannot be reached: it lies in an obstacle of layer %s", kind, p.ID, name), "move it, or give that layer the role costs"
	} else if math.IsNaN(l.graph.HeightM(p.At)) {
		f.Problem, f.Remedy = fmt.Sprintf("%s %s lies off the map: the elevation has no value there", kind, p.ID), "check its coordinates, or extend the elevation"
	} else {
		return
	}
	l.faults = append(l.faults, f)
}

func (l *layout) drawExisting() {
	s := l.sketch
	s.draw(l.Existing, true, l.SnapM, nil)
	for _, line := range s.loops {
		l.faults = append(l.faults, grid.Fault{
			Source: line.Source, Problem: "existing line " + line.ID + " closes a loop, or joins two substations", Remedy: "leave out the section that is normally open",
		})
	}
	for _, line := range l.Existing {
		if !s.supplied(s.point(line.Points[0])) {
			l.faults = append(l.faults, grid.Fault{Source: line.Source, Problem: "existing line " + line.ID + " leads to no substation", Remedy: "close the gap, or raise snap_m"})
		}
	}
	s.loops = nil
}

func (l *layout) addStroke(k stroke) {
	g := l.graph
	span, onMap := g.Measure(g.At[k.u], g.At[k.v])
	if k.existing {
		g.Existing = append(g.Existing, g.add(Edge{span, k.u, k.v, int32(k.line.Conductor)}))
		return
	}
	if name := g.Obstacle(g.At[k.u], g.At[k.v]); name != "" {
		l.flaw("obstacle", "line", k.line.ID, "touches an obstacle of layer "+name)
	} else if !onMap {
		l.flaw("off_map", "line", k.line.ID, "leaves the map")
	}
	e := g.add(Edge{span, k.u, k.v, site.None})
	g.Drawn.Edges, g.Drawn.Lines[e] = append(g.Drawn.Edges, e), k.line
}

func (l *layout) flaw(kind, what, id, words string) {
	if f := (Flaw{kind, id, what + " " + id + " " + words}); !slices.Contains(l.graph.Drawn.Flaws, f) {
		l.graph.Drawn.Flaws = append(l.graph.Drawn.Flaws, f)
	}
}

func (l *layout) checkDrawing() {
	for _, line := range l.sketch.loops {
		l.flaw("loop", "line", line.ID, "closes a loop, or joins two substations")
	}
	for _, load := range l.graph.Loads {
		if !l.sketch.supplied(load.Node) {
			l.flaw("unserved", "load", load.ID, fmt.Sprintf("is not supplied: no line from a substation comes within %g m of it (snap_m)", l.SnapM))
		}
	}
	for _, line := range l.drawn {
		if !l.sketch.supplied(l.sketch.point(line.Points[0])) {
			l.flaw("unconnected", "line", line.ID, "leads to no substation")
		}
	}
}
