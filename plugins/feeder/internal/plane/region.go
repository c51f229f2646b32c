package plane

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// Region is all that lies in some shapes or within a buffer of them. It answers for segments
// inside its window, exactly, whatever their length. One goroutine may use it at a time.
type Region struct {
	window Box
	buffer float64
	sides  []side
	// The window is cut into square buckets. near lists, by bucket, the sides whose buffer may reach it.
	bucket        float64
	columns, rows int
	near          [][]int32
	// bands lists, by row of buckets, the sides of polygons that pass it, however far to the left or right.
	bands [][]int32

	seen  []uint32 // by side: the last query that met it
	query uint32
	found []int32
	cuts  []float64
	parts []interval
}

// side is a piece of a line or a ring. That of a point has no length.
type side struct {
	a, b   Point
	ofRing bool
}

// interval is a part of a segment, in shares of its length.
type interval struct{ from, to float64 }

// NewRegion indexes the shapes.
func NewRegion(shapes []Shape, buffer float64, window Box) *Region {
	const bucketsAcross = 256
	r := &Region{window: window, buffer: buffer, bucket: max(window.Size().X, window.Size().Y, 1) / bucketsAcross}
	r.columns, r.rows = int(window.Size().X/r.bucket)+1, int(window.Size().Y/r.bucket)+1
	r.near, r.bands = make([][]int32, r.columns*r.rows), make([][]int32, r.rows)
	for _, s := range shapes {
		if vertices := s.Vertices(); len(vertices) == 0 || !BoxOf(vertices...).Grown(buffer).Meets(window) {
			continue
		}
		for _, p := range s.Points {
			r.add(side{p, p, false})
		}
		for k, line := range slices.Concat(s.Lines, s.Rings) {
			for i := 1; i < len(line); i++ {
				r.add(side{line[i-1], line[i], k >= len(s.Lines)})
			}
		}
	}
	r.seen = make([]uint32, len(r.sides))
	return r
}

func (r *Region) add(s side) {
	id, box := int32(len(r.sides)), BoxOf(s.a, s.b)
	r.sides = append(r.sides, s)
	if box.Grown(r.buffer).Meets(r.window) {
		r.eachBucket(s.a, s.b, r.buffer, func(bucket int) { r.near[bucket] = append(r.near[bucket], id) })
	}
	if s.ofRing && box.Max.Y >= r.window.Min.Y && box.Min.Y <= r.window.Max.Y {
		for row := r.row(box.Min.Y); row <= r.row(box.Max.Y); row++ {
			r.bands[row] = append(r.bands[row], id)
		}
	}
}

func (r *Region) row(y float64) int { return min(max(int((y-r.window.Min.Y)/r.bucket), 0), r.rows-1) }

func (r *Region) column(x float64) int {
	return min(max(int((x-r.window.Min.X)/r.bucket), 0), r.columns-1)
}

// eachBucket visits at least the buckets within a margin of a segment.
func (r *Region) eachBucket(a, b Point, margin float64, visit func(int)) {
	if a.Y > b.Y {
		a, b = b, a
	}
	margin += r.bucket * 1e-6
	for row, last := r.row(a.Y-margin), r.row(b.Y+margin); row <= last; row++ {
		left, right := a.X, b.X
		if bottom := r.window.Min.Y + float64(row)*r.bucket; b.Y > a.Y {
			left = a.Toward(b, max(0, (bottom-margin-a.Y)/(b.Y-a.Y))).X
			right = a.Toward(b, min(1, (bottom+r.bucket+margin-a.Y)/(b.Y-a.Y))).X
		}
		for column, end := r.column(min(left, right)-margin), r.column(max(left, right)+margin); column <= end; column++ {
			visit(row*r.columns + column)
		}
	}
}

// gather lists the sides that may matter to a segment, until the next query.
func (r *Region) gather(a, b Point) []int32 {
	r.query, r.found = r.query+1, r.found[:0]
	r.eachBucket(a, b, 0, func(bucket int) {
		for _, id := range r.near[bucket] {
			if r.seen[id] != r.query {
				r.seen[id], r.found = r.query, append(r.found, id)
			}
		}
	})
	return r.found
}

// inside goes by the winding number, so polygons may overlap.
func (r *Region) inside(p Point) bool {
	winding := 0
	for _, id := range r.bands[r.row(p.Y)] {
		if s := &r.sides[id]; (s.a.Y <= p.Y) != (s.b.Y <= p.Y) {
			switch turn := s.b.Minus(s.a).cross(p.Minus(s.a)); {
			case turn > 0 && s.b.Y > s.a.Y:
				winding++
			case turn < 0 && s.b.Y < s.a.Y:
				winding--
			}
		}
	}
	return winding != 0
}

