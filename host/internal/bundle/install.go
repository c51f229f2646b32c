package bundle

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/pack"
)

// Install copies the pack to the shelf, beside its other versions and in place of the same one.
// It is put together in a hidden folder, so it appears whole or not at all.
func (b *Bundle) Install() (folder string, replaced bool, err error) {
	sums, listing, err := b.contents(true)
	if err != nil {
		return "", false, b.fault(err)
	}
	shelf, err := pack.Shelf()
	if err != nil {
		return "", false, err
	}
	staged := hidden(shelf)
	defer os.RemoveAll(staged)
	if err := b.stage(staged, sums, listing); err != nil {
		return "", false, err
	}

	folder = filepath.Join(shelf, b.ID())
	old := hidden(shelf)
	defer os.RemoveAll(old)
	if err := os.Rename(folder, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", false, err
	} else if err == nil {
		replaced = true
	}
	if err = os.Rename(staged, folder); err != nil && replaced {
		err = errors.Join(err, os.Rename(old, folder))
	}
	return folder, replaced, err
}

func hidden(shelf string) string { return filepath.Join(shelf, ".moving-"+rand.Text()) }

func (b *Bundle) stage(folder string, sums pack.Sums, listing []byte) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer root.Close()
	err = b.copyTo(func(name string, mode fs.FileMode, _ int64, content io.Reader) error {
		return create(root, name, mode, content)
	},
		sums, listing, b.signature)
	if err != nil {
		return err
	}
	return sums.Check(root.FS()) // the source may have changed since it was read
}

// Remove uninstalls NAME@VERSION, or NAME if it has one version. It goes by the folders' names, so it removes a broken pack too.
func Remove(name string) (removed string, err error) {
	shelf, err := pack.Shelf()
	if err != nil {
		return "", err
	}
	entries, _ := os.ReadDir(shelf) // with no shelf, nothing is installed
	var found []string
	for _, entry := range entries {
		if entry.Name() == name {
			found = []string{name}
			break
		}
		if strings.HasPrefix(entry.Name(), name+"@") {
			found = append(found, entry.Name())
		}
	}
	switch {
	case len(found) == 0:
		return "", grid.Faults{{Value: name, Problem: "is not an installed pack", Remedy: `"gridwright pack list" shows those that are`}}
	case len(found) > 1:
		return "", grid.Faults{{Value: name, Problem: "has several versions", Remedy: "write " + strings.Join(found, " or ")}}
	}
	old := hidden(shelf)
	if err := os.Rename(filepath.Join(shelf, found[0]), old); err != nil {
		return "", err
	}
	return found[0], os.RemoveAll(old)
}
