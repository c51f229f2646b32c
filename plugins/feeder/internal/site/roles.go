package site

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/gis"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

func (r *reader) read(l layer) {
	if l.role == roleElevation {
		r.readElevation(l)
		return
	}
	features := r.features(l)
	for _, f := range features {
		switch l.role {
		case roleSubstations:
			r.addSubstation(r.place(l, f), f.record)
		case roleLoads:
			r.Loads = append(r.Loads, r.load(r.place(l, f), f.record, required))
		case roleDepots:
			r.Depots = append(r.Depots, r.place(l, f).At)
		case roleExisting:
			if f.text("conductor") == "" {
				f.fail("conductor", "has no value", "give an id from "+conductorsFile)
			}
			r.Existing = append(r.Existing, r.lines(l, f)...)
		}
	}
	switch l.role {
	case roleObstacles:
		r.Obstacles = append(r.Obstacles, r.zones(l, features)...)
	case roleCosts:
		r.Zones = append(r.Zones, r.zones(l, features)...)
	}
}

func (r *reader) addSubstation(p Place, c record) {
	kv := c.number("kv", required, span{0.1, 150, "a voltage from 0.1 to 150 kV"})
	if len(r.Substations) == 0 {
		r.KV = kv
	} else if kv != r.KV && kv > 0 && r.KV > 0 {
		c.fail("kv", fmt.Sprintf("differs from the %g kV of %s", r.KV, r.Substations[0].ID), "plan each voltage level as a case of its own")
	}
	r.Substations = append(r.Substations, Substation{
		Place: p, VoltagePU: c.number("voltage_pu", 1, span{0.8, 1.2, "a number from 0.8 to 1.2"}), CapacityMVA: c.number("capacity_mva", math.Inf(1), positive),
	})
}

func (r *reader) load(p Place, c record, fallbackKW float64) Load {
	l := Load{
		Place: p, KW: c.number("load_kw", fallbackKW, notNegative), SolarKW: c.number("solar_kw", 0, notNegative),
		PowerFactor: c.number("power_factor", r.powerFactor, span{0.1, 1, "a number from 0.1 to 1"}), Profile: strings.ToLower(c.text("profile")),
	}
	l.Customers = c.number("customers", min(1, math.Ceil(l.KW)), notNegative)
	return l
}

// lines gives a feature's parts. They share its load equally.
func (r *reader) lines(l layer, f feature) (lines []Line) {
	line := Line{Load: r.load(r.named(l, f), f.record, 0), Conductor: None}
	if name := f.text("conductor"); name != "" {
		var ids []string
		for _, c := range r.Conductors {
			ids = append(ids, c.ID)
		}
		if line.Conductor = slices.Index(ids, name); line.Conductor == None && len(ids) > 0 {
			f.fail("conductor", "is not in "+conductorsFile, oneOf(name, ids))
		}
	}
	if len(f.Lines) == 0 || slices.ContainsFunc(f.Lines, func(points []plane.Point) bool { return len(points) < 2 }) {
		r.fail(f.source, line.ID+" is not a line", "draw it as one, or remove it")
		return nil
	}
	parts := float64(len(f.Lines))
	line.KW, line.SolarKW, line.Customers = line.KW/parts, line.SolarKW/parts, line.Customers/parts
	for _, line.Points = range f.Lines {
		for _, p := range line.Points {
			r.checkNear(line.ID, f.source, p)
		}
		lines = append(lines, line)
	}
	return lines
}

