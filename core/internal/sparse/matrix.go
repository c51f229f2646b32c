package sparse

import "math"

// Matrix is a square matrix by columns: those of column j are the entries from
// Start[j] up to Start[j+1], in any order. Entries in the same place add up.
type Matrix struct {
	Start, Row []int32
	Value      []float64
}

// Size is the number of rows, and of columns.
func (a *Matrix) Size() int { return len(a.Start) - 1 }

// Column gives the rows and the values of a column's entries.
func (a *Matrix) Column(j int32) (rows []int32, values []float64) {
	first, end := a.Start[j], a.Start[j+1]
	return a.Row[first:end], a.Value[first:end]
}

// cancellation is the share of a column's largest entry below which a pivot is rounding error.
const cancellation = 1e-12

// largest is the greatest magnitude among the values.
func largest(values []float64) float64 {
	most := 0.0
	for _, v := range values {
		if v = math.Abs(v); v > most {
			most = v
		}
	}
	return most
}

// SingularError is the error for a matrix that has no inverse, to working precision.
type SingularError struct {
	// Null is a vector, not zero, that the matrix maps to zero.
	Null []float64
}

func (*SingularError) Error() string { return "the matrix is singular" }
