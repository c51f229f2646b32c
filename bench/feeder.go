package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats"
)

func init() {
	rows = append(rows,
		row{"feeder-steiner", steinerGraphs},
		row{"feeder-lesotho", halvedCells(lesotho, 10)},
		row{"feeder-swellendam", halvedCells(swellendam, 40)},
		row{"feeder-250k", manyCells},
	)
}

// routed runs feeder once, and makes sure that it found a network.
func routed(path string, options ...string) (result, execution, error) {
	e, err := execute(nil, slices.Concat([]string{"solve", "feeder", path, "--json"}, sets(options...))...)
	if err != nil {
		return result{}, e, err
	}
	r, err := e.result()
	if err == nil && (r.Objective == nil || r.Bound == nil) {
		err = fmt.Errorf("%s: the status is %s", path, r.Status)
	}
	return r, e, err
}

func steinerGraphs(b *bench) (report, error) {
	folder := filepath.Join(b.data, "data/steiner")
	optima, err := formats.ReadTable(filepath.Join(folder, "optima.csv"))
	if err != nil {
		return report{}, err
	}
	var mean, worst, longestS float64
	proven := 0
	for _, graph := range optima.Rows {
		optimum, _ := strconv.ParseFloat(graph.Cells[slices.Index(optima.Columns, "optimum")], 64) // 0 fails below
		r, e, err := routed(filepath.Join(folder, graph.Cells[0]))
		if err != nil {
			return report{}, err
		}
		if *r.Bound > optimum || *r.Objective < optimum {
			return report{}, fmt.Errorf("%s: weight %g and bound %g, for an optimum of %g", graph.Cells[0], *r.Objective, *r.Bound, optimum)
		}
		excess := 100 * (*r.Objective/optimum - 1)
		if mean, worst, longestS = mean+excess/float64(len(optima.Rows)), max(worst, excess), max(longestS, e.seconds); r.Status == "optimal" {
			proven++
		}
	}
	return report{
		measured: fmt.Sprintf("%.3f%% above the optima on average, %.3f%% at worst, %d of %d proven; longest %.1f s", mean, worst, proven, len(optima.Rows), longestS),
		target:   "0.5%, 2%, 10 s", met: mean <= 0.5 && worst <= 2 && longestS <= 10,
	}, nil
}

// place is a feeder's case: files by name, and links by name into the public data.
type place struct{ files, links map[string]string }

