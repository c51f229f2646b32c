package gis

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// ReadRows reads a CSV file as features with no shape, and gives its columns in lower case.
func ReadRows(path string) (rows []Feature, columns []string, err error) {
	table, err := formats.ReadTable(path)
	for _, column := range table.Columns {
		columns = append(columns, strings.ToLower(column))
	}
	for _, row := range table.Rows {
		f := Feature{Attributes: map[string]string{}, Line: row.Source.Line}
		for i, column := range columns {
			f.Attributes[column] = row.Cells[i]
		}
		rows = append(rows, f)
	}
	return rows, columns, err
}

// axes are the names of a CSV file's coordinates. The last two pairs are not degrees.
var axes = [][2]string{{"lon", "lat"}, {"longitude", "latitude"}, {"lng", "lat"}, {"long", "lat"}, {"x", "y"}, {"easting", "northing"}}

func readCSV(path string) (Layer, error) {
	rows, columns, err := ReadRows(path)
	if err != nil {
		return Layer{}, err
	}
	pair := slices.IndexFunc(axes, func(a [2]string) bool { return slices.Contains(columns, a[0]) && slices.Contains(columns, a[1]) })
	if pair < 0 {
		return Layer{}, grid.Faults{{Source: grid.Source{File: path}, Problem: "has no coordinates", Remedy: "give the columns lon and lat, or x and y"}}
	}
	layer := Layer{Reference: Reference{System: crs.Degrees}, Features: rows}
	if pair >= len(axes)-2 {
		layer.Reference = projectionBeside(path)
	}
	var faults grid.Faults
	for i, row := range rows {
		var at [2]float64
		for k, column := range axes[pair] {
			if at[k], err = strconv.ParseFloat(row.Attributes[column], 64); err != nil || !(math.Abs(at[k]) < math.MaxFloat64) {
				faults = append(faults, grid.Fault{
					Source: grid.Source{File: path, Line: row.Line}, Column: column, Value: row.Attributes[column],
					Problem: "is not a coordinate", Remedy: "give a decimal number",
				})
			}
		}
		rows[i].Points = []plane.Point{{X: at[0], Y: at[1]}}
	}
	return layer, faults.Err()
}
