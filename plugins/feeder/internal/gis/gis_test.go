package gis

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// GDAL wrote the other files of testdata from shapes.geojson and heights.asc.

func TestLayersAgree(t *testing.T) {
	for _, name := range []string{"shapes.geojson", "shapes.shp", "shapes.gpkg"} {
		l, err := ReadLayer(filepath.Join("testdata", name), "")
		if err != nil || l.Unknown != nil {
			t.Fatal(name, err, l.Unknown)
		}
		var got string
		for _, f := range l.Features {
			var kw float64
			_, _ = fmt.Sscan(f.Attributes["load_kw"], &kw) // a blank is 0
			got += fmt.Sprintf("%s %g:", f.Attributes["name"], kw)
			for _, ring := range f.Rings {
				for i, p := range ring {
					ring[i] = l.System.ToDegrees(p)
				}
				corner := plane.BoxOf(ring...).Min
				got += fmt.Sprintf(" %.7f,%.7f %.4f", corner.X, corner.Y, 1e4*plane.Area(ring))
			}
			got += "; "
		}
		if want := "Étang 12.5: 3.0000000,47.0000000 4.0000 3.0050000,47.0050000 -0.1250; Two parts 0: 4.0000000,47.0000000 0.5000 4.0000000,48.0000000 0.5000; "; got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

func TestRastersAgree(t *testing.T) {
	for _, name := range []string{"heights.asc", "lzw.tif", "tiled.tif", "big.tif"} {
		r, err := ReadRaster(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprintf("%d %v %.0f %.0f", r.Columns, r.Values, r.Corner, r.Step)
		if want := "3 [10 -20 30 400 NaN 600] {500000 5200060} {30 -30}"; got != want || math.Abs(r.System.ToDegrees(r.Corner).X-3) > 1e-9 {
			t.Errorf("%s: got %s in %s, want %s", name, got, r.System.Name, want)
		}
	}
}

// A damaged file may be read or refused, but never panics.
func FuzzRead(f *testing.F) {
	names := []string{"shapes.geojson", "shapes.shp", "shapes.dbf", "shapes.gpkg", "heights.asc", "lzw.tif", "tiled.tif", "big.tif"}
	var whole [][]byte
	for i, name := range names {
		data, err := os.ReadFile(filepath.Join("testdata", name))
		if whole = append(whole, data); err != nil {
			f.Fatal(err)
		}
		f.Add(uint8(i), data[:len(data)/2])
		f.Add(uint8(i), data[:len(data)-3])
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		folder, name := t.TempDir(), names[int(which)%len(names)]
		for file, content := range map[string][]byte{"shapes.shp": whole[1], "shapes.dbf": whole[2], name: data} {
			if err := os.WriteFile(filepath.Join(folder, file), content, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		_, _ = ReadLayer(filepath.Join(folder, "shapes.shp"), "")
		_, _ = ReadLayer(filepath.Join(folder, name), "")
		_, _ = ReadRaster(filepath.Join(folder, name))
	})
}
