package crs

import (
	"math"
	"math/cmplx"

	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// The ellipsoid of WGS 84. That of GRS 80 differs by 0.1 mm.
const (
	equatorM   = 6378137.0
	flattening = 1 / 298.257223563
	// third is the third flattening, and meridianM the radius of a circle as long as a meridian.
	third     = flattening / (2 - flattening)
	meridianM = equatorM / (1 + third) * (1 + third*third/4 + third*third*third*third/64)
)

var eccentricity = math.Sqrt(flattening * (2 - flattening))

// isometric is the latitude in which steps north and east have one scale.
func isometric(lat float64) float64 {
	return math.Asinh(math.Tan(lat)) - eccentricity*math.Atanh(eccentricity*math.Sin(lat))
}

func fromIsometric(psi float64) (lat float64) {
	for range 7 { // each round gains over two digits
		lat = math.Atan(math.Sinh(psi + eccentricity*math.Atanh(eccentricity*math.Sin(lat))))
	}
	return lat
}

// transverse is the transverse Mercator projection, by Krüger's series in the third flattening.
type transverse struct{ radiusM, originM float64 }

var (
	kruegerForward = [4]float64{
		third * (1.0/2 + third*(-2.0/3+third*(5.0/16+third*41/180))), third * third * (13.0/48 + third*(-3.0/5+third*557/1440)),
		third * third * third * (61.0/240 - third*103/140), third * third * third * third * 49561 / 161280,
	}
	kruegerInverse = [4]float64{
		-third * (1.0/2 + third*(-2.0/3+third*(37.0/96-third/360))), -third * third * (1.0/48 + third*(1.0/15-third*437/1440)),
		-third * third * third * (17.0/480 - third*37/840), -third * third * third * third * 4397 / 161280,
	}
)

func newTransverse(originLatDeg, scale float64) transverse {
	t := transverse{radiusM: scale * meridianM}
	t.originM = t.forward(0, originLatDeg*radians).Y
	return t
}

// series is z + Σ_j terms_j sin(2jz), by Clenshaw's recurrence.
func series(z complex128, terms [4]float64) complex128 {
	var sum, before complex128
	twiceCos := 2 * cmplx.Cos(2*z)
	for j := len(terms) - 1; j >= 0; j-- {
		sum, before = complex(terms[j], 0)+twiceCos*sum-before, sum
	}
	return z + sum*cmplx.Sin(2*z)
}

func (t transverse) forward(lon, lat float64) plane.Point {
	psi := isometric(lat)
	z := series(complex(math.Atan2(math.Sinh(psi), math.Cos(lon)), math.Atanh(math.Sin(lon)/math.Cosh(psi))), kruegerForward)
	return plane.Point{X: t.radiusM * imag(z), Y: t.radiusM*real(z) - t.originM}
}

func (t transverse) inverse(p plane.Point) (lon, lat float64) {
	z := series(complex((p.Y+t.originM)/t.radiusM, p.X/t.radiusM), kruegerInverse)
	return math.Atan2(math.Sinh(imag(z)), math.Cos(real(z))), fromIsometric(math.Atanh(math.Sin(real(z)) / math.Cosh(imag(z))))
}

// conic is Lambert's conformal conic projection: a parallel is a circle of radius equatorialM × exp(−cone × ψ).
type conic struct{ cone, equatorialM, originM float64 }

func newConic(originLatDeg, firstDeg, secondDeg, scale float64) conic {
	parallel := func(lat float64) float64 { return math.Cos(lat) / math.Sqrt(1-math.Pow(eccentricity*math.Sin(lat), 2)) }
	first, second := firstDeg*radians, secondDeg*radians
	c := conic{cone: math.Sin(first)}
	if first != second {
		c.cone = math.Log(parallel(first)/parallel(second)) / (isometric(second) - isometric(first))
	}
	c.equatorialM = scale * equatorM * parallel(first) / c.cone * math.Exp(c.cone*isometric(first))
	c.originM = c.radiusM(originLatDeg * radians)
	return c
}

func (c conic) radiusM(lat float64) float64 { return c.equatorialM * math.Exp(-c.cone*isometric(lat)) }

func (c conic) forward(lon, lat float64) plane.Point {
	sin, cos := math.Sincos(c.cone * lon)
	return plane.Point{X: c.radiusM(lat) * sin, Y: c.originM - c.radiusM(lat)*cos}
}

func (c conic) inverse(p plane.Point) (lon, lat float64) {
	x, y := p.X/c.equatorialM, (c.originM-p.Y)/c.equatorialM
	return math.Atan2(x, y) / c.cone, fromIsometric(-math.Log(math.Hypot(x, y)) / c.cone)
}

// webMercator is the projection of web maps, which takes the earth for a sphere.
type webMercator struct{}

func (webMercator) forward(lon, lat float64) plane.Point {
	return plane.Point{X: equatorM * lon, Y: equatorM * math.Asinh(math.Tan(lat))}
}

func (webMercator) inverse(p plane.Point) (lon, lat float64) {
	return p.X / equatorM, math.Atan(math.Sinh(p.Y / equatorM))
}
