// Package terrain measures spans over the ground, and lays out the graph of those that a route may use.
package terrain

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

// Hazard is how often lines fail, and how long that lasts.
type Hazard struct {
	FaultsPerKM float64 `option:"faults_per_km" default:"0.1" min:"0" max:"1e3" doc:"Faults a year on each km of line."`
	RepairHours float64 `option:"repair_hours" default:"5" min:"0" max:"1e4" doc:"Time to repair a fault, once the crew is there."`
	CrewKMPerH  float64 `option:"crew_km_per_h" default:"32" min:"0.001" doc:"Speed of a repair crew, in a straight line from the nearest depot."`
}

// Span is what a straight line between two points amounts to, whatever its conductor and flow.
type Span struct {
	// KM follows the slope of the ground. BuildKM weighs each part of it by the cost factor there.
	KM, BuildKM float64
	// Extra is the money that the ground adds, as for land and crossings.
	Extra float64
	// Faults are those of a year, and OutageHours the sum of their times to restore supply.
	Faults, OutageHours float64
}

// Plus is the span and another in a row.
func (s Span) Plus(t Span) Span {
	return Span{s.KM + t.KM, s.BuildKM + t.BuildKM, s.Extra + t.Extra, s.Faults + t.Faults, s.OutageHours + t.OutageHours}
}

// Ground measures spans within a window. One goroutine may use it at a time.
type Ground struct {
	Window           plane.Box
	frame            crs.System
	hazard           Hazard
	depots           []plane.Point
	obstacles, zones []zone
	relief           *relief
	pieceM           float64
	// parts and cuts are scratch space.
	parts []part
	cuts  []float64
}

// part is where a zone covers a piece of line, in shares of its length.
type part struct {
	*zone
	from, to float64
}

type zone struct {
	site.Zone
	*plane.Region
}

const (
	// clearanceM keeps a route off an obstacle, whatever is rounded.
	clearanceM = 0.1
	// longestPieceM is the longest step in which a span is measured.
	longestPieceM = 100
)

func newGround(s *site.Site, window plane.Box, hazard Hazard) *Ground {
	g := &Ground{Window: window, frame: s.Frame, hazard: hazard, depots: s.Depots, pieceM: longestPieceM}
	if len(s.Depots) == 0 {
		for _, substation := range s.Substations {
			g.depots = append(g.depots, substation.At)
		}
	}
	for _, z := range s.Obstacles {
		g.obstacles = append(g.obstacles, zone{z, plane.NewRegion(z.Shapes, max(z.BufferM, clearanceM), window)})
	}
	for _, z := range s.Zones {
		g.zones = append(g.zones, zone{z, plane.NewRegion(z.Shapes, z.BufferM, window)})
	}
	if s.Elevation != nil {
		const shortestPieceM = 10
		g.relief = newRelief(s.Elevation, s.Frame, window)
		g.pieceM = min(longestPieceM, max(shortestPieceM, g.relief.cellM/2))
	}
	return g
}

// Obstacle names the first layer of obstacles that a span touches, or is "". The ends may be equal.
func (g *Ground) Obstacle(a, b plane.Point) string {
	for i := range g.obstacles {
		if g.obstacles[i].Touches(a, b) {
			return g.obstacles[i].Name
		}
	}
	return ""
}

// HeightM is 0 on flat ground, and NaN off the map.
func (g *Ground) HeightM(p plane.Point) float64 {
	if g.relief == nil {
		return 0
	}
	return g.relief.heightM(p)
}

// Buildable measures a span, unless it touches an obstacle or leaves the map.
func (g *Ground) Buildable(a, b plane.Point) (Span, bool) {
	if g.Obstacle(a, b) != "" || g.seemsBlocked(a, b) {
		return Span{}, false
	}
	return g.Measure(a, b)
}

// seemsBlocked tells that a span touches an obstacle when a GIS draws it straight in degrees, which bends one of 10 km by a metre or more.
func (g *Ground) seemsBlocked(a, b plane.Point) bool {
	const straightM = 800 // so long a piece bends by less than the clearance
	pieces := math.Ceil(a.Distance(b) / straightM)
	if pieces < 2 || len(g.obstacles) == 0 || g.frame == crs.Local {
		return false
	}
	first, last := g.frame.ToDegrees(a), g.frame.ToDegrees(b)
	last.X = first.X + math.Remainder(last.X-first.X, 360)
	for k := 1.0; k <= pieces; k++ {
		b = g.frame.FromDegrees(first.Toward(last, k/pieces))
		if g.Obstacle(a, b) != "" {
			return true
		}
		a = b
	}
	return false
}

// Measure takes the ground for flat where the span is off the map.
func (g *Ground) Measure(a, b plane.Point) (s Span, onMap bool) {
	flatM := a.Distance(b)
	pieces := max(1, math.Ceil(flatM/g.pieceM-1e-6))
	from, fromM, onMap := a, g.HeightM(a), true
	for k := 1.0; k <= pieces; k++ {
		to := a.Toward(b, k/pieces)
		toM := g.HeightM(to)
		riseM := toM - fromM
		if math.IsNaN(riseM) {
			riseM, onMap = 0, false
		}
		g.addPiece(&s, from, to, math.Sqrt(flatM*flatM/(pieces*pieces)+riseM*riseM)/1000)
		from, fromM = to, toM
	}
	for i := range g.zones {
		if z := &g.zones[i]; z.CrossingCost > 0 {
			s.Extra += z.CrossingCost * float64(z.Crossings(a, b))
		}
	}
	return s, onMap
}

func (g *Ground) addPiece(s *Span, a, b plane.Point, km float64) {
	factors := g.meanFactors(a, b)
	faults := km * g.hazard.FaultsPerKM * factors.fault
	s.KM += km
	s.BuildKM += km * factors.cost
	s.Extra += km * factors.perKM
	s.Faults += faults
	s.OutageHours += faults * g.restoreHours(a.Toward(b, 0.5), 0)
}

// restoreHours is the least time to restore supply after a fault within some distance of a point.
func (g *Ground) restoreHours(p plane.Point, withinM float64) float64 {
	depotM := math.Inf(1)
	for _, depot := range g.depots {
		depotM = min(depotM, depot.Distance(p))
	}
	return max(0, depotM-withinM)/1000/g.hazard.CrewKMPerH + g.hazard.RepairHours
}

// factors are what the zones do to a line.
type factors struct{ cost, fault, perKM float64 }

// meanFactors are those along a piece. Where several zones end within it, the mean of their product is not
// the product of their means, so it is cut where any of them does.
func (g *Ground) meanFactors(a, b plane.Point) factors {
	g.parts, g.cuts = g.parts[:0], append(g.cuts[:0], 0, 1)
	for i := range g.zones {
		if z := &g.zones[i]; z.CostFactor != 1 || z.FaultFactor != 1 || z.CostPerKM != 0 {
			for from, to := range z.Parts(a, b) {
				g.parts, g.cuts = append(g.parts, part{z, from, to}), append(g.cuts, from, to)
			}
		}
	}
	slices.Sort(g.cuts)
	var mean factors
	for i, to := range g.cuts[1:] {
		from, here := g.cuts[i], factors{1, 1, 0}
		for _, p := range g.parts {
			if p.from <= from && to <= p.to {
				here = factors{here.cost * p.CostFactor, here.fault * p.FaultFactor, here.perKM + p.CostPerKM}
			}
		}
		mean = factors{mean.cost + (to-from)*here.cost, mean.fault + (to-from)*here.fault, mean.perKM + (to-from)*here.perKM}
	}
	return mean
}
