package flow

import (
	"slices"
	"sync"

	"github.com/gridwright/gridwright/core/internal/sparse"
)

// susceptance is the matrix B, in memory that is used again.
type susceptance struct {
	sparse.Matrix
	next []int32 // by column, its first free entry
}

var susceptances = sync.Pool{New: func() any { return new(susceptance) }}

// zeroed is size zeros, in the memory of s if they fit.
func zeroed[T any](s []T, size int) []T {
	s = slices.Grow(s[:0], size)[:size]
	clear(s)
	return s
}

// conducts reports whether the arc has a part in B.
func (a arc) conducts() bool { return a.mwPerRad != 0 && a.from != a.to }

// assemble sets B. A column starts with its diagonal, to which only positive
// susceptances are added: a negative one has an entry of its own, so that the
// factorisation can tell a cancelled pivot from a small one.
func (b *susceptance) assemble(arcs []arc, ground int32) {
	b.next, b.Start = zeroed(b.next, int(ground)+1), zeroed(b.Start, int(ground)+1)
	for _, a := range arcs {
		if !a.conducts() {
			continue
		}
		entries := int32(0)
		if a.from != ground && a.to != ground {
			entries++
		}
		if a.mwPerRad < 0 {
			entries++
		}
		b.next[a.from] += entries
		b.next[a.to] += entries
	}
	for j := range ground {
		b.Start[j+1], b.next[j] = b.Start[j]+1+b.next[j], b.Start[j]+1
	}
	b.Row, b.Value = zeroed(b.Row, int(b.Start[ground])), zeroed(b.Value, int(b.Start[ground]))
	for j := range ground {
		b.Row[b.Start[j]] = j
	}
	for _, a := range arcs {
		if a.conducts() {
			b.addEnd(a.from, a.to, ground, a.mwPerRad)
			b.addEnd(a.to, a.from, ground, a.mwPerRad)
		}
	}
}

func (b *susceptance) addEnd(near, far, ground int32, mwPerRad float64) {
	if near == ground {
		return
	}
	if mwPerRad > 0 {
		b.Value[b.Start[near]] += mwPerRad
	} else {
		b.add(near, near, mwPerRad)
	}
	if far != ground {
		b.add(far, near, -mwPerRad)
	}
}

func (b *susceptance) add(row, column int32, value float64) {
	p := b.next[column]
	b.Row[p], b.Value[p], b.next[column] = row, value, p+1
}
