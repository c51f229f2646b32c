package route

import (
	"context"
	"math"
	"slices"

	"github.com/gridwright/gridwright/plugins/feeder/internal/radial"
)

// auto solves the inner problem by search. Where spans may run straight, it chooses the network's shape in
// a sparse graph, where a move is cheap, and then fits each line to the ground in the whole grid.
type auto struct {
	Settings
	ctx, finishing context.Context
	fine, sparse   level
}

// level is a graph with its search, and the last network found there.
type level struct {
	model  *radial.Model
	search *search
	last   radial.Network
}

func newAuto(ctx, finishing context.Context, m *radial.Model, s Settings) *auto {
	return &auto{Settings: s, ctx: ctx, finishing: finishing, fine: level{m, newSearch(ctx, m, max(m.CellM, 1e-9), s.Seed), s.Start}}
}

// solve gives nil if it finds no network. After the first call it works less, from its last answer.
func (a *auto) solve(p radial.Pressure, isFirst bool) radial.Network {
	const workPerLoad, mostWork = 1e6, 2e8
	work := a.Effort * min(workPerLoad*float64(len(a.fine.model.Draws)+10), mostWork)
	if !isFirst && p.Feeders > a.fine.model.MinFeeders { // another feeder changes the whole shape
		work = max(work/5, min(work, a.Effort*mostWork/5))
	} else if !isFirst {
		work /= 5
	}
	fine, tariff := &a.fine, a.fine.model.Tariff(p)
	if fine.model.Complete || fine.model.Cells == 0 {
		fine.last = fine.search.run(tariff, fine.last, int(work))
		return slices.Clone(fine.last)
	}
	if isFirst && !a.thin(tariff) {
		return nil
	}
	sparse := &a.sparse
	sparse.last = sparse.search.run(sparse.model.Tariff(p), sparse.last, int(work*0.6))
	return a.fit(tariff, fine.model.Adopt(sparse.model, sparse.last), int(work*0.4))
}

// thin makes the sparse graph around a first network, which shows the way through narrow passes.
func (a *auto) thin(tariff *radial.Tariff) bool {
	m, first := a.fine.model, a.Start
	if first == nil {
		if a.fine.search.load(tariff, m.Network(nil)); !a.fine.search.build(0) {
			return false
		}
		first = straighten(a.finishing, tariff, a.fine.search.network())
	}
	points := min(400+6*len(m.Draws), m.Cells)
	sparse := m.On(m.Sparse(a.ctx, m.NewEdges(first), points))
	a.sparse = level{model: sparse, last: sparse.Adopt(m, first)}
	a.sparse.search = newSearch(a.ctx, sparse, m.CellM*math.Sqrt(float64(m.Cells)/float64(points)), a.Seed)
	return true
}

// fit alternates the moves of the grid with straightening.
func (a *auto) fit(tariff *radial.Tariff, n radial.Network, work int) radial.Network {
	s := a.fine.search
	s.load(tariff, n)
	s.descend(s.done()+work/3, false)
	s.load(tariff, straighten(a.finishing, tariff, s.network()))
	end := s.done() + work*2/3
	s.descend(end, false)
	return straighten(a.finishing, tariff, s.shakeUntil(end))
}
