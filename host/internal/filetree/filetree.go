// Package filetree finds and digests the files that a method would see beneath a path.
package filetree

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
)

// Visit is given a file or folder by its path within the tree, in which the root is ".", and by its path on this machine.
type Visit func(name, file string, info fs.FileInfo) error

// Walk visits the root and the plain files and folders beneath it, in order. It follows links,
// but not back into a folder that it is in, and passes over what is missing.
func Walk(root string, visit Visit) error { return walk(".", root, nil, visit) }

func walk(name, file string, above []fs.FileInfo, visit Visit) error {
	info, err := os.Stat(file)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.Mode().IsRegular():
		return visit(name, file, info)
	case !info.IsDir() || slices.ContainsFunc(above, func(folder fs.FileInfo) bool { return os.SameFile(folder, info) }):
		return nil
	}
	entries, err := os.ReadDir(file)
	if err == nil {
		err = visit(name, file, info)
	}
	for i := 0; i < len(entries) && err == nil; i++ {
		err = walk(path.Join(name, entries[i].Name()), filepath.Join(file, entries[i].Name()), append(above, info), visit)
	}
	return err
}

// Digester reads a file again only if its size or its time has changed. It may be used from several goroutines.
type Digester struct {
	mu    sync.Mutex
	known map[string]string
}

// Of gives one digest of the names and contents of all files beneath the roots, wherever those lie.
func (d *Digester) Of(roots ...string) (string, error) {
	sum := sha256.New()
	for _, root := range roots {
		err := Walk(root, func(name, file string, info fs.FileInfo) error {
			if info.IsDir() {
				return nil
			}
			digest, err := d.ofFile(file, info)
			fmt.Fprintf(sum, "%q %s\n", path.Join(filepath.Base(root), name), digest)
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", sum.Sum(nil)), nil
}

func (d *Digester) ofFile(file string, info fs.FileInfo) (string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	version := fmt.Sprintf("%q %d %d", file, info.Size(), info.ModTime().UnixNano())
	if d.known[version] == "" {
		content, err := os.Open(file)
		if err != nil {
			return "", err
		}
		defer content.Close()
		sum := sha256.New()
		if _, err := io.Copy(sum, content); err != nil {
			return "", err
		}
		if d.known == nil {
			d.known = map[string]string{}
		}
		d.known[version] = fmt.Sprintf("%x", sum.Sum(nil))
	}
	return d.known[version], nil
}
