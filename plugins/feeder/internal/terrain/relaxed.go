package terrain

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

// Relaxed is the graph for a lower bound: no span that a route may use costs less than some path in it.
// The places keep their numbers.
//
// Take a span that is nearer to level than to upright. Where it passes a column of the lattice, add one random share
// of a cell and round down to a row. That gives a path in eight directions that stays within a cell of the span, and
// is on average at most [stretch] times as long. So each edge is shrunk by that, and has the best ground within a cell of it.
func (g *Graph) Relaxed(ctx context.Context) (*Graph, error) {
	if g.Complete {
		return g, nil
	}
	r := &relaxation{
		Graph: &Graph{Ground: g.Ground, At: slices.Clone(g.At[:g.places]), Out: make([][]Arc, g.places), Substations: g.Substations, places: g.places, cells: g.cells},
		best:  g.best(g.cells.cellM),
	}
	for _, e := range g.Existing {
		r.add(g.Edges[e])
	}
	between := r.addLattice(ctx)
	for _, v := range between {
		r.addApproaches(v)
	}
	r.addShortSpans(ctx, between)
	return r.Graph, ctx.Err()
}

var (
	// stretch is the most by which a path in eight directions is longer than the straight line.
	stretch = 1 / math.Cos(math.Pi/8)
	// approachStretch is the same for a step of a cell or more, whose end is rounded at random.
	approachStretch = math.Sqrt(1.25)
)

type relaxation struct {
	*Graph
	best *bestGround
}

func (r *relaxation) join(u, v int32, shrink float64) {
	r.add(Edge{r.best.span(r.At[u], r.At[v], shrink), u, v, site.None})
}

// addLattice gives the places that lie between its points.
func (r *relaxation) addLattice(ctx context.Context) (between []int32) {
	const neighbours = 8
	cells := r.cells
	r.grid = slices.Repeat([]int32{paths.None}, cells.columns*cells.rows)
	r.Edges = slices.Grow(r.Edges, neighbours/2*len(r.grid)+40*r.places)
	for v, p := range r.At {
		if cell, found := cells.cellAt(p); found && r.grid[cell] == paths.None {
			r.grid[cell] = int32(v)
		} else {
			between = append(between, int32(v))
		}
	}
	arcs := make([]Arc, neighbours*len(r.grid))
	for cell := 0; cell < len(r.grid) && (cell%1024 != 0 || ctx.Err() == nil); cell++ {
		column, row := cell%cells.columns, cell/cells.columns
		if p := cells.at(column, row); r.grid[cell] == paths.None {
			if r.best.isBarred(p) {
				continue
			}
			r.grid[cell], r.At, r.Out = int32(len(r.At)), append(r.At, p), append(r.Out, arcs[neighbours*cell:neighbours*cell:neighbours*(cell+1)])
		}
		for _, step := range earlier {
			r.joinCell(r.grid[cell], column+step[0], row+step[1], stretch)
		}
	}
	return between
}

func (r *relaxation) joinCell(v int32, column, row int, shrink float64) {
	if cell := row*r.cells.columns + column; r.cells.has(column, row) && r.grid[cell] != paths.None {
		r.join(v, r.grid[cell], shrink)
	}
}

// addApproaches joins a place to the 36 points around it, which take in the first column that is a cell or more away.
func (r *relaxation) addApproaches(v int32) {
	column, row := r.cells.cellOf(r.At[v])
	for k := range 36 {
		r.joinCell(v, column+k%6-2, row+k/6-2, approachStretch)
	}
}

// addShortSpans adds those between places that are too near each other for two approaches.
// Where a cell is crowded, its places and those around it are joined for nothing instead.
func (r *relaxation) addShortSpans(ctx context.Context, between []int32) {
	const reachCells, crowd = 3, 12
	byCell := map[[2]int][]int32{}
	for _, v := range between {
		column, row := r.cells.cellOf(r.At[v])
		byCell[[2]int{column, row}] = append(byCell[[2]int{column, row}], v)
	}
	for i := 0; i < len(between) && ctx.Err() == nil; i++ {
		v := between[i]
		column, row := r.cells.cellOf(r.At[v])
		isCrowded := len(byCell[[2]int{column, row}]) > crowd
		for k := range (2*reachCells + 1) * (2*reachCells + 1) {
			others := byCell[[2]int{column + k%(2*reachCells+1) - reachCells, row + k/(2*reachCells+1) - reachCells}]
			switch {
			case len(others) == 0:
			case isCrowded || len(others) > crowd:
				r.add(Edge{Span{}, v, others[0], site.None})
			default:
				for _, u := range others {
					if u < v {
						r.join(u, v, 1)
					}
				}
			}
		}
	}
}

// bestGround is flat, has no crossings, and has at each point the best of the zones within a reach.
type bestGround struct {
	*Ground
	reachM float64
	// barred has the obstacles, with the reach as their buffer.
	barred []*plane.Region
	zones  []blurredZone
}

// blurredZone has the zone's shapes with a buffer that is wider by the reach, and with the reach alone.
type blurredZone struct {
	site.Zone
	wide, rim *plane.Region
}

func (g *Ground) best(reachM float64) *bestGround {
	b := &bestGround{Ground: g, reachM: reachM}
	for _, z := range g.obstacles {
		b.barred = append(b.barred, plane.NewRegion(z.Shapes, reachM, g.Window))
	}
	for _, z := range g.zones {
		blurred := blurredZone{Zone: z.Zone}
		if z.CostFactor < 1 || z.FaultFactor < 1 {
			blurred.wide = plane.NewRegion(z.Shapes, z.BufferM+reachM, g.Window)
		}
		if z.CostFactor > 1 || z.FaultFactor > 1 || z.CostPerKM > 0 {
			blurred.rim = plane.NewRegion(z.Shapes, reachM, g.Window)
		}
		b.zones = append(b.zones, blurred)
	}
	return b
}

func (b *bestGround) isBarred(p plane.Point) bool {
	return slices.ContainsFunc(b.barred, func(r *plane.Region) bool { return r.Encloses(p, p) })
}

// span costs no more than a line within reach of it, of its length divided by shrink.
func (b *bestGround) span(from, to plane.Point, shrink float64) Span {
	f := factors{1, 1, 0}
	for i := range b.zones {
		z := &b.zones[i]
		if z.wide != nil && z.wide.Touches(from, to) {
			f.cost, f.fault = f.cost*min(1, z.CostFactor), f.fault*min(1, z.FaultFactor)
		}
		if z.rim != nil && z.rim.Encloses(from, to) {
			f = factors{f.cost * max(1, z.CostFactor), f.fault * max(1, z.FaultFactor), f.perKM + z.CostPerKM}
		}
	}
	km := from.Distance(to) / 1000 / shrink
	faults := km * b.hazard.FaultsPerKM * f.fault
	return Span{km, km * f.cost, km * f.perKM, faults, faults * b.restoreHours(from.Toward(to, 0.5), b.reachM+(from.Distance(to)+b.pieceM)/2)}
}
