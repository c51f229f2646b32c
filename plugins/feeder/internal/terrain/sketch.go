package terrain

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
	"github.com/gridwright/gridwright/plugins/feeder/internal/site"
)

// sameM is the distance within which two points are one.
const sameM = 0.01

// sketch makes a network of lines as people draw them. Lines meet where they share a vertex. Parts that
// are still apart are then tied where the end of a line, a load or a substation comes near a line.
type sketch struct {
	points  []plane.Point
	strokes []stroke
	// The first points are the substations, which count as connected.
	substations int
	parts       paths.Sets
	index       map[[2]int][]int32
	// loops are the lines that close one.
	loops []*site.Line
}

type stroke struct {
	u, v     int32
	line     *site.Line
	existing bool
}

func squareOf(p plane.Point) [2]int {
	return [2]int{int(math.Floor(p.X / sameM)), int(math.Floor(p.Y / sameM))}
}

func (s *sketch) find(p plane.Point) (int32, bool) {
	square := squareOf(p)
	for k := range 9 {
		for _, v := range s.index[[2]int{square[0] + k%3 - 1, square[1] + k/3 - 1}] {
			if s.points[v].Distance(p) <= sameM {
				return v, true
			}
		}
	}
	return 0, false
}

// point gives the one that is at p, or a new one.
func (s *sketch) point(p plane.Point) int32 {
	v, found := s.find(p)
	if !found {
		v = int32(len(s.points))
		s.points, s.parts, s.index[squareOf(p)] = append(s.points, p), append(s.parts, v), append(s.index[squareOf(p)], v)
	}
	return v
}

// draw adds lines, and ties them to each other and to the given points.
func (s *sketch) draw(lines []site.Line, existing bool, snapM float64, places []int32) {
	var ends []int32
	for v := range int32(s.substations) {
		ends = append(ends, v)
	}
	for i, line := range lines {
		u := s.point(line.Points[0])
		ends = append(ends, u)
		for _, p := range line.Points[1:] {
			v := s.point(p)
			if s.parts.Join(u, v) {
				s.strokes = append(s.strokes, stroke{u, v, &lines[i], existing})
			} else if u != v {
				s.loops = append(s.loops, &lines[i])
			}
			u = v
		}
		ends = append(ends, u)
	}
	ends = append(ends, places...)
	for _, reachM := range []float64{sameM, snapM} {
		if !slices.ContainsFunc(ends, func(v int32) bool { return !s.supplied(v) }) {
			break
		}
		for _, v := range ends {
			for tied := true; tied; {
				tied = s.tie(v, reachM, existing)
			}
		}
	}
}

func (s *sketch) supplied(v int32) bool { return s.parts.Find(v) == s.parts.Find(0) }

// tie joins a point to the nearest stroke of another part, if one is in reach.
func (s *sketch) tie(v int32, reachM float64, existing bool) bool {
	p, nearest := s.points[v], -1
	for i, k := range s.strokes {
		if s.parts.Find(k.u) == s.parts.Find(v) {
			continue
		}
		if distanceM := p.Distance(p.Nearest(s.points[k.u], s.points[k.v])); distanceM <= reachM {
			nearest, reachM = i, distanceM
		}
	}
	if nearest < 0 {
		return false
	}
	k := s.strokes[nearest]
	foot := s.point(p.Nearest(s.points[k.u], s.points[k.v]))
	if foot != k.u && foot != k.v {
		if !s.parts.Join(k.u, foot) {
			return false // a part that overlaps itself
		}
		s.split(nearest, foot)
	}
	if s.parts.Join(foot, v) {
		if k.existing != existing {
			k.line = &site.Line{Load: site.Load{Place: k.line.Place}, Conductor: site.None}
		}
		s.strokes = append(s.strokes, stroke{foot, v, k.line, existing})
	}
	return true
}

// findRings adds to the loops each drawn line whose loose end lies on another line of its own part, where it would be joined in the field.
func (s *sketch) findRings(places []int32) {
	degree := make([]int, len(s.points))
	for _, k := range s.strokes {
		degree[k.u]++
		degree[k.v]++
	}
	for _, k := range s.strokes {
		for _, end := range [2]int32{k.u, k.v} {
			if k.existing || degree[end] > 1 || int(end) < s.substations || slices.Contains(places, end) {
				continue
			}
			if p := s.points[end]; slices.ContainsFunc(s.strokes, func(other stroke) bool {
				return other.u != k.u && other.u != k.v && other.v != k.u && other.v != k.v && p.Distance(p.Nearest(s.points[other.u], s.points[other.v])) <= sameM
			}) {
				s.loops = append(s.loops, k.line)
			}
		}
	}
}

// split ends a stroke at a point, and adds the rest of it as the last stroke.
func (s *sketch) split(i int, at int32) {
	rest := s.strokes[i]
	rest.u, s.strokes[i].v = at, at
	s.strokes = append(s.strokes, rest)
}

// addTaps cuts the existing lines into pieces, at whose ends a new line may start.
func (s *sketch) addTaps(pieceM float64) {
	for i, k := range s.strokes {
		a, b := s.points[k.u], s.points[k.v]
		for j, pieces := 1.0, math.Ceil(a.Distance(b)/pieceM-1e-6); j < pieces && k.existing; j++ {
			if tap := s.point(a.Toward(b, j/pieces)); s.parts.Join(k.u, tap) {
				s.split(i, tap)
				i = len(s.strokes) - 1
			}
		}
	}
}
