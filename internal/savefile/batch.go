package savefile

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

// abandonedAfter is the age at which a staged file can only be that of a process which was killed.
const abandonedAfter = time.Hour

// Batch changes several files of a folder together. Nothing is replaced until all is
// written, so a full disk or a kill leaves the old files as they were.
type Batch struct {
	folder string

	mu      sync.Mutex
	changes []change
	diskErr error
}

// change has no staged file where it removes one.
type change struct{ name, staged string }

// Together makes the changes that fill asks for, in order. It makes none if fill fails, or the disk does.
func Together(folder string, fill func(*Batch) error) error {
	removeAbandoned(folder)
	b := &Batch{folder: folder}
	defer b.discard()
	if err := cmp.Or(fill(b), b.diskErr); err != nil {
		return err
	}
	for _, c := range b.changes {
		if err := c.apply(folder); err != nil {
			return err
		}
	}
	return nil
}

// Write may be called from several goroutines. If content fails, the old file is to be removed, as it would pass for the new one.
func (b *Batch) Write(name string, content func(io.Writer) error) error {
	staged, err := stage(b.folder, content)
	b.mu.Lock()
	defer b.mu.Unlock()
	// Renaming replaces a file without a moment in which it is missing.
	b.changes = slices.DeleteFunc(b.changes, func(c change) bool { return c == change{name: name} })
	b.changes = append(b.changes, change{name, staged})
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = &fs.PathError{Op: "save", Path: filepath.Join(b.folder, name), Err: pathErr.Err}
		b.diskErr = cmp.Or(b.diskErr, err)
	}
	return err
}

// Remove asks for a file to be removed, if it is there.
func (b *Batch) Remove(name string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.changes = append(b.changes, change{name: name})
}

func (c change) apply(folder string) error {
	path := filepath.Join(folder, c.name)
	if c.staged != "" {
		return os.Rename(c.staged, path)
	}
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (b *Batch) discard() {
	for _, c := range b.changes {
		if c.staged != "" {
			_ = os.Remove(c.staged) // gone already, unless something failed
		}
	}
}

// removeAbandoned only frees space, so its troubles are no errors.
func removeAbandoned(folder string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), stagedPrefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}

// Probe reports whether files can be written in a folder.
func Probe(folder string) error {
	staged, err := stage(folder, func(io.Writer) error { return nil })
	if err != nil {
		return err
	}
	return os.Remove(staged)
}
