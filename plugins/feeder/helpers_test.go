package feeder

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

// files are those of a case by name. In a CSV file, a space ends a row.
type files map[string]string

// flat has a substation of 10 kV at the origin, and one conductor.
func flat(changes files) files {
	all := files{
		"substations.csv": "id,x,y,kv S,0,0,10",
		"conductors.csv":  "id,r_ohm_per_km,x_ohm_per_km,rating_a,cost_per_km wire,0.5,0.4,200,1000",
	}
	maps.Copy(all, changes)
	if all["layers.csv"] == "" {
		all["layers.csv"] = "file,role,crs"
		for _, name := range slices.Sorted(maps.Keys(all)) {
			if role, _, _ := strings.Cut(name, "."); slices.Contains([]string{"substations", "loads", "depots", "existing", "elevation", "obstacles", "costs"}, role) {
				all["layers.csv"] += fmt.Sprintf(" %s,%s,local", name, role)
			}
		}
	}
	return all
}

func (f files) write(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range f {
		if filepath.Ext(name) == ".csv" {
			text = strings.ReplaceAll(text, " ", "\n")
		}
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func feature(properties, kind, coordinates string) string {
	return fmt.Sprintf(`{"type":"Feature","properties":{%s},"geometry":{"type":%q,"coordinates":%s}}`, properties, kind, coordinates)
}

func layer(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + "]}"
}

func rectangle(properties string, west, south, east, north float64) string {
	return feature(properties, "Polygon", fmt.Sprintf("[[[%[1]g,%[2]g],[%[3]g,%[2]g],[%[3]g,%[4]g],[%[1]g,%[4]g]]]", west, south, east, north))
}

func (s with) and(more with) with {
	all := maps.Clone(s)
	maps.Copy(all, more)
	return all
}

// with is the options of a solve.
type with option.Values

func try(t *testing.T, path string, values with) (method.Result, error) {
	t.Helper()
	o, err := option.Decode[options](option.Values(values))
	if err != nil {
		t.Fatal(err)
	}
	return solve(t.Context(), method.Request[options]{Path: path, Options: o}, method.ProgressFunc(func(method.Step) {}))
}

func run(t *testing.T, path string, values with) method.Result {
	t.Helper()
	r, err := try(t, path, values)
	if err != nil {
		t.Fatal(err)
	}
	for _, table := range r.Tables {
		if err := table.Validate(); err != nil {
			t.Fatal(err)
		}
	}
	for _, chart := range r.Charts {
		if err := chart.Validate(tableOf(r, chart.Table)); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

func tableOf(r method.Result, name string) method.Table {
	return r.Tables[slices.IndexFunc(r.Tables, func(t method.Table) bool { return t.Name == name })]
}

func column[T any](r method.Result, table, name string) (cells []T) {
	t := tableOf(r, table)
	j := slices.IndexFunc(t.Columns, func(c method.Column) bool { return c.Name == name })
	for _, row := range t.Rows {
		cells = append(cells, row[j].(T))
	}
	return cells
}

// spansOf reads the ends of each new span from the result's layer.
func spansOf(t *testing.T, r method.Result) (spans [][2][2]float64) {
	t.Helper()
	var route struct {
		Features []struct {
			Properties struct{ Existing bool }
			Geometry   struct{ Coordinates [2][2]float64 }
		}
	}
	if err := json.Unmarshal(r.Files[0].Content, &route); err != nil {
		t.Fatal(err)
	}
	for _, f := range route.Features {
		if !f.Properties.Existing {
			spans = append(spans, f.Geometry.Coordinates)
		}
	}
	return spans
}

// crosses tells whether a span cuts a side of a ring. Every span is tied to a substation, so none can lie wholly inside.
func crosses(span [2][2]float64, ring [][2]float64) bool {
	turn := func(a, b, p [2]float64) float64 { return (b[0]-a[0])*(p[1]-a[1]) - (b[1]-a[1])*(p[0]-a[0]) }
	for i, a := range ring {
		if b := ring[(i+1)%len(ring)]; turn(a, b, span[0])*turn(a, b, span[1]) < 0 && turn(span[0], span[1], a)*turn(span[0], span[1], b) <= 0 {
			return true
		}
	}
	return false
}

func saveRoute(t *testing.T, r method.Result) string {
	t.Helper()
	return filepath.Join(files{"route.geojson": string(r.Files[0].Content)}.write(t), "route.geojson")
}

func near(got, want, share float64) bool { return math.Abs(got-want) <= share*math.Abs(want) }
