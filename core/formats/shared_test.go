package formats_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

func TestBenchmarkCasesDrawNoWarning(t *testing.T) {
	manifests, _ := filepath.Glob(filepath.Join(testcase.Shared(t, "cases"), "*", "case.toml"))
	if len(manifests) < 10 {
		t.Errorf("found only %d cases", len(manifests))
	}
	for _, path := range manifests {
		if c := load(t, path); len(c.Warnings) > 0 {
			t.Errorf("%s warns: %q", path, c.Warnings)
		}
	}
}

func totalLoadMW(c *grid.Case) (sum float64) {
	for _, b := range c.Buses {
		sum += b.LoadMW
	}
	return sum
}

// The figures are those published with each system. The two feeders' files hold kW.
func TestPublishedSizes(t *testing.T) {
	for _, tc := range []struct {
		file                           string
		loadMW                         float64
		branches, corridors, maxCounts int
	}{
		{"tep/classic-dc/garver6_fixed.m", 760, 6, 15, 75},
		{"tep/classic-dc/ieee24_redispatch.m", 8550, 38, 41, 123},
		{"tep/classic-dc/south46_fixed.m", 6880, 62, 79, 237},
		{"tep/stnep/garver_without_desp_r.m", 760, 6, 15, 15},
		{"matpower/case33bw.m", 3.715, 32, 0, 0},
		{"matpower/case69.m", 3.8021, 68, 0, 0},
		{"rts-gmlc/FormattedData/MATPOWER/RTS_GMLC.m", 8550, 120, 0, 0},
	} {
		c := load(t, testcase.Shared(t, "data/"+tc.file))
		maxCounts := 0
		for _, k := range c.Candidates {
			maxCounts += k.MaxCount
		}
		if !(math.Abs(totalLoadMW(c)-tc.loadMW) < 1e-6) || len(c.Branches) != tc.branches || len(c.Candidates) != tc.corridors || maxCounts != tc.maxCounts {
			t.Errorf("%s: %g MW, %d branches, %d candidates of %d circuits; want %+v", tc.file, totalLoadMW(c), len(c.Branches), len(c.Candidates), maxCounts, tc)
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, name := range []string{"data/pglib/pglib_opf_case2869_pegase.m", "data/pglib/pglib_opf_case2000_goc.m", "cases/goc2000"} {
		b.Run(filepath.Base(name), func(b *testing.B) {
			path := testcase.Shared(b, name)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := formats.Load(path); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
