package mfile

import (
	"math"
	"strconv"
)

// AppendNumber appends the shortest digits that read back as the number.
func AppendNumber(text []byte, number float64) []byte {
	size := math.Abs(number)
	switch millionths := math.Round(size * 1e6); {
	case size < 1e15 && number == math.Trunc(number):
		return strconv.AppendInt(text, int64(number), 10)
	case size < 1e9 && millionths/1e6 == size: // as most data are, and several times faster than AppendFloat
		if number < 0 {
			text = append(text, '-')
		}
		return appendMillionths(text, uint64(millionths))
	case math.IsInf(number, 1):
		return append(text, "inf"...)
	case math.IsInf(number, -1):
		return append(text, "-inf"...)
	}
	return strconv.AppendFloat(text, number, 'g', -1, 64)
}

func appendMillionths(text []byte, millionths uint64) []byte {
	text = append(strconv.AppendUint(text, millionths/1e6, 10), '.')
	for rest := millionths % 1e6; rest > 0; rest = rest % 1e5 * 10 {
		text = append(text, byte('0'+rest/1e5))
	}
	return text
}
