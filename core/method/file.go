package method

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// File is a file of a result, which --out saves beside the tables.
type File struct {
	// Name is like a table's, with an extension: "route.geojson". A CSV file is given as a table,
	// and names that begin with "result." or "report." are taken.
	Name    string
	Content []byte
}

var fileName = regexp.MustCompile(`^[a-z][a-z0-9_.-]*\.[a-z0-9]+$`)

// Validate reports a name that is not safe, or is taken.
func (f File) Validate() error {
	stem, _, _ := strings.Cut(f.Name, ".")
	if !fileName.MatchString(f.Name) || len(f.Name) > 64 || strings.HasSuffix(f.Name, ".csv") || slices.Contains([]string{"result", "report"}, stem) {
		return fmt.Errorf("%q cannot name a file of a result", f.Name)
	}
	return nil
}
