// Package savefile writes files so that each appears whole or not at all.
package savefile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
)

const stagedPrefix = ".saving-"

// Write replaces the file at path. If content fails, the old file stays.
func Write(path string, content func(io.Writer) error) error {
	staged, err := stage(filepath.Dir(path), content)
	if err != nil {
		return err
	}
	if err := os.Rename(staged, path); err != nil {
		return errors.Join(err, os.Remove(staged))
	}
	return nil
}

// stage writes a hidden file in the folder, for the caller to rename or remove.
// Unlike os.CreateTemp it leaves the permissions to the umask.
func stage(folder string, content func(io.Writer) error) (path string, err error) {
	path = filepath.Join(folder, stagedPrefix+rand.Text())
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return "", err
	}
	buffered := bufio.NewWriter(file)
	err = content(buffered)
	err = cmp.Or(buffered.Flush(), err) // the disk's own error, whatever content made of it
	if err := errors.Join(err, file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(path))
	}
	return path, nil
}