// zones gives one for each set of values among the features.
func (r *reader) zones(l layer, features []feature) (zones []Zone) {
	index, isNear := map[[5]float64]int{}, false
	for _, f := range features {
		z := Zone{Name: l.name, BufferM: f.number("buffer_m", 0, span{0, farthestM, "a distance in metres"})}
		if l.role == roleCosts {
			z.CostFactor, z.FaultFactor = f.number("cost_factor", 1, positive), f.number("fault_factor", 1, notNegative)
			z.CostPerKM, z.CrossingCost = f.number("cost_per_km", 0, notNegative), f.number("crossing_cost", 0, notNegative)
			if z.BufferM == 0 && len(f.Rings) == 0 && len(f.Vertices()) > 0 && (z.CostFactor != 1 || z.FaultFactor != 1 || z.CostPerKM != 0) {
				r.fail(l.source, "layer "+l.name+" has lines or points, which cover no ground", "give buffer_m, the distance from them within which its costs apply")
			}
		}
		if vertices := f.Vertices(); len(vertices) > 0 {
			if !(math.Abs(plane.BoxOf(vertices...).Size().X) < math.MaxFloat64) {
				continue // on the far side of the earth, where the frame has no values
			}
			isNear = isNear || plane.BoxOf(vertices...).Grown(farthestM).Meets(plane.BoxOf(r.Substations[0].At))
		}
		key := [5]float64{z.BufferM, z.CostFactor, z.FaultFactor, z.CostPerKM, z.CrossingCost}
		if _, seen := index[key]; !seen {
			index[key], zones = len(zones), append(zones, z)
		}
		zones[index[key]].Shapes = append(zones[index[key]].Shapes, f.Shape)
	}
	const mostZones = 32
	switch _, isNeutral := index[[5]float64{0, 1, 1, 0, 0}]; {
	case len(zones) > mostZones && len(r.faults) == 0:
		r.fail(l.source, fmt.Sprintf("the features of layer %s have %d different sets of values", l.name, len(zones)), fmt.Sprintf("round them to at most %d", mostZones))
	case len(features) > 0 && !isNear:
		r.fail(grid.Source{File: l.path}, "lies off the map", "check its coordinate system, and that longitude comes before latitude")
	case isNeutral && len(zones) == 1:
		r.fail(l.source, "layer "+l.name+" changes no cost", "give cost_factor, cost_per_km, crossing_cost or fault_factor")
	}
	return zones
}

func (r *reader) readElevation(l layer) {
	if r.Elevation != nil {
		r.fail(grid.Source{File: l.path}, "is a second layer of elevation", "merge them into one")
		return
	}
	if raster, err := gis.ReadRaster(l.path); r.take(err) {
		raster.System, _ = r.system(l, raster.Reference)
		r.Elevation = raster
	}
}

func (r *reader) readConductors() {
	path, columns := filepath.Join(r.folder, conductorsFile), []string{"id", "r_ohm_per_km", "x_ohm_per_km", "rating_a", "cost_per_km", "upkeep_per_km", "buildable"}
	if !exists(path) {
		r.fail(grid.Source{File: r.folder}, "has no "+conductorsFile, "add it, with the columns "+strings.Join(columns[:5], ", "))
		return
	}
	faults := len(r.faults)
	for _, row := range r.rows(path, columns) {
		c := Conductor{
			ID: row.text("id"), ROhmPerKM: row.number("r_ohm_per_km", required, notNegative), XOhmPerKM: row.number("x_ohm_per_km", required, notNegative),
			RatingA: row.number("rating_a", required, positive), UpkeepPerKM: row.number("upkeep_per_km", 0, notNegative), Buildable: row.flag("buildable", true),
		}
		if c.Buildable {
			c.CostPerKM = row.number("cost_per_km", required, positive)
		}
		if c.ID == "" || slices.ContainsFunc(r.Conductors, func(other Conductor) bool { return other.ID == c.ID }) {
			row.fail("id", "is blank or repeated", "give each conductor a name of its own")
		}
		r.Conductors = append(r.Conductors, c)
	}
	if len(r.faults) == faults && !slices.ContainsFunc(r.Conductors, func(c Conductor) bool { return c.Buildable }) {
		r.fail(grid.Source{File: path}, "has no conductor that may be built", "add one")
	}
}

// ReadRoute reads the new lines of a drawn route. Its error is a [grid.Faults].
func (s *Site) ReadRoute(path string) (lines []Line, err error) {
	if name := filepath.Base(path); name == "result.json" || name == "plan.csv" { // they only count the spans
		path = filepath.Join(filepath.Dir(path), RouteFile)
	}
	r := &reader{Site: s, powerFactor: 1, ids: map[string]bool{}}
	l := layer{record: record{reader: r, cells: map[string]string{}}, name: stem(path), role: roleExisting, path: path}
	if s.Frame == crs.Local {
		l.cells["crs"] = crs.Local.Name
	}
	if filepath.Ext(path) == ".csv" {
		r.fail(grid.Source{File: path}, "is not a route", "give a layer of lines, such as the route.geojson that --out saves")
		return nil, r.faults
	}
	for _, f := range r.features(l) {
		if f.flag("existing", false) {
			continue
		}
		f.cells = map[string]string{"id": f.text("id"), "conductor": f.text("conductor")} // a drawn line has no load
		drawn := r.lines(l, f)
		if len(drawn) > 0 && drawn[0].Conductor != None && !s.Conductors[drawn[0].Conductor].Buildable {
			f.fail("conductor", "may not be built", "choose another, or leave it blank")
		}
		lines = append(lines, drawn...)
	}
	return lines, Brief(r.faults)
}
