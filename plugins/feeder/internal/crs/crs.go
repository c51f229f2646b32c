// Package crs converts between coordinate systems and longitude and latitude.
//
// It knows the datums that agree with WGS 84 to a metre or two, and takes them for WGS 84. Any other is refused.
package crs

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// System is a coordinate system. The zero System is unknown: that of a file that names none.
type System struct {
	Name       string
	projection projection // nil for degrees and for Local
	// metres is the length of a unit, and origin the false easting and northing, in units.
	metres float64
	origin plane.Point
	// meridianDeg is the longitude that the projection counts from.
	meridianDeg float64
}

// The systems that have no projection.
var (
	Degrees = System{Name: "WGS 84"}
	// Local is metres on a plan that has no place on the earth.
	Local = System{Name: "local"}
)

// projection maps radians, with longitude from its meridian, to metres and back.
type projection interface {
	forward(lon, lat float64) plane.Point
	inverse(plane.Point) (lon, lat float64)
}

const radians = math.Pi / 180

// InDegrees reports whether the coordinates are longitude and latitude.
func (s System) InDegrees() bool { return s.projection == nil && s != Local }

// ToDegrees gives longitude and latitude. It leaves a local point as it is.
func (s System) ToDegrees(p plane.Point) plane.Point {
	if s.projection == nil {
		return p
	}
	lon, lat := s.projection.inverse(plane.Point{X: (p.X - s.origin.X) * s.metres, Y: (p.Y - s.origin.Y) * s.metres})
	return plane.Point{X: math.Remainder(s.meridianDeg+lon/radians, 360), Y: lat / radians}
}

// FromDegrees undoes ToDegrees.
func (s System) FromDegrees(p plane.Point) plane.Point {
	if s.projection == nil {
		return p
	}
	q := s.projection.forward(math.Remainder(p.X-s.meridianDeg, 360)*radians, p.Y*radians)
	return plane.Point{X: q.X/s.metres + s.origin.X, Y: q.Y/s.metres + s.origin.Y}
}

// Around is true metres east and north of a longitude and latitude. 100 km away, lengths are 0.012% too long.
func Around(centre plane.Point) System {
	return System{Name: "ground", projection: newTransverse(centre.Y, 1), metres: 1, meridianDeg: centre.X}
}

var epsgCode = regexp.MustCompile(`(?i)^(?:.*epsg(?:[:/][\d.]*)?[:/ ] ?)?(\d+)$`)

// Parse takes an EPSG code, as in "EPSG:32733" or a URN, or well-known text, or "local".
func Parse(text string) (System, error) {
	text = strings.TrimSpace(strings.TrimPrefix(text, "\ufeff"))
	switch lower := strings.ToLower(text); {
	case lower == Local.Name:
		return Local, nil
	case strings.Contains(text, "["):
		return parseWKT(text)
	case strings.HasSuffix(lower, "crs84") || strings.ReplaceAll(lower, " ", "") == "wgs84":
		return Degrees, nil
	}
	if match := epsgCode.FindStringSubmatch(text); match != nil {
		code, _ := strconv.Atoi(match[1]) // too many digits are an unknown code
		return EPSG(code)
	}
	return System{}, unknown(text, "")
}

func unknown(name, detail string) error {
	return fmt.Errorf("its coordinate system, %s, is not known%s", name, detail)
}

// EPSG is the system of a code.
func EPSG(code int) (System, error) {
	s := System{Name: fmt.Sprint("EPSG:", code), metres: 1}
	set := func(p projection, meridianDeg, easting, northing float64) (System, error) {
		s.projection, s.meridianDeg, s.origin = p, meridianDeg, plane.Point{X: easting, Y: northing}
		return s, nil
	}
	for _, zones := range utmZones {
		if zone := code - zones.base; zone >= zones.first && zone <= zones.last {
			return set(newTransverse(0, 0.9996), float64(6*zone-183), 5e5, zones.northing)
		}
	}
	switch code {
	case 4326, 4979, 4258, 4171, 4269, 6318, 4617, 4283, 7844, 4167, 4674, 4148, 4490, 6668:
		return Degrees, nil
	case 3857:
		return set(webMercator{}, 0, 0, 0)
	case 2154:
		return set(newConic(46.5, 49, 44, 1), 3, 7e5, 66e5)
	case 3942, 3943, 3944, 3945, 3946, 3947, 3948, 3949, 3950:
		lat := float64(code - 3900)
		return set(newConic(lat, lat-0.75, lat+0.75, 1), 3, 17e5, (lat-41)*1e6+2e5)
	case 2157:
		return set(newTransverse(53.5, 0.99982), -8, 6e5, 75e4)
	case 2180:
		return set(newTransverse(0, 0.9993), 19, 5e5, -53e5)
	case 2193:
		return set(newTransverse(0, 0.9996), 173, 16e5, 1e7)
	case 3006:
		return set(newTransverse(0, 0.9996), 15, 5e5, 0)
	case 3067:
		return set(newTransverse(0, 0.9996), 27, 5e5, 0)
	}
	return System{}, unknown(s.Name, "")
}

// utmZones are the runs of codes that are a base plus a zone.
var utmZones = []struct {
	base, first, last int
	northing          float64
}{
	{32600, 1, 60, 0}, {32700, 1, 60, 1e7}, // WGS 84
	{25800, 28, 37, 0},                        // ETRS89
	{26900, 1, 23, 0},                         // NAD83
	{28300, 48, 58, 1e7}, {7800, 46, 59, 1e7}, // GDA94, GDA2020
	{31954, 11, 22, 0}, {31960, 17, 25, 1e7}, // SIRGAS 2000
}
