package terrain

import (
	"math"

	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/gis"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// latticeSteps is how finely the change of coordinates is tabulated. It is so smooth that this loses millimetres.
const latticeSteps = 128

// relief gives a raster's heights in the site's frame.
type relief struct {
	*gis.Raster
	window plane.Box
	// lattice holds the raster's column and row at even steps over the window.
	lattice [latticeSteps + 1][latticeSteps + 1]plane.Point
	cellM   float64
}

func newRelief(raster *gis.Raster, frame crs.System, window plane.Box) *relief {
	r := &relief{Raster: raster, window: window}
	cellAt := func(p plane.Point) plane.Point {
		p = raster.System.FromDegrees(frame.ToDegrees(p)).Minus(raster.Corner)
		return plane.Point{X: p.X / raster.Step.X, Y: p.Y / raster.Step.Y}
	}
	for i := range r.lattice {
		for j := range r.lattice[i] {
			r.lattice[i][j] = cellAt(plane.Point{X: window.Min.X + window.Size().X*float64(j)/latticeSteps, Y: window.Min.Y + window.Size().Y*float64(i)/latticeSteps})
		}
	}
	r.cellM = 1 / cellAt(plane.Point{Y: 1}).Distance(cellAt(plane.Point{}))
	return r
}

// heightM interpolates between the centres of cells. It is NaN outside the raster, and in a cell with no data.
func (r *relief) heightM(p plane.Point) float64 {
	x, y := (p.X-r.window.Min.X)/r.window.Size().X*latticeSteps, (p.Y-r.window.Min.Y)/r.window.Size().Y*latticeSteps
	j, i := min(max(int(x), 0), latticeSteps-1), min(max(int(y), 0), latticeSteps-1)
	x, y = x-float64(j), y-float64(i)
	at := r.lattice[i][j].Toward(r.lattice[i][j+1], x).Toward(r.lattice[i+1][j].Toward(r.lattice[i+1][j+1], x), y)
	const hair = 1e-6 // a point on the very edge is on the map
	if !(at.X >= -hair && at.Y >= -hair && at.X <= float64(r.Columns)+hair && at.Y <= float64(r.Rows)+hair) {
		return math.NaN()
	}
	own := r.value(int(at.X), int(at.Y), math.NaN())
	if math.IsNaN(own) {
		return own
	}
	column, row := int(at.X+0.5)-1, int(at.Y+0.5)-1
	x, y = at.X-0.5-float64(column), at.Y-0.5-float64(row)
	return (1-y)*((1-x)*r.value(column, row, own)+x*r.value(column+1, row, own)) + y*((1-x)*r.value(column, row+1, own)+x*r.value(column+1, row+1, own))
}

func (r *relief) value(column, row int, missing float64) float64 {
	if height := float64(r.Values[min(max(row, 0), r.Rows-1)*r.Columns+min(max(column, 0), r.Columns-1)]); !math.IsNaN(height) {
		return height
	}
	return missing
}
