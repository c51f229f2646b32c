package grid

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// convexSlack is how far a point may lie above its curve's lower convex hull,
// as a share of the curve's largest cost, and still count as rounding.
const convexSlack = 1e-4

type curvePoint struct {
	CostPoint
	r record
}

func (p *parser) collectCurves() {
	p.curves = map[string][]curvePoint{}
	for r := range p.records(schema.CostCurves) {
		id := r.name("id")
		p.curves[id] = append(p.curves[id], curvePoint{CostPoint{r.required("p_mw"), r.required("cost_per_h")}, r})
	}
}

func (p *parser) checkCurveOwners() {
	if p.idsUnknown(elementTables...) {
		return
	}
	for r := range p.records(schema.CostCurves) {
		id := r.text("id")
		if isFirst := p.curves[id][0].r.row == r.row; isFirst && id != "" && p.elements[id].kind != kindUnit {
			r.fault("id", "is not a known unit", "use an id from generators.csv or candidate_generators.csv")
		}
	}
}

// convexCost is the unit's polynomial cost, or its curve if it has one.
func (r record) convexCost(u Unit) Cost {
	if u.Cost.PerMW2H < 0 {
		r.fault("cost_per_mw2h", "makes the cost non-convex", "give 0 or more")
	}
	points := r.p.curves[u.ID]
	if len(points) == 0 || slices.ContainsFunc(points, func(p curvePoint) bool { return math.IsNaN(p.MW + p.PerH) }) {
		return u.Cost
	}
	for _, column := range schema.PolynomialCost {
		if value, _ := schema.Number(r.text(column)); value != 0 {
			r.fault(column, "is given beside the cost curve at "+points[0].r.row.Source.String(), "keep one of the two")
		}
	}
	points = distinctPoints(points)
	if len(points) == 1 {
		if u.MinMW < u.MaxMW && !r.p.isPartial(schema.CostCurves) {
			points[0].r.fault("id", "has a cost curve of one point", "give at least two outputs")
		}
		return Cost{FixedPerH: points[0].PerH}
	}
	cost := Cost{Points: lowerHull(points)}
	checkNearHull(points, cost.Points)
	return cost
}

// distinctPoints sorts a curve by output and drops repeated points.
func distinctPoints(points []curvePoint) []curvePoint {
	points = slices.Clone(points)
	slices.SortStableFunc(points, func(a, b curvePoint) int { return cmp.Compare(a.MW, b.MW) })
	distinct := points[:1]
	for _, point := range points[1:] {
		switch last := distinct[len(distinct)-1]; {
		case point.MW != last.MW:
			distinct = append(distinct, point)
		case point.PerH != last.PerH:
			point.r.fault("p_mw", "has two costs in the curve of "+point.r.text("id"), "give each output once")
		}
	}
	return distinct
}

func slope(a, b CostPoint) float64 { return (b.PerH - a.PerH) / (b.MW - a.MW) }

// lowerHull keeps the points at which the slope rises. They must be sorted by output.
func lowerHull(points []curvePoint) []CostPoint {
	hull := make([]CostPoint, 0, len(points))
	for _, point := range points {
		for n := len(hull); n >= 2 && slope(hull[n-2], hull[n-1]) >= slope(hull[n-1], point.CostPoint); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, point.CostPoint)
	}
	return hull
}

// checkNearHull reports the first point that lies above the hull by more than rounding.
func checkNearHull(points []curvePoint, hull []CostPoint) {
	largestPerH := 0.0
	for _, point := range points {
		largestPerH = max(largestPerH, math.Abs(point.PerH))
	}
	for _, point := range points {
		for hull[1].MW < point.MW {
			hull = hull[1:]
		}
		hullPerH := hull[0].PerH + slope(hull[0], hull[1])*(point.MW-hull[0].MW)
		if !(point.PerH-hullPerH <= convexSlack*largestPerH) {
			point.r.fault("cost_per_h", "makes the cost curve of "+point.r.text("id")+" non-convex at "+point.r.text("p_mw")+" MW",
				"the cost per MWh must not fall as output rises, so give at most "+rounded(hullPerH))
			return
		}
	}
}
