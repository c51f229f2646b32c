package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// IsPyPSA reports whether a folder looks like an export of PyPSA rather than a case.
func IsPyPSA(path string) bool {
	if IsCase(path) {
		return false
	}
	// A case may have a file of any of the last names too, so that only the header tells.
	return hasAny(path, "network.csv", "snapshots.csv", "loads.csv") ||
		hasColumn(path, "bus0", "lines.csv", "transformers.csv", "links.csv") || hasColumn(path, "p_nom", "generators.csv")
}

// IsCase reports whether a folder has a file that only a case folder would.
func IsCase(path string) bool { return hasAny(path, Manifest, "branches.csv") }

func hasAny(path string, names ...string) bool {
	entries, _ := os.ReadDir(path) // what is no folder has no files
	return slices.ContainsFunc(names, func(name string) bool { return findEntry(entries, name) != nil })
}

// hasColumn reports whether the first line of any of the files names the column.
func hasColumn(path, column string, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		file, _ := textfile.Read(filepath.Join(path, name)) // what cannot be read has no columns
		header, _, _ := strings.Cut(file.Text, "\n")
		headings := strings.FieldsFunc(header, func(c rune) bool { return strings.ContainsRune(",;\t|", c) })
		return slices.ContainsFunc(headings, func(heading string) bool { return schema.Normal(heading) == column })
	})
}
