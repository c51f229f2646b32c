package numerics

import "math"

const earthRadiusKM = 6371.0088 // the mean radius; a sphere is within 0.6% of the ellipsoid

// place is a unit vector from the centre of the earth.
type place [3]float64

func placeAt(lonDeg, latDeg float64) place {
	sinLon, cosLon := math.Sincos(lonDeg * math.Pi / 180)
	sinLat, cosLat := math.Sincos(latDeg * math.Pi / 180)
	return place{cosLat * cosLon, cosLat * sinLon, sinLat}
}

func (a place) dot(b place) float64 { return dot(a[:], b[:]) }
func (a place) length() float64     { return math.Sqrt(a.dot(a)) }

func (a place) cross(b place) place {
	return place{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// distanceKM is the length of the great-circle arc.
func distanceKM(a, b place) float64 {
	return earthRadiusKM * math.Atan2(a.cross(b).length(), a.dot(b))
}

// distanceToLineKM is the distance from p to the nearest point of the arc between from and to.
func distanceToLineKM(p, from, to place) float64 {
	const samePlaceRad = 1e-12
	axis := from.cross(to)
	if axis.length() > samePlaceRad && from.cross(p).dot(axis) > 0 && p.cross(to).dot(axis) > 0 {
		return earthRadiusKM * math.Atan2(math.Abs(p.dot(axis)), p.cross(axis).length())
	}
	return min(distanceKM(p, from), distanceKM(p, to))
}
