package psse

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
)

func byPosition(a, b rawfile.Point) int { return cmp.Compare(a.At, b.At) }

func (r *reader) readCorrections() {
	r.tables = map[int][]rawfile.Point{}
	for _, rec := range r.raw.Records(rawfile.Correction) {
		points, ok := r.raw.Points(rec)
		if !ok {
			r.fault(rec, "I", "is followed by something other than numbers", "correct the table's points")
		}
		slices.SortStableFunc(points, byPosition)
		r.tables[r.code(rec, "I", math.MaxInt32)] = points
	}
}

// correction is the factor on a winding's impedance at its stored angle or ratio.
func (r *reader) correction(rec record, winding int) complex128 {
	n := strconv.Itoa(winding)
	table := r.code(rec, "TAB"+n, math.MaxInt32)
	points := r.tables[table]
	if table == 0 {
		return 1
	}
	if len(points) == 0 {
		r.warn(rec, "a winding names an impedance correction table that the file lacks, and is not corrected")
		return 1
	}
	// Controls 3 and 5 move the angle. A table that reaches beyond any ratio is one of angles too.
	control := math.Abs(r.number(rec, "COD"+n))
	if control == 3 || control == 5 || points[0].At <= 0 || points[len(points)-1].At > 2 {
		return interpolate(points, r.number(rec, "ANG"+n))
	}
	return interpolate(points, r.ratio(rec, winding))
}

// interpolate is linear between the points, and constant beyond them.
func interpolate(points []rawfile.Point, at float64) complex128 {
	switch i, _ := slices.BinarySearchFunc(points, rawfile.Point{At: at}, byPosition); i {
	case 0:
		return points[0].Factor
	case len(points):
		return points[i-1].Factor
	default:
		low, high := points[i-1], points[i]
		return low.Factor + scaled(high.Factor-low.Factor, (at-low.At)/(high.At-low.At))
	}
}
