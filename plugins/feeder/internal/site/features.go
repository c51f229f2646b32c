package site

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/gis"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// feature has its shape in the site's frame.
type feature struct {
	record
	plane.Shape
	position int // in its file, from 1
}

// farthestM is how far from the first substation the frame is true enough. What lies wholly beyond it is another place.
const farthestM = 300e3

// features reads those of a layer that its filter keeps.
func (r *reader) features(l layer) (features []feature) {
	file, err := gis.ReadLayer(l.path, l.text("layer"))
	if !r.take(err) {
		return nil
	}
	system, ok := r.system(l, file.Reference)
	if !ok {
		return nil
	}
	r.warnOfSlips(l.path, file.Features, columnsOf[l.role])
	keeps := l.filter(attributesOf(file.Features))
	for i, f := range file.Features {
		c := record{reader: r, source: grid.Source{File: l.path, Line: f.Line}, cells: f.Attributes, layer: &l.record}
		if f.Line == 0 {
			c.feature = i + 1
		}
		vertices := f.Vertices()
		if !keeps(f.Attributes) {
			continue
		}
		if bad := slices.IndexFunc(vertices, func(p plane.Point) bool {
			return math.IsNaN(p.X+p.Y) || system.InDegrees() && (math.Abs(p.X) > 360 || math.Abs(p.Y) > 90)
		}); bad >= 0 {
			r.fail(c.source, fmt.Sprintf("feature %d is at %g, %g, which is no place in %s", i+1, vertices[bad].X, vertices[bad].Y, system.Name),
				"name the layer's coordinate system in column crs of "+layersFile)
			return nil
		}
		if r.Frame == (crs.System{}) && len(vertices) > 0 {
			r.setFrame(system, f.Shape)
		}
		features = append(features, feature{c, r.project(f.Shape, system, l.role == roleExisting), i + 1})
	}
	if len(features) == 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: layer %s has no features", l.path, l.name))
	}
	return features
}

func (r *reader) setFrame(system crs.System, first plane.Shape) {
	if r.Frame = system; system != crs.Local {
		r.Frame = crs.Around(system.ToDegrees(first.Vertices()[0]))
	}
}

// system is the one that layers.csv names, or else the file's own.
func (r *reader) system(l layer, own gis.Reference) (crs.System, bool) {
	if name := l.text("crs"); name != "" {
		if own.System, own.Unknown = crs.Parse(name); own.Unknown != nil {
			l.fail("crs", "is not a known coordinate system", "reproject the layer to EPSG:4326 or a UTM zone of WGS 84")
			return own.System, false
		}
	}
	switch at := (grid.Source{File: l.path}); {
	case own.Unknown != nil:
		r.fail(at, own.Unknown.Error(), "reproject it to EPSG:4326 or a UTM zone of WGS 84")
	case own.System == crs.System{}:
		r.fail(at, "names no coordinate system", "give one in column crs of "+layersFile+", such as EPSG:32633, or local for plain metres")
	case r.Frame != crs.System{} && (r.Frame == crs.Local) != (own.System == crs.Local):
		r.fail(at, "is in "+own.System.Name+", and local coordinates cannot be mixed with any others", "give every layer the crs local, or none")
	default:
		return own.System, true
	}
	return own.System, false
}

// filter reads column where: an attribute, = or !=, and values separated by ";". It also checks the attributes that other cells name.
func (l layer) filter(attributes []string) func(map[string]string) bool {
	check := func(column, attribute string) {
		if len(attributes) > 0 && !slices.Contains(attributes, attribute) {
			l.fail(column, "names no attribute of the layer", oneOf(attribute, attributes))
		}
	}
	for _, column := range columnsOf[l.role] {
		if attribute, ok := attributeIn(l.text(column)); ok {
			check(column, attribute)
		}
	}
	name, list, ok := strings.Cut(strings.ToLower(l.text("where")), "=")
	if !ok {
		if name != "" {
			l.fail("where", "is not a filter", "write it as in highway=trunk;primary or building!=shed")
		}
		return func(map[string]string) bool { return true }
	}
	name, negated := strings.CutSuffix(name, "!")
	name = strings.TrimSpace(name)
	check("where", name)
	values := strings.Split(list, ";")
	return func(cells map[string]string) bool {
		return slices.ContainsFunc(values, func(v string) bool { return strings.EqualFold(strings.TrimSpace(v), cells[name]) }) != negated
	}
}

// project keeps the sides of lines straight if they are wires. Any other long side is cut up, since what is straight in one system is bent in another.
func (r *reader) project(s plane.Shape, from crs.System, areWires bool) (projected plane.Shape) {
	move := func(p plane.Point) plane.Point { return r.Frame.FromDegrees(from.ToDegrees(p)) }
	follow := func(line []plane.Point, bends bool) (points []plane.Point) {
		const longestM, mostPieces = 250, 1000
		for i, p := range line {
			end := move(p)
			if i > 0 && bends && from != crs.Local {
				for k, pieces := 1.0, min(math.Ceil(end.Distance(points[len(points)-1])/longestM), mostPieces); k < pieces; k++ {
					points = append(points, move(line[i-1].Toward(p, k/pieces)))
				}
			}
			points = append(points, end)
		}
		return points
	}
	projected.Points = follow(s.Points, false)
	for _, line := range s.Lines {
		projected.Lines = append(projected.Lines, follow(line, !areWires))
	}
	for _, ring := range s.Rings {
		projected.Rings = append(projected.Rings, follow(ring, true))
	}
	return projected
}

// named gives a feature an id that no other has.
func (r *reader) named(l layer, f feature) Place {
	id := strings.Join(strings.FieldsFunc(f.text("id"), unicode.IsControl), " ") // a case allows no line breaks in one
	if r.ids[id] && !r.repeats[l.path] && (l.role == roleLoads || l.role == roleSubstations) {
		r.repeats[l.path] = true
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: the id %s is taken already; each repeat counts as a further place, with an id such as %s-%d", l.path, id, l.name, f.position))
	}
	if id == "" || r.ids[id] {
		id = fmt.Sprintf("%s-%d", l.name, f.position)
	}
	for r.ids[id] {
		id += "+"
	}
	r.ids[id] = true
	return Place{ID: id, Source: f.source}
}

// place is a point, or the centre of a polygon.
func (r *reader) place(l layer, f feature) Place {
	p := r.named(l, f)
	switch {
	case len(f.Rings) > 0:
		p.At = f.Centroid()
	case len(f.Points) == 1 && len(f.Lines) == 0:
		p.At = f.Points[0]
	default:
		r.fail(f.source, p.ID+" is not one point or a polygon", "give it one, or remove it")
		return p
	}
	r.checkNear(p.ID, f.source, p.At)
	return p
}

func (r *reader) checkNear(id string, source grid.Source, at plane.Point) {
	if len(r.Substations) > 0 && !(at.Distance(r.Substations[0].At) <= farthestM) {
		r.fail(source, fmt.Sprintf("%s lies off the map, over %g km from substation %s", id, farthestM/1000, r.Substations[0].ID),
			"check its coordinate system, and that longitude comes before latitude")
	}
}
