// Package terrain measures spans over the ground, and lays out the graph of those that a route may use.
package terrain

import (
	"math"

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

func (s Span) over(divisor float64) Span {
	return Span{s.KM / divisor, s.BuildKM / divisor, s.Extra / divisor, s.Faults / divisor, s.OutageHours / divisor}
}

// Ground measures spans within a window. One goroutine may use it at a time.
type Ground struct {
	Window           plane.Box
	hazard           Hazard
	depots           []plane.Point
	obstacles, zones []zone
	relief           *relief
	pieceM           float64
}

type zone struct {
	site.Zone
	*plane.Region
}

const (
	// clearanceM keeps a route off an obstacle in whatever projection it is shown.
	clearanceM = 0.1
	// longestPieceM is the longest step in which a span is measured.
	longestPieceM = 100
)

func newGround(s *site.Site, window plane.Box, hazard Hazard) *Ground {
	g := &Ground{Window: window, hazard: hazard, depots: s.Depots, pieceM: longestPieceM}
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
	if g.Obstacle(a, b) != "" {
		return Span{}, false
	}
	return g.Measure(a, b)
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
	buildKM, faults := km, km*g.hazard.FaultsPerKM
	for i := range g.zones {
		if z := &g.zones[i]; z.CostFactor != 1 || z.FaultFactor != 1 || z.CostPerKM != 0 {
			share := z.Share(a, b)
			buildKM *= 1 + share*(z.CostFactor-1)
			faults *= 1 + share*(z.FaultFactor-1)
			s.Extra += share * km * z.CostPerKM
		}
	}
	depotM, middle := math.Inf(1), a.Toward(b, 0.5)
	for _, depot := range g.depots {
		depotM = min(depotM, depot.Distance(middle))
	}
	s.KM += km
	s.BuildKM += buildKM
	s.Faults += faults
	s.OutageHours += faults * (depotM/1000/g.hazard.CrewKMPerH + g.hazard.RepairHours)
}
