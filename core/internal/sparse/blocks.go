package sparse

import (
	"math"
	"slices"
)

// Block is a 2×2 matrix, [A B; C D].
type Block struct{ A, B, C, D float64 }

// Pair is the part of a vector that a [Block] multiplies.
type Pair struct{ X, Y float64 }

func (m Block) times(n Block) Block {
	return Block{m.A*n.A + m.B*n.C, m.A*n.B + m.B*n.D, m.C*n.A + m.D*n.C, m.C*n.B + m.D*n.D}
}

func (m Block) minus(n Block) Block { return Block{m.A - n.A, m.B - n.B, m.C - n.C, m.D - n.D} }

// A pivot whose determinant is below leastDeterminant has nudge added to its diagonal.
const leastDeterminant, nudge = 1e-12, 1e-5

func (m Block) inverse() Block {
	if math.Abs(m.A*m.D-m.B*m.C) < leastDeterminant {
		m.A, m.D = m.A+nudge, m.D+nudge
	}
	scale := 1 / (m.A*m.D - m.B*m.C)
	return Block{m.D * scale, -m.B * scale, -m.C * scale, m.A * scale}
}

// BlockPattern is the ordering and the fill that all matrices of one symmetric
// pattern share. It never changes, so it can be shared.
type BlockPattern struct {
	// Position is where each row and column of the matrix stands in the factors.
	Position []int32
	// left and right list, rising, the columns of each row of L and of U.
	left, right Matrix
}

// NewBlockPattern orders a symmetric pattern. The values are not read.
func NewBlockPattern(a *Matrix) *BlockPattern {
	g := eliminate(a)
	defer g.release()
	p := &BlockPattern{}
	p.Position, p.right = g.lowerPattern()
	p.left = transposedPattern(&p.right)
	return p
}

func transposedPattern(a *Matrix) Matrix {
	t := Matrix{Start: make([]int32, len(a.Start)), Row: make([]int32, len(a.Row))}
	for _, i := range a.Row {
		t.Start[i+1]++
	}
	for i := range a.Size() {
		t.Start[i+1] += t.Start[i]
	}
	next := slices.Clone(t.Start)
	for j := range int32(a.Size()) {
		for _, i := range a.Row[a.Start[j]:a.Start[j+1]] {
			t.Row[next[i]] = j
			next[i]++
		}
	}
	return t
}

// BlockFactors is L D U for a matrix of 2×2 blocks whose values change often, such
// as a Jacobian. Rows and columns are numbered by [BlockPattern.Position].
//
// No rows are exchanged. A pivot that vanishes is nudged instead, which suits
// entries of order 1 and a caller that iterates on the true residual.
type BlockFactors struct {
	pattern *BlockPattern
	// lower is L D and upper is U, without their diagonals.
	lower, inversePivot, upper []Block
	stale                      []bool
	row                        []Block // dense, and zero between uses
}

// NewFactors makes room for factors, with every row stale.
func (p *BlockPattern) NewFactors() *BlockFactors {
	size, entries := len(p.Position), len(p.left.Row)
	return &BlockFactors{
		pattern: p, lower: make([]Block, entries), inversePivot: make([]Block, size), upper: make([]Block, entries),
		stale: slices.Repeat([]bool{true}, size), row: make([]Block, size),
	}
}

// Copy takes the state of other factors of the same pattern.
func (f *BlockFactors) Copy(from *BlockFactors) {
	copy(f.lower, from.lower)
	copy(f.inversePivot, from.inversePivot)
	copy(f.upper, from.upper)
	copy(f.stale, from.stale)
}

// Touch marks a row as stale, and with it those that depend on it: its ancestors in the elimination tree.
func (f *BlockFactors) Touch(i int32) {
	for right := &f.pattern.right; !f.stale[i]; i = right.Row[right.Start[i]] {
		if f.stale[i] = true; right.Start[i] == right.Start[i+1] {
			return
		}
	}
}

// TouchAll marks every row as stale.
func (f *BlockFactors) TouchAll() {
	for i := range f.stale {
		f.stale[i] = true
	}
}

// Refresh factorises the stale rows again, and reports whether there were any.
// Fill sets the blocks of the matrix's row i in a dense row of zeros.
func (f *BlockFactors) Refresh(fill func(i int32, row []Block)) (changed bool) {
	for i, stale := range f.stale {
		if stale {
			fill(int32(i), f.row)
			f.eliminateLeft(i)
			f.storeRight(i)
			f.stale[i], changed = false, true
		}
	}
	return changed
}

func (f *BlockFactors) eliminateLeft(i int) {
	left, right, row := &f.pattern.left, &f.pattern.right, f.row
	for p := left.Start[i]; p < left.Start[i+1]; p++ {
		k := left.Row[p]
		l := row[k]
		f.lower[p], row[k] = l, Block{}
		columns := right.Row[right.Start[k]:right.Start[k+1]]
		upper := f.upper[right.Start[k]:][:len(columns)]
		for q, j := range columns {
			row[j] = row[j].minus(l.times(upper[q]))
		}
	}
}

func (f *BlockFactors) storeRight(i int) {
	right, row := &f.pattern.right, f.row
	inverse := row[i].inverse()
	f.inversePivot[i], row[i] = inverse, Block{}
	for p := right.Start[i]; p < right.Start[i+1]; p++ {
		j := right.Row[p]
		f.upper[p], row[j] = inverse.times(row[j]), Block{}
	}
}

// Solve overwrites a right-hand side with the solution. No row may be stale.
func (f *BlockFactors) Solve(x []Pair) {
	x = x[:len(f.inversePivot)]
	f.solveLower(x)
	f.solveUpper(x)
}

func (f *BlockFactors) solveLower(x []Pair) {
	ends, columns := f.pattern.left.Start[1:][:len(x)], f.pattern.left.Row
	lower, inverse, p := f.lower[:len(columns)], f.inversePivot[:len(x)], 0
	for i, sum := range x {
		for end := int(ends[i]); p < end; p++ {
			m, v := &lower[p], x[columns[p]]
			sum.X -= m.A*v.X + m.B*v.Y
			sum.Y -= m.C*v.X + m.D*v.Y
		}
		m := &inverse[i]
		x[i] = Pair{m.A*sum.X + m.B*sum.Y, m.C*sum.X + m.D*sum.Y}
	}
}

func (f *BlockFactors) solveUpper(x []Pair) {
	starts, columns := f.pattern.right.Start[:len(x)], f.pattern.right.Row
	upper, p := f.upper[:len(columns)], len(columns)-1
	for i := len(x) - 1; i >= 0; i-- {
		sum := x[i]
		for first := int(starts[i]); p >= first; p-- {
			m, v := &upper[p], x[columns[p]]
			sum.X -= m.A*v.X + m.B*v.Y
			sum.Y -= m.C*v.X + m.D*v.Y
		}
		x[i] = sum
	}
}
