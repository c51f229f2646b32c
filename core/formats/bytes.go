package formats

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/limits"
)

// ReadBytes reads a file in a format of a method's own, under the limits on size that a case's files have.
// It unpacks one whose name ends in .gz.
func ReadBytes(path string) ([]byte, error) {
	content, err := limits.ReadFile(path, limits.FileBytes)
	if err == nil && strings.HasSuffix(path, ".gz") {
		content, err = gunzip(content)
	}
	if err == nil {
		return content, nil
	}
	at := grid.Source{File: path}
	if passed, ok := errors.AsType[*limits.Error](err); ok {
		return nil, grid.Faults{{Source: at, Problem: passed.Problem, Remedy: passed.Remedy}}
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, grid.Faults{{Source: at, Problem: "cannot be read: " + failed.Err.Error(), Remedy: "check the name"}}
	}
	return nil, grid.Faults{{Source: at, Problem: "cannot be unpacked: " + err.Error(), Remedy: "check that it is a gzip file, and undamaged"}}
}

func gunzip(packed []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return limits.ReadAll(reader, limits.UnpackedBytes)
}
