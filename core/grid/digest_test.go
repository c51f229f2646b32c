package grid_test

import (
	"slices"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

func TestDigestFollowsContentAlone(t *testing.T) {
	moved := pair(nil)
	moved.Name, moved.Folder, moved.Warnings = "other", "elsewhere", []string{"note"}
	moved.Tables[0].Rows[0].Source = grid.Source{File: "other.csv", Line: 9}
	slices.Reverse(moved.Tables)
	wantSame(t, "digest of a moved case", moved.Digest(), pair(nil).Digest())

	rebased, numbered, worded := pair(nil), pair(nil), pair(nil)
	rebased.BaseMVA = 10
	numbered.Settings = []grid.Setting{{Name: "voll", Value: int64(1)}}
	worded.Settings = []grid.Setting{{Name: "voll", Value: "1"}}
	seen := map[string]bool{}
	for i, data := range []*grid.Data{pair(nil), rebased, numbered, worded, pair(tables{"x": "a,b|12,3"}), pair(tables{"x": "a,b|1,23"})} {
		if seen[data.Digest()] {
			t.Errorf("case %d has the digest of an earlier one", i)
		}
		seen[data.Digest()] = true
	}
}
