package flow

import (
	"math"
	"slices"

	"github.com/gridwright/gridwright/core/internal/sparse"
)

// sweep solves for the change in angles after a block of outages, one in each
// lane. It passes over the subtrees that its watch list proves safe.
type sweep struct {
	lower        *sparse.Matrix
	inversePivot []float64
	watch        *watchList

	angles   []lanes // by slot; those of a subtree that was passed over are stale
	path     []int32 // the lost branches' ends and their ancestors: all that L⁻¹ can fill
	onPath   []bool
	suspects []int32 // the branches that an outage of the block might overload
}

func (s *sweep) reset(n *Network, watch *watchList) {
	s.lower, s.inversePivot, s.watch = &n.factors.Lower, n.factors.InversePivot, watch
	s.angles, s.onPath = zeroed(s.angles, int(n.ground)+1), zeroed(s.onPath, int(n.ground)+1)
	s.onPath[n.ground] = true // so that no path enters it
}

// run sweeps with flowMW on the lost arcs, and reports the lanes for which (5) could be used.
func (s *sweep) run(lost []arc, flowMW *lanes) (solved [width]bool) {
	s.inject(lost)
	across := s.forward()
	var scale lanes
	for lane, a := range lost {
		detour := 1 - a.mwPerRad*across[lane]
		if solved[lane] = a.mwPerRad != 0 && math.Abs(detour) >= leastDetour; solved[lane] {
			scale[lane] = flowMW[lane] / detour
		}
	}
	for _, j := range s.path {
		s.angles[j].multiply(&scale, s.inversePivot[j])
	}
	s.backward()
	return solved
}

// inject sends 1 MW across each lost arc.
func (s *sweep) inject(lost []arc) {
	s.path = s.path[:0]
	for lane, a := range lost {
		if a.conducts() {
			s.climb(a.from)
			s.climb(a.to)
			s.angles[a.from][lane], s.angles[a.to][lane] = 1, -1
		}
	}
	s.angles[len(s.inversePivot)] = lanes{}
	slices.Sort(s.path)
}

func (s *sweep) climb(j int32) {
	for !s.onPath[j] {
		s.onPath[j], s.angles[j], s.path = true, lanes{}, append(s.path, j)
		if first := s.lower.Start[j]; first < s.lower.Start[j+1] {
			j = s.lower.Row[first]
		}
	}
}

// forward applies L⁻¹, and returns aᵀB⁻¹a = Σ y²/d: the angle across each lost arc.
func (s *sweep) forward() (across lanes) {
	for _, j := range s.path {
		rows, values := s.lower.Column(j)
		across.addSquares(&s.angles[j], s.inversePivot[j])
		scatter(s.angles, &s.angles[j], rows, values)
	}
	return across
}

// backward applies L⁻ᵀ, and lists the suspects.
func (s *sweep) backward() {
	s.suspects = append(s.suspects[:0], s.watch.always...)
	angles, columns := s.angles, s.watch.columns
	for j := int32(len(s.inversePivot)) - 1; j >= 0; j-- {
		rows, values := s.lower.Column(j)
		at := &angles[j]
		switch c := &columns[j]; {
		case s.onPath[j]:
			s.onPath[j] = false
			gather(at, at, angles, rows, values)
		case c.worthTesting && s.isSafe(c, rows):
			j -= c.descendants
			continue
		default:
			gather(at, &noLanes, angles, rows, values)
		}
		for _, b := range s.watch.watchedAt(j) {
			if far := &angles[b.far]; at.distanceSquared(far) > b.roomSquared && at.anyFurther(far, b.roomSquared) {
				s.suspects = append(s.suspects, b.branch)
			}
		}
	}
}

// isSafe bounds the spread of a subtree's boundary, in all lanes at once, by the two greatest distances from its first slot.
func (s *sweep) isSafe(c *column, rows []int32) bool {
	centre, roomSquared := &s.angles[rows[0]], c.roomRad*c.roomRad
	var greatest, second float64
	if c.grounded {
		greatest = centre.distanceSquared(&noLanes)
	}
	for _, i := range rows[1:] {
		d := centre.distanceSquared(&s.angles[i])
		if d > roomSquared {
			return false
		}
		if d > greatest {
			greatest, d = d, greatest
		}
		if d > second {
			second = d
		}
	}
	return math.Sqrt(greatest)+math.Sqrt(second) <= c.roomRad
}