func (p place) write(b *bench) (folder string, err error) {
	if folder, err = os.MkdirTemp(b.scratch, "feeder"); err != nil {
		return "", err
	}
	conductors, err := os.ReadFile("cases/hillside/conductors.csv")
	err = errors.Join(err, os.WriteFile(filepath.Join(folder, "conductors.csv"), conductors, 0o600))
	for name, text := range p.files {
		err = errors.Join(err, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	for name, path := range p.links {
		target, failure := filepath.Abs(filepath.Join(b.data, path))
		err = errors.Join(err, failure, os.Symlink(target, filepath.Join(folder, name)))
	}
	return folder, err
}

var lesotho = place{
	files: map[string]string{
		"substations.csv": "id,lon,lat,kv\nS,28.1385,-29.5425,11\n",
		"layers.csv":      "file,role,load_kw\ngis/buildings.geojson,loads,2\n",
	},
	links: map[string]string{"gis": "data/gis/lesotho"},
}

// swellendam has the town's houses and schools as loads, and one beyond the park's corner.
var swellendam = place{
	files: map[string]string{
		"substations.csv": "id,lon,lat,kv\nS,20.4450,-34.0300,11\n",
		"loads.csv":       "id,lon,lat,load_kw\nwest-farm,20.4080,-34.0650,150\neast-farm,20.4760,-34.0380,150\nnorth-farm,20.4700,-34.0020,150\n",
		"layers.csv": "file,role,where,load_kw,buffer_m,cost_factor,crossing_cost\n" +
			"gis/derived/buildings.geojson,loads,building=house;retail;hospital;church;hotel,8,,,\n" +
			"gis/derived/schools.geojson,loads,,80,,,\ngis/srtm_41_19.tif,elevation,,,,,\n" +
			"gis/derived/water.geojson,obstacles,,,,,\ngis/derived/protected_areas.geojson,obstacles,,,,,\n" +
			"gis/shp/roads_33S.shp,costs,,,25,0.8,\ngis/derived/rivers.geojson,costs,,,,,3000\n",
	},
	links: map[string]string{"gis": "data/gis/swellendam"},
}

func halvedCells(p place, cellM float64) func(*bench) (report, error) {
	return func(b *bench) (report, error) {
		folder, err := p.write(b)
		if err != nil {
			return report{}, err
		}
		var costs []float64
		var words []string
		for _, size := range []float64{cellM, cellM / 2} {
			r, e, err := routed(folder, fmt.Sprint("cell_m=", size))
			if err != nil {
				return report{}, err
			}
			costs, words = append(costs, *r.Objective), append(words, fmt.Sprintf("%g m: %.0f in %.1f s", size, *r.Objective, e.seconds))
		}
		change := 100 * math.Abs(costs[1]/costs[0]-1)
		return report{measured: fmt.Sprintf("%s; %.2f%% apart", strings.Join(words, ", "), change), target: "3%", met: change < 3}, nil
	}
}

// countryside is 20 km square, with hills, lakes, roads, four substations and 500 loads.
func countryside() place {
	const sideM, cells, lakes, loads = 20_000, 201, 40, 500
	random := rand.New(rand.NewPCG(1, 1))
	var heights, points strings.Builder
	fmt.Fprintf(&heights, "ncols %d\nnrows %[1]d\nxllcenter 0\nyllcenter 0\ncellsize %d\n", cells, sideM/(cells-1))
	for i := range cells * cells {
		x, y := float64(i%cells), float64(i/cells)
		fmt.Fprintf(&heights, "%.0f\n", 500+250*math.Sin(x/17)*math.Cos(y/23)+60*math.Sin(x/4+y/5))
	}
	var squares, roads []string
	var centres [][2]float64
	for range lakes {
		x, y := 500+random.Float64()*(sideM-1000), 500+random.Float64()*(sideM-1000)
		if math.Hypot(math.Abs(x-sideM/2)-sideM/4, math.Abs(y-sideM/2)-sideM/4) > 1000 {
			centres, squares = append(centres, [2]float64{x, y}), append(squares, fmt.Sprintf("[[[%f,%f],[%f,%f],[%f,%f],[%f,%f]]]", x-450, y, x, y-450, x+450, y, x, y+450))
		}
		if len(roads) < 10 {
			roads = append(roads, fmt.Sprintf("[[0,%f],[%f,%f],[%f,%d]]", random.Float64()*sideM, x, y, random.Float64()*sideM, sideM))
		}
	}
	points.WriteString("id,x,y,load_kw,solar_kw\nsw,0,0,20,2\nne,20000,20000,20,2\n")
	for n := 2; n < loads; {
		x, y, kw := random.Float64()*sideM, random.Float64()*sideM, 10+40*random.Float64()
		if !slices.ContainsFunc(centres, func(c [2]float64) bool { return math.Hypot(c[0]-x, c[1]-y) < 500 }) {
			n++
			fmt.Fprintf(&points, "L%d,%.0f,%.0f,%.0f,%.0f\n", n, x, y, kw, kw/10)
		}
	}
	return place{files: map[string]string{
		"case.toml": "[options]\ncell_m = 40\nmargin_m = 0\nalpha = 37\nvoll = 2000\n", "elevation.asc": heights.String(), "loads.csv": points.String(),
		"substations.csv": "id,x,y,kv\nA,5000,5000,20\nB,15000,5000,20\nC,5000,15000,20\nD,15000,15000,20\n",
		"lakes.geojson":   `{"type":"MultiPolygon","coordinates":[` + strings.Join(squares, ",") + "]}",
		"roads.geojson":   `{"type":"MultiLineString","coordinates":[` + strings.Join(roads, ",") + "]}",
		"layers.csv": "file,role,crs,buffer_m,cost_factor\nsubstations.csv,substations,local,,\nloads.csv,loads,local,,\n" +
			"elevation.asc,elevation,local,,\nlakes.geojson,obstacles,local,,\nroads.geojson,costs,local,60,0.8\n",
	}}
}

func manyCells(b *bench) (report, error) {
	folder, err := countryside().write(b)
	if err != nil {
		return report{}, err
	}
	r, e, err := routed(folder)
	if err != nil {
		return report{}, err
	}
	mb, err := peakMB("solve", "feeder", folder, "--json")
	return report{
		measured: fmt.Sprintf("%.0f cells, 500 loads, 11 scenarios: %.1f s, %.0f MB, gap %.1f%%", r.Metrics["cells"], e.seconds, mb, 100*(1 - *r.Bound / *r.Objective)),
		target:   "60 s, 2048 MB", met: e.seconds <= 60 && mb <= 2048,
	}, err
}
