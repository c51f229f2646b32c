package formats

import (
	"github.com/gridwright/gridwright/core/formats/internal/folder"
	"github.com/gridwright/gridwright/core/grid"
)

// Write saves a case as a folder. The notes tell what was left out or replaced.
func Write(path string, data *grid.Data) (notes []string, err error) {
	return folder.Write(path, data)
}
