package sandbox

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

const manifestName = "case.toml"

// CheckCase allows a case to be read: its path, the files in its folder, and those that its manifest names.
func (b *Box) CheckCase(path string) error {
	if info, err := os.Stat(path); err == nil && !info.IsDir() && strings.EqualFold(info.Name(), manifestName) {
		path = filepath.Dir(path)
	}
	if err := b.checkFolder(path); err != nil {
		return err
	}
	entries, _ := os.ReadDir(path) // a file has none, and the reader reports a folder that it cannot list
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), manifestName) {
			if err := b.checkManifest(filepath.Join(path, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *Box) checkManifest(manifest string) error {
	for _, path := range formats.ManifestPaths(manifest) {
		if faults, ok := errors.AsType[grid.Faults](b.checkFolder(path)); ok {
			faults[0].Source.File = manifest
			return faults
		}
	}
	return nil
}

// checkFolder allows a path and the files directly in it, which is as far as a reader goes.
func (b *Box) checkFolder(path string) error {
	if err := b.CheckFile(path); err != nil {
		return err
	}
	entries, _ := os.ReadDir(path)
	for _, entry := range entries {
		// Readers join paths as text, so this one must be too.
		file := filepath.Join(path, entry.Name())
		if info, err := os.Stat(file); err == nil && !info.IsDir() {
			if err := b.CheckFile(file); err != nil {
				return err
			}
		}
	}
	return nil
}

// CheckTree allows a path and all beneath it, for a method that reads its own files.
func (b *Box) CheckTree(root string) error {
	if err := b.CheckFile(root); err != nil {
		return err
	}
	return filepath.WalkDir(realPath(root), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type()&fs.ModeSymlink != 0 {
			return b.CheckFile(path)
		}
		return nil // what cannot be listed here, the method cannot list either
	})
}
