// Package sandbox decides which paths a study may read and write.
//
// A path is judged by where it really leads, after every link. A script cannot
// make a link, so the answer still holds when the file is opened.
package sandbox

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
)

// Box holds the paths of one study. One goroutine owns it.
type Box struct {
	// folder, out and named are as they were typed; named are the paths among the arguments.
	folder, out string
	named       []string
	// missing are the other arguments. One of them may be a mistyped path, and should be reported as that.
	missing []string
	// readable, inputs and written hold real paths.
	readable        []string
	inputs, written map[string]bool
}

// New allows reading beneath the script's folder, out and the paths among args, and writing beneath out, which may be "".
func New(script string, args []string, out string) *Box {
	b := &Box{folder: filepath.Dir(script), out: out, inputs: map[string]bool{realPath(script): true}, written: map[string]bool{}}
	for _, arg := range args {
		_, value, _ := strings.Cut(arg, "=")
		for _, path := range []string{arg, value} {
			if info, err := os.Stat(path); err == nil {
				b.named = append(b.named, path)
				b.inputs[realPath(path)] = !info.IsDir()
			} else {
				b.missing = append(b.missing, filepath.Clean(path))
			}
		}
	}
	for _, path := range append([]string{b.folder, out}, b.named...) {
		if path != "" {
			b.readable = append(b.readable, realPath(path))
		}
	}
	for _, path := range b.named {
		b.allowCase(path)
	}
	return b
}

// realPath is absolute and has no links, as far as the path exists.
func realPath(path string) string {
	if !filepath.IsAbs(path) {
		// Not filepath.Abs, which would cancel ".." against a link in the working directory.
		here, _ := os.Getwd()
		path = here + string(filepath.Separator) + path
	}
	for missing := ""; ; {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			return filepath.Join(resolved, missing)
		}
		parent, name := filepath.Split(strings.TrimRightFunc(path, func(r rune) bool { return r == '/' || r == filepath.Separator }))
		if parent == "" {
			return filepath.Join(path, missing)
		}
		path, missing = parent, filepath.Join(name, missing)
	}
}

func beneath(path, folder string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

// Locate gives the path that a script means by a relative one.
func (b *Box) Locate(path string) string {
	path = filepath.Clean(path)
	if filepath.IsAbs(path) || slices.ContainsFunc(b.named, func(named string) bool { return beneath(path, named) && exists(path) }) {
		return path
	}
	if beside := b.Beside(path); exists(beside) || !b.isMistyped(path) && (!exists(path) || b.outside(path)) {
		return beside
	}
	return path
}

// Beside is a path from the study's folder.
func (b *Box) Beside(path string) string { return filepath.Join(b.folder, path) }

func (b *Box) isMistyped(path string) bool { return slices.Contains(b.missing, path) && !exists(path) }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (b *Box) outside(path string) bool {
	resolved := realPath(path)
	return !slices.ContainsFunc(b.readable, func(folder string) bool { return beneath(resolved, folder) })
}

// CheckFile allows one file or folder to be read, and keeps it from being overwritten. The error is a [grid.Faults].
func (b *Box) CheckFile(path string) error {
	if b.outside(path) && !b.isMistyped(path) {
		return grid.Faults{{
			Value: path, Problem: "leads outside the study's folder and the paths on the command line",
			Remedy: "to allow it, add its path as an argument",
		}}
	}
	b.inputs[realPath(path)] = true
	return nil
}
