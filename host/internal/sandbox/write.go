package sandbox

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/gridwright/gridwright/core/grid"
)

// ErrNoOut is the answer to a good name when there is nowhere to write.
var ErrNoOut = errors.New("there is no --out folder")

// Destination gives the path under --out at which a file or folder may be written, and makes the folders above it.
func (b *Box) Destination(name string) (string, error) {
	refuse := func(problem, remedy string) (string, error) {
		return "", grid.Faults{{Value: name, Problem: problem, Remedy: remedy}}
	}
	const outside = "leads outside the --out folder, the only one that a study may write in"
	if !filepath.IsLocal(name) || filepath.Clean(name) == "." {
		return refuse(outside, "give a plain name")
	}
	if b.out == "" {
		return "", ErrNoOut
	}
	path := filepath.Join(b.out, name)
	resolved := realPath(path)
	switch {
	case !beneath(resolved, realPath(b.out)):
		return refuse(outside, "remove the link")
	case b.isInput(resolved):
		return refuse("is an input of this study, and would be overwritten", "choose another name or --out")
	case b.isInput(filepath.Dir(resolved)) && filepath.Ext(resolved) == ".csv":
		return refuse("would become a table of the case in that folder", "choose another --out")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return refuse("cannot be written: "+err.Error(), "")
	}
	b.written[resolved] = true
	return path, nil
}

// isInput leaves out what the study has itself written, and read back.
func (b *Box) isInput(resolved string) bool { return b.inputs[resolved] && !b.written[resolved] }
