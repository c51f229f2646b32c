package gis

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// decodeASCII reads Esri's grid: pairs of a name and a number, and then the rows from north to south.
func (r *Raster) decodeASCII(data []byte) error {
	words := bufio.NewScanner(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff"))))
	words.Split(bufio.ScanWords)
	number := func() (float64, error) { return strconv.ParseFloat(strings.Replace(words.Text(), ",", ".", 1), 64) }
	header := map[string]float64{"nodata_value": -9999}
	more := words.Scan()
	for ; more; more = words.Scan() {
		if _, err := number(); err == nil {
			break
		}
		name := strings.ToLower(words.Text())
		words.Scan()
		value, err := number()
		if err != nil {
			return fmt.Errorf("is not an ASCII grid: %.20q is not followed by a number; export it again", name)
		}
		header[name] = value
	}
	r.Columns, r.Rows = int(header["ncols"]), int(header["nrows"])
	r.Step = plane.Point{X: cmp.Or(header["dx"], header["cellsize"]), Y: -cmp.Or(header["dy"], header["cellsize"])}
	edge := func(axis string, cell float64) float64 {
		if centre, ok := header[axis+"llcenter"]; ok {
			return centre - cell/2
		}
		return header[axis+"llcorner"]
	}
	r.Corner = plane.Point{X: edge("x", r.Step.X), Y: edge("y", -r.Step.Y) - float64(r.Rows)*r.Step.Y}
	if err := r.allocate(); err != nil {
		return err
	}
	count := 0
	for ; more; more, count = words.Scan(), count+1 {
		height, err := number()
		if err != nil {
			return fmt.Errorf("row %d, column %d: %.20q is not a height; export the grid again", count/r.Columns+1, count%r.Columns+1, words.Text())
		}
		if count < len(r.Values) {
			r.Values[count] = unlessMissing(height, header["nodata_value"])
		}
	}
	if count != len(r.Values) {
		return fmt.Errorf("has %d heights for %d by %d cells; export it again", count, r.Columns, r.Rows)
	}
	return nil
}

// unlessMissing also takes for no data what is no height on earth, as files often have a marker that they do not declare.
func unlessMissing(height, noData float64) float32 {
	const lowestM, highestM = -1000, 9000
	if float32(height) == float32(noData) || height < lowestM || height > highestM {
		return float32(math.NaN())
	}
	return float32(height)
}
