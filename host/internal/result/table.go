package result

import (
	"io"

	"github.com/gridwright/gridwright/core/method"
)

// WriteTable writes a table as the CSV files of a saved result are written.
func WriteTable(w io.Writer, table method.Table) error { return writeCSV(w, table) }
