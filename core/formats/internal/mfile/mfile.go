// Package mfile evaluates the part of the MATLAB language in which case files
// are written: assignments of matrices, text and cell arrays, with arithmetic
// and indexing. It has no control flow, and runs nothing outside itself.
//
// It evaluates as it parses. The first thing that it cannot evaluate stops it.
package mfile

import (
	"fmt"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// Bounds on what a small file can make the evaluator do.
const (
	mostDepth = 100
	// A file may compute spareCells numbers, and cellsPerByte more for each of its bytes.
	spareCells   = 4 << 20
	cellsPerByte = 50
)

// Constant is a named number.
type Constant struct {
	Name  string
	Value float64
}

// Library is what a file may call besides MATLAB's own functions.
type Library struct {
	// Functions take no argument and return these values, in order.
	Functions map[string][]Constant
	// Scripts define these variables.
	Scripts map[string][]Constant
}

// Variable is a value and the statement that last replaced it whole.
type Variable struct {
	Value
	Line int
	// ColumnNames are from a %column_names% comment above the statement.
	ColumnNames []string
}

// Workspace is what a file leaves behind.
type Workspace struct {
	// Outputs are the results that the file's function declares. A script has none.
	Outputs []string
	// Variables are keyed by their whole path, as in mpc.bus.
	Variables map[string]*Variable
}

// Evaluate runs a file. The error is a [grid.Faults].
func Evaluate(file textfile.File, library Library) (Workspace, error) {
	e := &evaluator{
		scanner: scanner{text: file.Text, line: 1}, library: library,
		Workspace: Workspace{Variables: map[string]*Variable{}}, cellsLeft: spareCells + cellsPerByte*len(file.Text),
	}
	e.statements()
	if e.fault != nil {
		e.fault.Source.File = file.Path
		return Workspace{}, grid.Faults{*e.fault}
	}
	return e.Workspace, nil
}

type evaluator struct {
	scanner
	Workspace
	library Library
	// inList is set directly inside [] and {}, where a space separates elements.
	inList bool
	// end is what the word end stands for in the subscript being read, or nil outside one.
	end       *int
	depth     int
	cellsLeft int
}

// reserve reports whether the file may compute a matrix of this size.
func (e *evaluator) reserve(rows, cols int) bool {
	if float64(max(rows, 1))*float64(max(cols, 1)) > float64(e.cellsLeft) {
		e.fail("the file computes too many numbers")
		return false
	}
	e.cellsLeft -= max(rows, 1) * max(cols, 1)
	return true
}

// fail notes the first fault, and skips to the end of the text so that every
// loop ends. Its result lets a caller return at once.
func (s *scanner) fail(format string, args ...any) Value {
	return s.failAt(s.line, "correct it, or save the case from MATPOWER with savecase", format, args...)
}

func (s *scanner) failAt(line int, remedy, format string, args ...any) Value {
	if s.fault == nil {
		s.fault = &grid.Fault{Source: grid.Source{Line: line}, Problem: fmt.Sprintf(format, args...), Remedy: remedy}
	}
	s.pos = len(s.text)
	return Value{}
}

// unexpected fails at whatever comes next.
func (s *scanner) unexpected() Value {
	if rest := s.excerpt(); rest != "" {
		return s.fail("cannot evaluate %q", rest)
	}
	return s.fail("the statement is incomplete")
}

// excerpt is the beginning of what is left of the line.
func (s *scanner) excerpt() string {
	const longest = 40
	rest := []rune(strings.TrimSpace(s.restOfLine()))
	if len(rest) > longest {
		return string(rest[:longest]) + "..."
	}
	return string(rest)
}
