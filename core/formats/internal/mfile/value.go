package mfile

import (
	"fmt"
)

// Kind is the type of a value.
type Kind int

// The kinds of value.
const (
	Matrix Kind = iota
	Text
	CellArray
)

// Value is a matrix, a text or a cell array. The zero Value is the empty matrix.
type Value struct {
	Kind       Kind
	Rows, Cols int
	// Numbers holds a matrix row by row.
	Numbers []float64
	// Texts holds a text, or a cell array row by row with its numbers written out.
	Texts []string
	// Lines gives the line on which each row was written. It is nil where rows were computed.
	Lines []int
	// logical marks the result of a comparison, which indexes as a mask.
	logical bool
}

// Row is one row of a matrix, counting from 0.
func (v Value) Row(i int) []float64 { return v.Numbers[i*v.Cols : (i+1)*v.Cols] }

// IsScalar reports whether the value is one number.
func (v Value) IsScalar() bool { return v.Kind == Matrix && len(v.Numbers) == 1 }

// IsEmpty reports whether the value has no elements.
func (v Value) IsEmpty() bool { return v.Rows == 0 || v.Cols == 0 }

func (v Value) size() string { return fmt.Sprintf("%dx%d", v.Rows, v.Cols) }

// rowMajor is the place in Numbers of the k-th element as MATLAB counts them, down the columns.
func (v Value) rowMajor(k int) int { return k%v.Rows*v.Cols + k/v.Rows }

func scalar(number float64) Value { return Value{Rows: 1, Cols: 1, Numbers: []float64{number}} }

// zeros is a new matrix, or the empty one after a fault.
func (e *evaluator) zeros(rows, cols int) Value {
	if !e.reserve(rows, cols) {
		return Value{}
	}
	return Value{Rows: rows, Cols: cols, Numbers: make([]float64, rows*cols)}
}

// numeric reports whether evaluation may go on with these values as matrices.
func (e *evaluator) numeric(values ...Value) bool {
	for _, v := range values {
		if v.Kind != Matrix {
			e.fail("text or a cell array stands where numbers are needed")
		}
	}
	return e.fault == nil
}
