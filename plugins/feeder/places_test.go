package feeder

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
	"github.com/gridwright/gridwright/plugins/feeder/internal/gis"
)

func TestRealPlaces(t *testing.T) {
	for name, tc := range map[string]struct {
		files
		cellM     float64
		obstacles []string
	}{
		"lesotho": {files{"substations.csv": "id,lon,lat,kv S,28.1385,-29.5425,11", "layers.csv": "file,role,load_kw gis/buildings.geojson,loads,2"}, 20, nil},
		// The straight way to the farm leads through the park.
		"swellendam": {files{
			"substations.csv": "id,lon,lat,kv S,20.4600,-34.0380,11", "loads.csv": "id,lon,lat,load_kw farm,20.4080,-34.0690,150 pump,20.4700,-34.0020,150",
			"layers.csv": "file,role,load_kw,buffer_m,cost_factor gis/derived/schools.geojson,loads,80,, gis/srtm_41_19.tif,elevation,,, " +
				"gis/derived/water.geojson,obstacles,,, gis/derived/protected_areas.geojson,obstacles,,, gis/shp/roads_33S.shp,costs,,40,0.8",
		}, 100, []string{"derived/water.geojson", "derived/protected_areas.geojson"}},
	} {
		t.Run(name, func(t *testing.T) {
			data, folder := testcase.Shared(t, "data/gis/"+name), flat(tc.files).write(t)
			if err := os.Symlink(data, filepath.Join(folder, "gis")); err != nil {
				t.Fatal(err)
			}
			coarse, fine := run(t, folder, with{"cell_m": tc.cellM, "effort": 0.03}), run(t, folder, with{"cell_m": tc.cellM / 2, "effort": 0.03})
			if !coarse.Status.HasPlan() || !fine.Status.HasPlan() || !near(fine.Objective, coarse.Objective, 0.03) {
				t.Errorf("%s at %g, and with half the cell %s at %g", coarse.Status, coarse.Objective, fine.Status, fine.Objective)
			}
			for _, ring := range ringsIn(t, data, tc.obstacles) {
				for _, span := range append(spansOf(t, coarse), spansOf(t, fine)...) {
					if crosses(span, ring) {
						t.Errorf("span %v crosses an obstacle", span)
					}
				}
			}
		})
	}
}

func ringsIn(t *testing.T, folder string, names []string) (rings [][][2]float64) {
	for _, name := range names {
		l, err := gis.ReadLayer(filepath.Join(folder, name), "")
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range l.Features {
			for _, points := range f.Rings {
				var ring [][2]float64
				for _, p := range points {
					ring = append(ring, [2]float64{p.X, p.Y})
				}
				rings = append(rings, ring)
			}
		}
	}
	return rings
}
