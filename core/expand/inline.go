package expand

import "github.com/gridwright/gridwright/core/internal/block"

// writeInline writes the master with the blocks inside it; a nil base asks for
// the angle form. A block whose cost the objective's rows use is left to cuts, as a state
// added later could not join such a row, unless all states are known.
func (r *run) writeInline(to block.Master, base *block.Base) (err error) {
	ms := r.master
	weights := make([]float64, len(r.specs))
	for i, b := range r.blocks[:len(r.specs)] {
		if !ms.inRows[b.cost] {
			weights[i], ms.cost[b.cost] = ms.cost[b.cost], 0
		}
	}
	ms.write(to)
	for i, b := range r.blocks[:len(r.specs)] {
		if ms.inRows[b.cost] && base != nil {
			continue
		}
		if b.inline, err = r.model.system.NewInline(to, ms.Lower, ms.Upper, base, b.spec, weights[i]/ms.moneyUnit); err != nil {
			return err
		}
		if len(b.inline.Cost()) > 0 {
			r.step = 0
		}
	}
	for i := range r.states {
		if err := r.addInline(r.resolved[r.states[i].key()]); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) addInline(state *block.State) error {
	inline := r.blockOf[state.Condition].inline
	if inline == nil {
		return nil
	}
	if state.ShedWeight > 0 {
		r.step = 0
	}
	return inline.Add(state)
}
