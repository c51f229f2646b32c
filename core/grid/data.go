package grid

// Data is a case as its files hold it: tables of text, unknown columns and tables included.
type Data struct {
	Name    string
	BaseMVA float64
	Tables  []Table
	// Settings are the options that the case sets, in file order.
	Settings []Setting
	// Folder is where the case's other files lie. It is empty for a case that is one file.
	Folder string
	// Warnings tell what the reader of the files met and did not stop for.
	Warnings []string
	// Faults are what the reader could not read. [Parse] reports them with its own, and leaves out those that follow from them.
	Faults Faults
}

// Table is one table of a case. Its name is that of its CSV file without the extension.
type Table struct {
	Name    string
	Source  Source // the header
	Columns []string
	Rows    []Row
	// Partial tells that a fault kept rows from being read.
	Partial bool
}

// Row has one cell for each column of its table. A blank cell is "".
type Row struct {
	Source Source
	Cells  []string
	// Overrides gives, by column, the source of each cell that another file set.
	Overrides map[string]Source
}

// Source is a place in a file. Lines count from 1, as an editor counts them; 0 is the whole file.
type Source struct {
	File string
	Line int
}

// Setting is one option set by a case.
type Setting struct {
	// Method is the method that the setting is for, or "" for all.
	Method string
	Name   string
	// Value is a bool, int64, float64, string, or a []any of those.
	Value  any
	Source Source
}
