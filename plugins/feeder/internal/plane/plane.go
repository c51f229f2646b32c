// Package plane is the geometry of a flat map.
package plane

import (
	"math"
	"slices"
)

// Point is a place, or the step between two.
type Point struct{ X, Y float64 }

// Minus is the step from q to p.
func (p Point) Minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Toward is the point at the share t of the way from p to q.
func (p Point) Toward(q Point, t float64) Point { return Point{p.X + t*(q.X-p.X), p.Y + t*(q.Y-p.Y)} }

// Distance is that from p to q.
func (p Point) Distance(q Point) float64 { d := p.Minus(q); return math.Sqrt(d.dot(d)) }

func (p Point) dot(q Point) float64   { return p.X*q.X + p.Y*q.Y }
func (p Point) cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Nearest is the point of the segment from a to b that is nearest to p.
func (p Point) Nearest(a, b Point) Point {
	if d := b.Minus(a); a != b {
		return a.Toward(b, min(1, max(0, p.Minus(a).dot(d)/d.dot(d))))
	}
	return a
}

// Box is a rectangle along the axes.
type Box struct{ Min, Max Point }

// BoxOf is the least box that holds the points, of which there is at least one.
func BoxOf(points ...Point) Box {
	b := Box{points[0], points[0]}
	for _, p := range points[1:] {
		b = Box{Point{min(b.Min.X, p.X), min(b.Min.Y, p.Y)}, Point{max(b.Max.X, p.X), max(b.Max.Y, p.Y)}}
	}
	return b
}

// Grown is the box with a margin on each side.
func (b Box) Grown(margin float64) Box {
	return Box{Point{b.Min.X - margin, b.Min.Y - margin}, Point{b.Max.X + margin, b.Max.Y + margin}}
}

// Meets reports whether two boxes share a point.
func (b Box) Meets(c Box) bool {
	return b.Min.X <= c.Max.X && c.Min.X <= b.Max.X && b.Min.Y <= c.Max.Y && c.Min.Y <= b.Max.Y
}

// Within is the part of the box that lies in another, which it meets.
func (b Box) Within(c Box) Box {
	return Box{Point{max(b.Min.X, c.Min.X), max(b.Min.Y, c.Min.Y)}, Point{min(b.Max.X, c.Max.X), min(b.Max.Y, c.Max.Y)}}
}

// Clip gives the part of the segment from p to q that lies in the box, if there is one.
func (b Box) Clip(p, q Point) (from, to Point, ok bool) {
	part := interval{0, 1}.where(p.X, q.X-p.X, b.Min.X, b.Max.X).where(p.Y, q.Y-p.Y, b.Min.Y, b.Max.Y)
	return p.Toward(q, part.from), p.Toward(q, part.to), part.from < part.to
}

// Size is the width and the height.
func (b Box) Size() Point { return b.Max.Minus(b.Min) }

// Shape is any mix of points, lines and polygons.
type Shape struct {
	Points []Point
	Lines  [][]Point
	// Rings bound the polygons. Each ends where it starts, and has the inside on its left.
	Rings [][]Point
}

// AddRing adds the outline of a polygon, or of a hole in one, whichever way it runs.
func (s *Shape) AddRing(ring []Point, hole bool) {
	if len(ring) < 3 {
		return
	}
	if ring[0] != ring[len(ring)-1] {
		ring = append(ring, ring[0])
	}
	if (Area(ring) < 0) != hole {
		slices.Reverse(ring)
	}
	s.Rings = append(s.Rings, ring)
}

// Vertices lists every point that the shape is drawn with.
func (s Shape) Vertices() []Point {
	return slices.Concat(s.Points, slices.Concat(s.Lines...), slices.Concat(s.Rings...))
}

// Area is that of a ring, and negative if it runs clockwise.
func Area(ring []Point) (area float64) {
	for i := 2; i < len(ring); i++ {
		area += ring[i-1].Minus(ring[0]).cross(ring[i].Minus(ring[0])) / 2
	}
	return area
}

// Centroid is the centre of gravity of the shape's polygons, of which there is at least one.
func (s Shape) Centroid() Point {
	origin := s.Rings[0][0]
	var sum Point
	var weight float64
	for _, ring := range s.Rings {
		for i := 1; i < len(ring); i++ {
			a, b := ring[i-1].Minus(origin), ring[i].Minus(origin)
			sum, weight = Point{sum.X + (a.X+b.X)*a.cross(b), sum.Y + (a.Y+b.Y)*a.cross(b)}, weight+3*a.cross(b)
		}
	}
	if weight == 0 {
		return origin
	}
	return Point{origin.X + sum.X/weight, origin.Y + sum.Y/weight}
}
