package gis

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

var errDamaged = errors.New("is damaged or cut short; export it again")

// cursor reads binary data. Past the end it gives zeros and remembers, so that a reader checks once.
type cursor struct {
	data  []byte
	at    int
	order binary.ByteOrder
	err   error
}

// take gives nil past the end.
func (c *cursor) take(n int) []byte {
	if n < 0 || c.at < 0 || n > len(c.data)-c.at {
		c.err = errDamaged
	}
	if c.err != nil {
		return nil
	}
	c.at += n
	return c.data[c.at-n : c.at]
}

// unsigned reads a whole number of 1, 2, 4 or 8 bytes.
func (c *cursor) unsigned(size int) uint64 {
	switch b := c.take(size); len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(c.order.Uint16(b))
	case 4:
		return uint64(c.order.Uint32(b))
	case 8:
		return c.order.Uint64(b)
	}
	return 0
}

func (c *cursor) int(size int) int { return int(c.unsigned(size)) }

func (c *cursor) float() float64 { return math.Float64frombits(c.unsigned(8)) }

// points reads pairs of coordinates, each followed by so many others.
func (c *cursor) points(count, others int) (points []plane.Point) {
	for i := 0; i < count && c.err == nil; i++ {
		points = append(points, plane.Point{X: c.float(), Y: c.float()})
		c.take(8 * others)
	}
	return points
}
