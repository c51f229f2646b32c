package grid

import (
	"fmt"
	"strings"
)

// Fault is one thing wrong with a user's input. Every field but Problem may be empty.
type Fault struct {
	Source  Source
	Column  string
	Value   string
	Problem string
	Remedy  string
}

// Error reads like: branches.csv:2: column to: "7" is not a known bus; correct the id.
func (f Fault) Error() string {
	var text strings.Builder
	if f.Source.File != "" {
		text.WriteString(f.Source.String() + ": ")
	}
	if f.Column != "" {
		text.WriteString("column " + f.Column + ": ")
	}
	if f.Value != "" {
		fmt.Fprintf(&text, "%q ", f.Value)
	}
	text.WriteString(f.Problem)
	if f.Remedy != "" {
		text.WriteString("; " + f.Remedy)
	}
	return text.String()
}

// Faults is the error for bad input, as opposed to a failure of the program. Find it with errors.As.
type Faults []Fault

// Error gives one fault a line.
func (faults Faults) Error() string {
	lines := make([]string, len(faults))
	for i, f := range faults {
		lines[i] = f.Error()
	}
	return strings.Join(lines, "\n")
}

// Err is the faults as an error, or nil if there are none.
func (faults Faults) Err() error {
	if len(faults) == 0 {
		return nil
	}
	return faults
}

// String is file:line, or the file alone.
func (s Source) String() string {
	if s.Line == 0 {
		return s.File
	}
	return fmt.Sprintf("%s:%d", s.File, s.Line)
}
