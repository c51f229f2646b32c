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
	path = caseRoot(path)
	if err := b.checkFolder(path); err != nil {
		return err
	}
	for _, manifest := range manifestsIn(path) {
		if err := b.checkManifest(manifest); err != nil {
			return err
		}
	}
	return nil
}

// allowCase opens the files of a case that the user has named. A manifest that came with
// the study, or that lies where the study writes, is the study's word and opens nothing.
func (b *Box) allowCase(path string) {
	path = caseRoot(path)
	for _, manifest := range manifestsIn(path) {
		b.readable = append(b.readable, realPath(path))
		if b.isStudys(path) || b.isStudys(manifest) {
			continue
		}
		for _, file := range formats.ManifestPaths(manifest) {
			if !b.isStudys(filepath.Dir(file)) { // where it could be a link of the study's
				b.readable = append(b.readable, realPath(file))
			}
		}
	}
}

func (b *Box) isStudys(path string) bool {
	resolved := realPath(path)
	return beneath(resolved, realPath(b.folder)) || b.out != "" && beneath(resolved, realPath(b.out))
}

// caseRoot takes a manifest for its folder, as the reader does.
func caseRoot(path string) string {
	if info, err := os.Stat(path); err == nil && !info.IsDir() && strings.EqualFold(info.Name(), manifestName) {
		return filepath.Dir(path)
	}
	return path
}

func manifestsIn(folder string) (paths []string) {
	entries, _ := os.ReadDir(folder) // a file has none, and the reader reports a folder that it cannot list
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), manifestName) {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths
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
