package output

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"github.com/gridwright/gridwright/core/method"
)

// geoJSON has a feature on each line, with the columns of table segments in their order.
func (v *view) geoJSON(segments method.Table) []byte {
	text := []byte(`{"type": "FeatureCollection", "name": "route", "features": [`)
	for k, row := range segments.Rows {
		text = append(append(text, separator(k)...), "\n"+`{"type": "Feature", "properties": {`...)
		for j, cell := range row {
			text = fmt.Appendf(text, "%s%q:%s", separator(j), segments.Columns[j].Name, jsonCell(cell))
		}
		b := v.a.Network[v.Substations+k]
		from, to := v.Site.Frame.ToDegrees(v.At[v.a.Network[b.Up].Node]), v.Site.Frame.ToDegrees(v.At[b.Node])
		text = fmt.Appendf(text, `}, "geometry": {"type": "LineString", "coordinates": [[%.10f, %.10f], [%.10f, %.10f]]}}`, from.X, from.Y, to.X, to.Y)
	}
	return append(text, "\n]}\n"...)
}

func separator(i int) string {
	if i == 0 {
		return ""
	}
	return ","
}

// jsonCell gives every number a decimal point, since a GIS takes a column of whole numbers for integers.
func jsonCell(cell any) string {
	if number, ok := cell.(float64); ok && (math.IsNaN(number) || math.IsInf(number, 0)) {
		return "null"
	} else if ok {
		return strconv.FormatFloat(number, 'f', 6, 64)
	}
	text, _ := json.Marshal(cell) // text and booleans cannot fail
	return string(text)
}
