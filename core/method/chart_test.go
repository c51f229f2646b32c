package method_test

import (
	"math"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/method"
)

func TestAChartMustFitItsTable(t *testing.T) {
	table := method.NewTable("t", method.Text("id"), method.Number("mw", "MW"), method.Boolean("on"))
	mw := []string{"mw"}
	for _, tc := range []struct {
		chart method.Chart
		want  string
	}{
		{method.Chart{Kind: method.ChartBars, X: "id", Y: mw}, ""},
		{method.Chart{Kind: method.ChartHeatMap, X: "mw", Y: []string{"id"}, Value: "on"}, ""},
		{method.Chart{Kind: "pie"}, "not a kind"},
		{method.Chart{Kind: method.ChartNetwork}, "lacks"},
		{method.Chart{Kind: method.ChartHistogram, X: "id"}, "id must hold numbers"},
		{method.Chart{Kind: method.ChartLines, X: "id", Y: mw, Where: map[string]string{"year": "1"}}, "no column year"},
		{method.Chart{Kind: method.ChartLines, X: "id", Y: mw, YMarks: []method.Mark{{Value: math.Inf(1)}}}, "finite"},
		{method.Chart{Kind: method.ChartRoute, X: "mw", Y: mw, Path: "id", Raster: &method.Raster{East: 1, North: 1, Width: 2, Values: []float64{1}}}, "whole rows"},
	} {
		tc.chart.Title = "A picture"
		if err := tc.chart.Validate(table); (err == nil) != (tc.want == "") || err != nil && !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%+v: got %v, want %q", tc.chart, err, tc.want)
		}
	}
}

func TestAFileStaysInItsFolderAndTakesNoOthersName(t *testing.T) {
	for name, isSafe := range map[string]bool{
		"route.geojson": true, "../route.geojson": false, "a/b.txt": false, ".hidden": false, "route": false,
		"builds.csv": false, "result.json": false, "report.html": false, "Result.json": false,
	} {
		if err := (method.File{Name: name}).Validate(); (err == nil) != isSafe {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
