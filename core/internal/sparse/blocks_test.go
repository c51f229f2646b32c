package sparse

import (
	"math"
	"math/rand/v2"
	"testing"
)

// blockRows is a matrix of blocks, by row and then column.
type blockRows []map[int32]Block

func (m blockRows) fill(i int32, row []Block) {
	for j, b := range m[i] {
		row[j] = b
	}
}

func (m blockRows) draw(i int32, r *rand.Rand) {
	for j := range int32(len(m)) {
		if _, ok := m[i][j]; ok {
			m[i][j] = Block{r.Float64(), r.Float64(), r.Float64(), r.Float64()}
		}
	}
	// The weight lies off the pivot's own diagonal, as it does for a resistive branch.
	weight := 4 * float64(len(m[i]))
	m[i][i] = Block{0, weight, -weight, r.Float64()}
}

// worstResidual multiplies a solution out.
func (m blockRows) worstResidual(f *BlockFactors, r *rand.Rand) (worst float64) {
	want, x := make([]Pair, len(m)), make([]Pair, len(m))
	for i := range want {
		want[i] = Pair{r.NormFloat64(), r.NormFloat64()}
	}
	copy(x, want)
	f.Solve(x)
	for i, left := range want {
		for j, b := range m[i] {
			left.X -= b.A*x[j].X + b.B*x[j].Y
			left.Y -= b.C*x[j].X + b.D*x[j].Y
		}
		worst = max(worst, math.Abs(left.X), math.Abs(left.Y))
	}
	return worst
}

// orderedBlocks has zero blocks for the edges and the diagonal.
func orderedBlocks(size int, edges [][2]int32) (*BlockPattern, blockRows) {
	neighbours := make([][]int32, size)
	for _, e := range edges {
		neighbours[e[0]], neighbours[e[1]] = append(neighbours[e[0]], e[1]), append(neighbours[e[1]], e[0])
	}
	graph := Matrix{Start: []int32{0}}
	for _, list := range neighbours {
		graph.Row = append(graph.Row, list...)
		graph.Start = append(graph.Start, int32(len(graph.Row)))
	}
	pattern, m := NewBlockPattern(&graph), make(blockRows, size)
	for v, i := range pattern.Position {
		m[i] = map[int32]Block{i: {}}
		for _, u := range neighbours[v] {
			m[i][pattern.Position[u]] = Block{}
		}
	}
	return pattern, m
}

func TestBlockFactorsFollowTouchedRows(t *testing.T) {
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 1))
		size := 1 + r.Int32N(60)
		edges := make([][2]int32, r.Int32N(2*size))
		for k := range edges {
			edges[k] = [2]int32{r.Int32N(size), r.Int32N(size)}
		}
		pattern, m := orderedBlocks(int(size), edges)
		for i := range size {
			m.draw(i, r)
		}
		first, f := pattern.NewFactors(), pattern.NewFactors()
		first.Refresh(m.fill)
		f.Copy(first)
		for range 5 {
			if worst := m.worstResidual(f, r); !(worst < 1e-12) || f.Refresh(m.fill) {
				t.Fatalf("seed %d: the residual is %g, or a row was left stale", seed, worst)
			}
			i := r.Int32N(size)
			m.draw(i, r)
			f.Touch(i)
			f.Refresh(m.fill)
		}
	}
}

func TestAVanishingBlockPivotStillGivesANearSolution(t *testing.T) {
	pattern, m := orderedBlocks(2, [][2]int32{{0, 1}})
	m[0][1], m[1][0] = Block{A: 10, D: 10}, Block{A: 10, D: 10}
	f := pattern.NewFactors()
	f.Refresh(m.fill)
	if worst := m.worstResidual(f, rand.New(rand.NewPCG(1, 1))); !(worst < 1e-5) {
		t.Errorf("the residual is %g", worst)
	}
}
