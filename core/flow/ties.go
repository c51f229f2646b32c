package flow

import "github.com/gridwright/gridwright/core/grid"

// ties is the forest of zero-reactance branches. A tie carries whatever the buses below it leave over.
type ties struct {
	members []member // each after its parent
	feeds   []feed
}

// member is a bus with a tie. A reference is always a root, so its mismatch is in no tie's sum.
type member struct {
	bus    int32
	parent int32   // index among the members, or none
	branch int     // the tie to the parent
	sign   float64 // of the tie's flow when power goes to the parent
}

// feed is an end, at a member, of a branch that is no tie.
type feed struct {
	branch int
	member int32
	sign   float64 // of the branch's flow when power arrives
}

// build needs arcs whose ends are still buses.
func (t *ties) build(n *Network, tied []int) error {
	if len(tied) == 0 {
		return nil
	}
	forest := tieForest{ties: t, c: n.c, at: map[int32][]int{}, memberOf: map[int32]int32{}}
	for _, k := range tied {
		a := n.arcs[k]
		forest.at[a.from], forest.at[a.to] = append(forest.at[a.from], k), append(forest.at[a.to], k)
	}
	for _, bus := range n.reference {
		forest.plant(bus)
	}
	for _, k := range tied {
		forest.plant(n.arcs[k].from)
	}
	for k, a := range n.arcs {
		if m, ok := forest.memberOf[a.from]; ok && a.mwPerRad != 0 {
			t.feeds = append(t.feeds, feed{k, m, -1})
		}
		if m, ok := forest.memberOf[a.to]; ok && a.mwPerRad != 0 {
			t.feeds = append(t.feeds, feed{k, m, 1})
		}
	}
	return forest.faults.Err()
}

// tieForest is the state of build.
type tieForest struct {
	*ties
	c        *grid.Case
	at       map[int32][]int // ties by bus
	memberOf map[int32]int32 // by bus
	faults   grid.Faults
}

// plant adds the tree of a bus, if it has a tie and is in none yet.
func (f *tieForest) plant(bus int32) {
	if _, done := f.memberOf[bus]; !done && len(f.at[bus]) > 0 {
		f.grow(member{bus: bus, parent: none, branch: none})
	}
}

func (f *tieForest) grow(m member) {
	index := int32(len(f.members))
	f.memberOf[m.bus], f.members = index, append(f.members, m)
	for _, k := range f.at[m.bus] {
		b := &f.c.Branches[k]
		child := member{bus: int32(b.From), parent: index, branch: k, sign: 1}
		if child.bus == m.bus {
			child.bus, child.sign = int32(b.To), -1
		}
		if other, seen := f.memberOf[child.bus]; !seen {
			f.grow(child)
		} else if k != m.branch && other <= index {
			f.faults = append(f.faults, branchFault(b, "closes a loop of branches with no reactance", "give one of them a reactance"))
		}
	}
}

// recoverFlows sets the ties' flows from those of the feeds. surplusMW holds each member's injection, and is overwritten.
func (t *ties) recoverFlows(surplusMW, flowMW []float64) {
	for _, f := range t.feeds {
		surplusMW[f.member] += f.sign * flowMW[f.branch]
	}
	for i := len(t.members) - 1; i >= 0; i-- {
		if m := t.members[i]; m.parent != none {
			flowMW[m.branch] = m.sign * surplusMW[i]
			surplusMW[m.parent] += surplusMW[i]
		}
	}
}

// shares sets, for each member, the flow on a tie per MW of that member's surplus.
func (t *ties) shares(branch int, perMember []float64) {
	for i, m := range t.members {
		switch {
		case m.branch == branch:
			perMember[i] = m.sign
		case m.parent == none:
			perMember[i] = 0
		default:
			perMember[i] = perMember[m.parent]
		}
	}
}
