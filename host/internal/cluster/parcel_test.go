package cluster

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/store"
	"github.com/gridwright/gridwright/internal/testcase"
)

func newStore(t *testing.T) (s *store.Store, folder string) {
	folder = t.TempDir()
	s, err := store.Open(t.Context(), folder)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s, folder
}

func throughJSON[T any](t *testing.T, sent T) (received T) {
	text, err := json.Marshal(sent)
	if err = errors.Join(err, json.Unmarshal(text, &received)); err != nil {
		t.Fatal(err)
	}
	return received
}

func TestValuesKeepTheirTypes(t *testing.T) {
	for _, want := range []any{nil, false, int64(0), int64(math.MaxInt64), 0.0, 2.0, 0.1 + 0.2, math.Inf(-1), "", "inf", []any{}, []any{int64(1), 1.0, "1"}} {
		if got := throughJSON(t, valueOf(want)).plain(); !reflect.DeepEqual(got, want) {
			t.Errorf("%#v arrives as %#v", want, got)
		}
	}
}

func TestAnEmptyPlanIsNotNone(t *testing.T) {
	got := throughJSON(t, task{Plan: buildsOf(&grid.Plan{}), Start: buildsOf(nil)})
	if planOf(got.Plan) == nil || planOf(got.Start) != nil {
		t.Errorf("they arrive as %v and %v", planOf(got.Plan), planOf(got.Start))
	}
}

func TestACaseArrivesAsItWasAndASweepSharesItsLargeTables(t *testing.T) {
	s, folder := newStore(t)
	c, err := formats.Load(filepath.Join(testcase.Root(), "cases", "riverside"))
	if err != nil {
		t.Fatal(err)
	}
	c.Data.Tables = append(c.Data.Tables, grid.Table{Name: "acme.notes", Columns: []string{"text"}, Rows: []grid.Row{{Cells: []string{strings.Repeat("é", mostInlineBytes)}}}})
	for _, c.Data.BaseMVA = range []float64{100, 200} {
		p, err := putCase(t.Context(), s, c.Data)
		if err != nil {
			t.Fatal(err)
		}
		got, err := throughJSON(t, p).open(t.Context(), s, c.Data.Folder)
		if err != nil {
			t.Fatal(err)
		}
		if got.Data.Digest() != c.Data.Digest() || !reflect.DeepEqual(got.Data.Tables[0], c.Data.Tables[0]) || !reflect.DeepEqual(got.Data.Settings, c.Data.Settings) {
			t.Error("the case has changed on its way")
		}
	}
	blobs, _ := filepath.Glob(filepath.Join(folder, "blobs", "*", "*"))
	if len(blobs) != 1 {
		t.Fatalf("the store holds %v, want one table", blobs)
	}
	if err := os.WriteFile(blobs[0], []byte("{}"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Get(t.Context(), filepath.Base(blobs[0])); !errors.Is(err, store.ErrDamaged) {
		t.Errorf("a damaged table gives %v", err)
	}
}

func TestATreeArrivesWholeAndStaysInItsFolder(t *testing.T) {
	s, _ := newStore(t)
	root := filepath.Join(t.TempDir(), "layers")
	err := errors.Join(os.MkdirAll(filepath.Join(root, "deep", "empty"), 0o700), os.WriteFile(filepath.Join(root, "deep", "a.txt"), []byte("a"), 0o600))
	if err != nil {
		t.Fatal(err)
	}
	carry := func(path string) string {
		sent, err := putTree(t.Context(), s, path)
		if err == nil {
			path, err = throughJSON(t, sent).unpack(t.Context(), s, t.TempDir())
		}
		if err != nil {
			t.Fatal(err)
		}
		return path
	}
	folder := carry(root)
	for _, file := range []string{filepath.Join(folder, "deep", "a.txt"), carry(filepath.Join(root, "deep", "a.txt"))} {
		if text, err := os.ReadFile(file); string(text) != "a" || filepath.Base(file) != "a.txt" {
			t.Errorf("%s holds %q, %v", file, text, err)
		}
	}
	if _, err := os.ReadDir(filepath.Join(folder, "deep", "empty")); err != nil {
		t.Error(err)
	}
	if _, err := os.Stat(carry(filepath.Join(root, "absent"))); err == nil {
		t.Error("a file that was missing has appeared")
	}
	if _, err := (tree{"layers", map[string]string{"../outside": ""}}).unpack(t.Context(), s, t.TempDir()); err == nil {
		t.Error("a path that leaves its tree is taken")
	}
}