// Touches reports whether any point of the segment from a to b is in the region. The ends may be equal.
func (r *Region) Touches(a, b Point) bool { return r.nearSide(a, b) || r.inside(a) }

func (r *Region) nearSide(a, b Point) bool {
	for _, id := range r.gather(a, b) {
		s := r.sides[id]
		if _, crosses := s.crossing(a, b); crosses || min(
			a.Distance(a.Nearest(s.a, s.b)), b.Distance(b.Nearest(s.a, s.b)), s.a.Distance(s.a.Nearest(a, b)), s.b.Distance(s.b.Nearest(a, b))) <= r.buffer {
			return true
		}
	}
	return false
}

// Crossings counts the lines and outlines that the segment from a to b crosses. A path that has a vertex on one counts it once.
func (r *Region) Crossings(a, b Point) (count int) {
	for _, id := range r.gather(a, b) {
		if _, crosses := r.sides[id].crossing(a, b); crosses {
			count++
		}
	}
	return count
}

// Encloses reports whether the segment from a to b lies in a polygon, and nowhere within the buffer of a side.
func (r *Region) Encloses(a, b Point) bool { return r.inside(a) && !r.nearSide(a, b) }

// Parts gives the start and end of each part of the segment from a to b that lies in the region, as shares from 0 to 1. They do not overlap.
func (r *Region) Parts(a, b Point) iter.Seq2[float64, float64] {
	r.findParts(a, b)
	return func(yield func(from, to float64) bool) {
		end := 0.0
		for _, part := range r.parts {
			if part.to > end && !yield(max(part.from, end), part.to) {
				return
			}
			end = max(end, part.to)
		}
	}
}

func (r *Region) findParts(a, b Point) {
	r.cuts, r.parts = append(r.cuts[:0], 0, 1), r.parts[:0]
	for _, id := range r.gather(a, b) {
		s := r.sides[id]
		if part := s.within(a, b, r.buffer); part.from < part.to {
			r.parts = append(r.parts, part)
		}
		if t, crosses := s.crossing(a, b); crosses && s.ofRing {
			r.cuts = append(r.cuts, t)
		}
	}
	slices.Sort(r.cuts)
	for i, to := range r.cuts[1:] {
		if from := r.cuts[i]; r.inside(a.Toward(b, (from+to)/2)) {
			r.parts = append(r.parts, interval{from, to})
		}
	}
	slices.SortFunc(r.parts, func(p, q interval) int { return cmp.Compare(p.from, q.from) })
}

// crossing is where the side cuts the segment from a to b, as a share of that. Ties are
// broken as if the segment lay a hair to the east and far less than that to the north.
func (s side) crossing(a, b Point) (t float64, crosses bool) {
	along, path := s.b.Minus(s.a), b.Minus(a)
	isLeft := func(turn float64, direction Point, shift float64) bool {
		return cmp.Or(turn, -shift*direction.Y, shift*direction.X) > 0
	}
	from, to := along.cross(a.Minus(s.a)), along.cross(b.Minus(s.a))
	if isLeft(from, along, 1) == isLeft(to, along, 1) || isLeft(path.cross(s.a.Minus(a)), path, -1) == isLeft(path.cross(s.b.Minus(a)), path, -1) {
		return 0, false
	}
	return from / (from - to), true
}

// within is the part of the segment from a to b that is within a radius of the side: in a disc at one end, or the strip between.
func (s side) within(a, b Point, radius float64) interval {
	path, all := b.Minus(a), interval{math.Inf(1), math.Inf(-1)}
	if radius == 0 || a == b {
		return all
	}
	for _, centre := range [2]Point{s.a, s.b} {
		square, away := path.dot(path), path.cross(centre.Minus(a))
		if room := radius*radius*square - away*away; room > 0 {
			middle, half := path.dot(centre.Minus(a))/square, math.Sqrt(room)/square
			all = interval{min(all.from, middle-half), max(all.to, middle+half)}
		}
	}
	if along := s.b.Minus(s.a); s.a != s.b {
		width := radius * s.a.Distance(s.b)
		strip := interval{0, 1}.where(along.dot(a.Minus(s.a)), along.dot(path), 0, along.dot(along)).where(along.cross(a.Minus(s.a)), along.cross(path), -width, width)
		if strip.from < strip.to {
			all = interval{min(all.from, strip.from), max(all.to, strip.to)}
		}
	}
	return interval{max(all.from, 0), min(all.to, 1)}
}

// where narrows an interval to the t for which low ≤ start + slope × t ≤ high.
func (i interval) where(start, slope, low, high float64) interval {
	switch {
	case slope != 0:
		one, other := (low-start)/slope, (high-start)/slope
		return interval{max(i.from, min(one, other)), min(i.to, max(one, other))}
	case start < low || start > high:
		return interval{}
	}
	return i
}
