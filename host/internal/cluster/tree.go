package cluster

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/gridwright/gridwright/host/internal/filetree"
	"github.com/gridwright/gridwright/host/internal/store"
)

// tree is a file or a folder on its way. One that does not exist has no entries.
type tree struct {
	Name string
	// Entries are digests by path within it. "." is itself, and a folder's digest is "".
	Entries map[string]string
}

// putTree sends a file, or all that is beneath a folder.
func putTree(ctx context.Context, s *store.Store, root string) (tree, error) {
	t := tree{filepath.Base(root), map[string]string{}}
	return t, t.addAll(ctx, s, ".", root)
}

// addAll sends a file or a folder as the tree's entry at some path.
func (t tree) addAll(ctx context.Context, s *store.Store, at, root string) error {
	return filetree.Walk(root, func(name, file string, info fs.FileInfo) error {
		if name = path.Join(at, name); info.IsDir() {
			t.Entries[name] = ""
			return nil
		}
		content, err := os.Open(file)
		if err != nil {
			return err
		}
		defer content.Close()
		t.Entries[name], err = s.PutFrom(ctx, content)
		return err
	})
}

// unpack puts the tree in a new folder under scratch, and gives its path there.
func (t tree) unpack(ctx context.Context, s *store.Store, scratch string) (string, error) {
	folder, err := os.MkdirTemp(scratch, "")
	if err != nil {
		return "", err
	}
	if !filepath.IsLocal(t.Name) {
		t.Name = "root"
	}
	for name, digest := range t.Entries {
		if !filepath.IsLocal(filepath.FromSlash(name)) {
			return "", fmt.Errorf("%q is not a path inside %s", name, t.Name)
		}
		file := filepath.Join(folder, filepath.FromSlash(path.Join(t.Name, name)))
		if digest == "" {
			err = os.MkdirAll(file, 0o700)
		} else if err = os.MkdirAll(filepath.Dir(file), 0o700); err == nil {
			err = s.GetFile(ctx, digest, file)
		}
		if err != nil {
			return "", err
		}
	}
	return filepath.Join(folder, t.Name), nil
}
