package gis

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// object is any of GeoJSON's: a collection, a feature or a geometry.
type object struct {
	Type        string
	ID          any
	Features    []object
	Properties  map[string]any
	Geometry    *object
	Geometries  []object
	Coordinates json.RawMessage
	CRS         *struct {
		Properties struct{ Name, Code any }
	}
}

func readGeoJSON(path string) (Layer, error) {
	text, err := formats.ReadBytes(path)
	if err != nil {
		return Layer{}, err
	}
	var top object
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&top); err != nil || decoder.More() {
		f := grid.Fault{Source: grid.Source{File: path}, Problem: "is not one GeoJSON object", Remedy: "export it again as GeoJSON"}
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			f.Source.Line, f.Problem = 1+bytes.Count(text[:min(len(text), int(syntax.Offset))], []byte("\n")), "is not GeoJSON: "+syntax.Error()
		}
		return Layer{}, grid.Faults{f}
	}
	layer := Layer{Reference: Reference{System: crs.Degrees}}
	if top.CRS != nil {
		layer.System, layer.Unknown = crs.Parse(asText(top.CRS.Properties.Name) + asText(top.CRS.Properties.Code))
	}
	switch top.Type {
	case "FeatureCollection":
	case "Feature":
		top.Features = []object{top}
	default:
		top.Features = []object{{Geometry: &top}}
	}
	for i, o := range top.Features {
		f := Feature{Attributes: map[string]string{"id": asText(o.ID)}}
		for _, key := range slices.Sorted(maps.Keys(o.Properties)) {
			f.Attributes[strings.ToLower(key)] = asText(o.Properties[key])
		}
		if err := o.Geometry.addTo(&f.Shape); err != nil {
			return layer, fmt.Errorf("feature %d: %w", i+1, err)
		}
		layer.Features = append(layer.Features, f)
	}
	return layer, nil
}

func asText(value any) string {
	if value == nil {
		return ""
	}
	return strings.TrimSpace(fmt.Sprint(value))
}

// nesting is how many arrays deep the positions of each type lie.
var nesting = map[string]int{"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}

func (o *object) addTo(s *plane.Shape) error {
	if o == nil {
		return nil
	}
	if o.Type == "GeometryCollection" {
		for i := range o.Geometries {
			if err := o.Geometries[i].addTo(s); err != nil {
				return err
			}
		}
		return nil
	}
	depth, known := nesting[o.Type]
	if !known {
		return fmt.Errorf("%q is no type of GeoJSON; export the layer again as GeoJSON", o.Type)
	}
	var groups [][][][]*float64
	malformed := fmt.Errorf("its coordinates are not those of a %s; repair or remove it", o.Type)
	if json.Unmarshal([]byte(strings.Repeat("[", 3-depth)+string(o.Coordinates)+strings.Repeat("]", 3-depth)), &groups) != nil {
		return malformed
	}
	for _, group := range groups {
		for i, positions := range group {
			var points []plane.Point
			for _, p := range positions {
				if len(p) >= 2 && p[0] != nil && p[1] != nil {
					points = append(points, plane.Point{X: *p[0], Y: *p[1]})
				} else if len(p) > 0 {
					return malformed
				}
			}
			switch strings.TrimPrefix(o.Type, "Multi") {
			case "Point":
				s.Points = append(s.Points, points...)
			case "LineString":
				s.Lines = append(s.Lines, points)
			default:
				s.AddRing(points, i > 0)
			}
		}
	}
	return nil
}
