package gis

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// The types of shapes. With heights they are 10 more, and with measures 20.
const (
	shapeNull, shapePoint, shapeLine, shapePolygon, shapePoints = 0, 1, 3, 5, 8
	shapeLastWithMeasures                                       = 28
)

func readShapefile(path string) (Layer, error) {
	const fileCode, headerBytes = 9994, 100
	data, err := formats.ReadBytes(path)
	if err != nil {
		return Layer{}, err
	}
	c := &cursor{data: data, order: binary.BigEndian}
	if c.int(4) != fileCode {
		return Layer{}, errors.New("is not a shapefile; export it again")
	}
	c.at = 24
	end := 2 * c.int(4)
	var shapes []plane.Shape
	for c.at = headerBytes; c.at < end && c.err == nil; {
		c.take(4)
		shape, err := decodeShape(&cursor{data: c.take(2 * c.int(4)), order: binary.LittleEndian})
		if err != nil {
			return Layer{}, fmt.Errorf("feature %d %w", len(shapes)+1, err)
		}
		shapes = append(shapes, shape)
	}
	table, err := readBeside(path, ".dbf")
	if err != nil {
		return Layer{}, err
	}
	records, err := decodeDBF(table)
	if err != nil || c.err != nil || len(records) != len(shapes) {
		return Layer{}, fmt.Errorf("it or its .dbf file %w", errDamaged)
	}
	layer := Layer{Reference: projectionBeside(path)}
	for i, attributes := range records {
		if attributes != nil {
			layer.Features = append(layer.Features, Feature{Shape: shapes[i], Attributes: attributes})
		}
	}
	return layer, nil
}

func decodeShape(c *cursor) (s plane.Shape, err error) {
	const boxBytes = 32
	kind := c.int(4)
	if kind <= shapeLastWithMeasures {
		kind %= 10
	}
	switch kind {
	case shapeNull:
	case shapePoint:
		s.Points = c.points(1, 0)
	case shapePoints:
		c.take(boxBytes)
		s.Points = c.points(c.int(4), 0)
	case shapeLine, shapePolygon:
		c.take(boxBytes)
		parts, total := c.int(4), c.int(4)
		starts := &cursor{data: c.take(4 * parts), order: c.order}
		var lines [][]plane.Point
		for part, start := 1, starts.int(4); part <= parts && c.err == nil; part++ {
			end := total
			if part < parts {
				end = starts.int(4)
			}
			lines, start = append(lines, c.points(end-start, 0)), end
		}
		if kind == shapeLine {
			s.Lines = lines
		} else {
			addRings(&s, lines)
		}
	default:
		return s, fmt.Errorf("has a shape of type %d; convert it to points, lines or polygons", kind)
	}
	return s, c.err
}

// addRings takes for holes the rings that run against the polygon as a whole. They should run anticlockwise, but not every writer agrees.
func addRings(s *plane.Shape, rings [][]plane.Point) {
	total := 0.0
	for _, ring := range rings {
		total += plane.Area(ring)
	}
	for _, ring := range rings {
		s.AddRing(ring, plane.Area(ring)*total < 0)
	}
}

// decodeDBF gives nil for a record that is deleted.
func decodeDBF(data []byte) (records []map[string]string, err error) {
	const descriptorBytes, endOfFields = 32, 0x0d
	type field struct {
		name  string
		bytes int
	}
	c := &cursor{data: data, at: 4, order: binary.LittleEndian}
	count, headerBytes, recordBytes := c.int(4), c.int(2), c.int(2)
	var fields []field
	for c.at = descriptorBytes; c.at < headerBytes-descriptorBytes; {
		descriptor := c.take(descriptorBytes)
		if descriptor == nil || descriptor[0] == endOfFields {
			break
		}
		name, _, _ := bytes.Cut(descriptor[:11], []byte{0})
		fields = append(fields, field{strings.ToLower(dbfText(name)), int(descriptor[16])})
	}
	for c.at = headerBytes; len(records) < count && c.err == nil; {
		record := &cursor{data: c.take(recordBytes)}
		deleted, attributes := record.int(1) == '*', map[string]string{}
		for _, f := range fields {
			if text := dbfText(record.take(f.bytes)); strings.Trim(text, "*") != "" { // stars are a null number
				attributes[f.name] = text
			} else {
				attributes[f.name] = ""
			}
		}
		if deleted {
			attributes = nil
		}
		records, c.err = append(records, attributes), record.err
	}
	return records, c.err
}

func dbfText(raw []byte) string {
	if !utf8.Valid(raw) {
		raw, _ = charmap.Windows1252.NewDecoder().Bytes(raw) // every byte has a meaning
	}
	return strings.Trim(string(raw), " \x00")
}
