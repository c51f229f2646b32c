package filetree

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestLinksAreFollowedButNotInCircles(t *testing.T) {
	root, elsewhere := t.TempDir(), t.TempDir()
	layer := filepath.Join(elsewhere, "roads.txt")
	err := errors.Join(
		os.WriteFile(layer, []byte("one"), 0o600), os.Symlink(elsewhere, filepath.Join(root, "layers")),
		os.Symlink(root, filepath.Join(elsewhere, "back")), os.Symlink("nowhere", filepath.Join(root, "broken")),
	)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	err = Walk(root, func(name, _ string, _ fs.FileInfo) error {
		names = append(names, name)
		return nil
	})
	if want := []string{".", "layers", "layers/roads.txt"}; err != nil || !slices.Equal(names, want) {
		t.Errorf("it visits %v, %v; want %v", names, err, want)
	}

	var d Digester
	before, first := d.Of(root)
	changing := os.WriteFile(layer, []byte("another"), 0o600)
	after, second := d.Of(root)
	if err := errors.Join(first, changing, second); err != nil || before == after {
		t.Errorf("a change behind a link leaves the digest %s, %v", after, err)
	}
}
