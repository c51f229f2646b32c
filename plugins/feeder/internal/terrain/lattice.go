package terrain

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// lattice is a square grid of points.
type lattice struct {
	corner        plane.Point
	cellM         float64
	columns, rows int
}

// newLattice covers an area, and has a point at the anchor.
func newLattice(area plane.Box, anchor plane.Point, cellM float64) lattice {
	cells := func(metres float64) float64 { return math.Ceil((metres - sameM) / cellM) }
	left, below := cells(anchor.X-area.Min.X), cells(anchor.Y-area.Min.Y)
	return lattice{
		corner: plane.Point{X: anchor.X - left*cellM, Y: anchor.Y - below*cellM}, cellM: cellM,
		columns: int(left+cells(area.Max.X-anchor.X)) + 1, rows: int(below+cells(area.Max.Y-anchor.Y)) + 1,
	}
}

func (l lattice) at(column, row int) plane.Point {
	return plane.Point{X: l.corner.X + float64(column)*l.cellM, Y: l.corner.Y + float64(row)*l.cellM}
}

// cellOf is the column and row to the lower left of a point.
func (l lattice) cellOf(p plane.Point) (column, row int) {
	return int(math.Floor((p.X - l.corner.X) / l.cellM)), int(math.Floor((p.Y - l.corner.Y) / l.cellM))
}

func (l lattice) has(column, row int) bool {
	return column >= 0 && row >= 0 && column < l.columns && row < l.rows
}

// cellAt is the index of the point that p lies on, if there is one.
func (l lattice) cellAt(p plane.Point) (cell int, found bool) {
	column, row := l.cellOf(plane.Point{X: p.X + sameM, Y: p.Y + sameM})
	return row*l.columns + column, l.has(column, row) && l.at(column, row).Distance(p) <= sameM
}

// earlier are the steps to those of a point's eight neighbours that come before it.
var earlier = [][2]int{{-1, 0}, {-1, -1}, {0, -1}, {1, -1}}

// addGrid joins each free point of the lattice to its eight neighbours. A load, substation or tap
// stays where it is: it takes the place of a point that it lies on, or is joined to the sixteen around it.
func (l *layout) addGrid(ctx context.Context) error {
	const neighbours = 8
	g, cells := l.graph, l.graph.cells
	g.Cells, g.CellM = cells.columns*cells.rows, cells.cellM
	nodes, arcs := slices.Repeat([]int32{paths.None}, g.Cells), make([]Arc, neighbours*g.Cells)
	g.Edges = slices.Grow(g.Edges, neighbours/2*g.Cells+32*g.places)
	var between []int32
	for v, p := range g.At {
		if cell, found := cells.cellAt(p); found {
			nodes[cell] = int32(v)
		} else {
			between = append(between, int32(v))
		}
	}
	link := func(v int32, column, row int) {
		if cells.has(column, row) && nodes[row*cells.columns+column] != paths.None {
			g.link(v, nodes[row*cells.columns+column])
		}
	}
	for cell := 0; cell < g.Cells && (cell%1024 != 0 || ctx.Err() == nil); cell++ {
		column, row := cell%cells.columns, cell/cells.columns
		if p := cells.at(column, row); nodes[cell] == paths.None {
			if math.IsNaN(g.HeightM(p)) || g.Obstacle(p, p) != "" {
				continue
			}
			nodes[cell], g.At, g.Out = int32(len(g.At)), append(g.At, p), append(g.Out, arcs[neighbours*cell:neighbours*cell:neighbours*(cell+1)])
		}
		for _, step := range earlier {
			link(nodes[cell], column+step[0], row+step[1])
		}
	}
	for _, v := range between {
		column, row := cells.cellOf(g.At[v])
		for k := range 16 {
			link(v, column+k%4-1, row+k/4-1)
		}
	}
	err := g.linkPlaces(ctx, neighbours, 3*cells.cellM)
	const fewNodes = 50
	if g.Complete = !l.Straighten || len(g.At) <= fewNodes; g.Complete && l.Straighten {
		for u := range int32(len(g.At)) {
			for v := range u {
				g.link(u, v)
			}
		}
	}
	g.grid = nodes
	return err
}

// addChords lets spans run only between places. Of very many, each is joined to its nearest, and to the nearest in each direction.
func (g *Graph) addChords(ctx context.Context) error {
	const leastNearest, usualEdges, directions = 30, 100_000, 8
	nearest := max(leastNearest, usualEdges/g.places)
	g.Complete = nearest >= g.places-1
	for v := 0; v < g.places && !g.Complete && ctx.Err() == nil; v++ {
		ends, leastM := [directions]int{}, slices.Repeat([]float64{math.Inf(1)}, directions)
		for u, p := range g.At {
			step := p.Minus(g.At[v])
			if k := int((math.Atan2(step.Y, step.X)/math.Pi+1)*directions/2) % directions; u != v && p.Distance(g.At[v]) < leastM[k] {
				ends[k], leastM[k] = u, p.Distance(g.At[v])
			}
		}
		for k, u := range ends {
			if !math.IsInf(leastM[k], 1) {
				g.link(int32(v), int32(u))
			}
		}
	}
	return g.linkPlaces(ctx, nearest, math.Inf(1))
}

// linkPlaces joins the places straight to each other, within a reach: each to the substations and its nearest few.
func (g *Graph) linkPlaces(ctx context.Context, most int, reachM float64) error {
	var nodes []int32
	for v := range int32(g.places) {
		for u := range min(v, int32(g.Substations)) {
			if g.At[u].Distance(g.At[v]) <= reachM {
				g.link(v, u)
			}
		}
		nodes = append(nodes, v)
	}
	g.linkNearest(ctx, nodes, most, reachM)
	return ctx.Err()
}
