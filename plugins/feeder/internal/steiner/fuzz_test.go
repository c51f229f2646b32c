package steiner

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

func FuzzRead(f *testing.F) {
	f.Add("SECTION Graph\nNodes 3\nEdges 2\nE 1 2 1\nE 2 3 2.5\nEND\nSECTION Terminals\nTerminals 1\nT 1\nRoot 3\nEND\nEOF\n")
	large := regexp.MustCompile(`\d{6}`)
	f.Fuzz(func(t *testing.T, text string) {
		if large.MatchString(text) {
			t.Skip("a graph of millions of nodes is valid, and slow")
		}
		path := filepath.Join(t.TempDir(), "g.stp")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		g, err := Read(path)
		if _, isFault := errors.AsType[grid.Faults](err); isFault == (g != nil) {
			t.Errorf("got %v, %v", g, err)
		}
	})
}
