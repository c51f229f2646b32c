package output

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

func (v *view) charts() []method.Chart {
	byConductor := method.Chart{
		Kind: method.ChartRoute, Title: "The route", Caption: "Each span has the colour of its conductor. North is up.",
		Table: "map", X: "east_m", Y: []string{"north_m"}, Path: "path", Series: "kind", Label: "id",
	}
	if v.Site.Elevation != nil {
		byConductor.Raster = v.raster("elevation", "m", v.HeightM)
	}
	byVoltage := byConductor
	byVoltage.Title, byVoltage.Value = "Voltage on the map", "voltage_pu"
	byVoltage.Caption = "The lowest voltage at the far end of each span, over all scenarios."
	if len(v.Site.Zones) > 0 {
		byVoltage.Caption += " The ground is shaded by its cost factor."
		byVoltage.Raster = v.raster("cost factor", "", v.costFactor)
	}
	return []method.Chart{byConductor, byVoltage, {
		Kind: method.ChartLines, Title: "Voltage profiles", Caption: "The lowest voltage over all scenarios, by AC power flow, along each line from its substation.",
		Table: "voltages", X: "distance_km", Y: []string{"voltage_pu"}, Path: "line", Series: "feeder",
		YMarks: []method.Mark{{Label: "lower limit", Value: v.VMinPU}},
	}, {
		Kind: method.ChartBars, Title: "Cost by part", Caption: "Present worth over the whole horizon.", Table: "present_worth", X: "part", Y: []string{"cost"},
	}}
}

func (v *view) costFactor(p plane.Point) float64 {
	if span, ok := v.Buildable(p, plane.Point{X: p.X + 1, Y: p.Y}); ok {
		return span.BuildKM / span.KM
	}
	return math.NaN()
}

// frame is the part of the ground that the map shows.
func (v *view) frame() plane.Box {
	var points []plane.Point
	for _, b := range v.a.Network {
		points = append(points, v.At[b.Node])
	}
	for _, l := range v.Loads {
		points = append(points, l.At)
	}
	box := plane.BoxOf(points...)
	return box.Grown(max(box.Size().X, box.Size().Y, 1) / 12).Within(v.Window)
}

func (v *view) raster(name, unit string, value func(plane.Point) float64) *method.Raster {
	const cellsAcross = 200
	box := v.frame()
	cellM := max(box.Size().X, box.Size().Y) / cellsAcross
	columns, rows := max(1, math.Floor(box.Size().X/cellM)), max(1, math.Floor(box.Size().Y/cellM))
	r := &method.Raster{Name: name, Unit: unit, West: box.Min.X, East: box.Min.X + columns*cellM, North: box.Max.Y, South: box.Max.Y - rows*cellM, Width: int(columns)}
	for row := 0.5; row < rows; row++ {
		for column := 0.5; column < columns; column++ {
			r.Values = append(r.Values, hundredths(value(plane.Point{X: r.West + column*cellM, Y: r.North - row*cellM})))
		}
	}
	return r
}

func hundredths(x float64) float64 { return math.Round(100*x) / 100 }

// mapTable lists what the maps draw, the lowest first.
func (v *view) mapTable() method.Table {
	t := method.NewTable("map", method.Integer("path"), method.Text("kind"), method.Text("id"), method.Number("east_m", "m"), method.Number("north_m", "m"),
		method.Number("voltage_pu", perUnit))
	path, box := 0, v.frame()
	add := func(kind, id string, voltagePU any, points ...plane.Point) {
		path++
		for _, p := range points {
			t.Add(path, kind, id, hundredths(p.X), hundredths(p.Y), voltagePU)
		}
	}
	const mostOutlinePoints = 5000 // the buildings of a town would hide the route
	for _, z := range v.Site.Obstacles {
		if lines := outlines(z.Shapes, box); len(t.Rows)+len(slices.Concat(lines...)) <= mostOutlinePoints {
			for _, line := range lines {
				add("obstacle", z.Name, nil, line...)
			}
		}
	}
	for i := v.Substations; i < len(v.a.Network); i++ {
		b := v.a.Network[i]
		kind := v.Rates[b.Conductor].ID
		if !v.isNew(i) {
			kind = "existing"
		}
		add(kind, v.SpanID(i), v.lowestPU[i], v.At[v.a.Network[b.Up].Node], v.At[b.Node])
	}
	for _, l := range v.Site.Loads {
		add("load", l.ID, nil, l.At)
	}
	for _, depot := range v.Site.Depots {
		if box.Meets(plane.BoxOf(depot)) {
			add("depot", "", nil, depot)
		}
	}
	for _, s := range v.Site.Substations {
		add("substation", s.ID, nil, s.At)
	}
	return t
}

// outlines gives the lines and rings of shapes within a box, with no more detail than a map shows.
func outlines(shapes []plane.Shape, box plane.Box) (lines [][]plane.Point) {
	stepM := box.Min.Distance(box.Max) / 500
	for _, s := range shapes {
		for _, points := range slices.Concat(s.Lines, s.Rings) {
			for i, last := 1, 0; i < len(points); i++ {
				if i < len(points)-1 && points[last].Distance(points[i]) < stepM {
					continue
				}
				a, b, ok := box.Clip(points[last], points[i])
				last = i
				if end := len(lines) - 1; ok && end >= 0 && lines[end][len(lines[end])-1].Distance(a) < stepM/100 {
					lines[end] = append(lines[end], b)
				} else if ok {
					lines = append(lines, []plane.Point{a, b})
				}
			}
		}
	}
	return lines
}
