package formats_test

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

// FuzzFolder replaces one file of a case. Whatever still loads must come back the same from each of our writers.
func FuzzFolder(f *testing.F) {
	all := maps.Clone(rich)
	all["pair.m"], all["conditions.csv"] = pairM, "id;hours;load_scale\npeak;8.760;0,5\n"
	names := slices.Sorted(maps.Keys(all))
	for i, name := range names {
		f.Add(uint8(i), all[name], false)
		f.Add(uint8(i), all[name], true)
	}
	folder, out := f.TempDir(), f.TempDir()
	f.Fuzz(func(t *testing.T, which uint8, text string, overNetwork bool) {
		contents := maps.Clone(all)
		if overNetwork {
			contents["case.toml"] = "network = 'pair.m'"
		}
		contents[names[int(which)%len(names)]] = text
		for name, content := range contents {
			must(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
		}
		c, err := formats.Load(folder)
		if _, isFault := errors.AsType[grid.Faults](err); isFault {
			return
		}
		must(t, err)
		data, _ := c.Planned(c.Everything())
		for _, name := range []string{"case", "case.xlsx", "case.m"} {
			write(t, filepath.Join(out, name), data)
			wantSameModel(t, name, load(t, filepath.Join(out, name)), c.With(c.Everything()))
		}
	})
}
