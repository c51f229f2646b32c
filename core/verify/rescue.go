package verify

import "slices"

// mostRescues bounds the dispatches that are tried before an LP.
const mostRescues = 64

// rescueAll seeks a redispatch for each outage, until patience runs out.
func (in *inspection) rescueAll(troubles []trouble) error {
	failed := 0
	for _, t := range troubles {
		if err := in.w.ctx.Err(); err != nil {
			return err
		}
		f, err := in.rescue(t.state)
		if err != nil {
			return err
		}
		if in.finish(t.state); f == nil {
			continue
		}
		in.failures = append(in.failures, f)
		if failed++; in.patience > 0 && (failed >= in.patience || f.hopeless() && in.sys.rules.OverloadCost == nil) {
			break
		}
	}
	return nil
}

// rescue returns nil if the outage can be survived.
func (in *inspection) rescue(s *state) (*failure, error) {
	t, err := s.topology()
	if err != nil || in.reuse(s, t) {
		return nil, err
	}
	if f, err := in.estimate(s, t); f != nil || err != nil {
		return f, err
	}
	r, err := in.w.relieve(in.outageRelief(s, t))
	if err != nil {
		return nil, err
	}
	in.noteUnmonitored(s, in.overloads(s, r.flowMW))
	if f := in.point.unrelieved(s, r); f.worstMW() > in.withinMW {
		return f, nil
	}
	if slices.Equal(r.point.shedMW, in.point.shedMW) && in.sharesAsNormal(r.start) {
		in.rescues = slices.Insert(in.rescues[:min(len(in.rescues), mostRescues-1)], 0, r.point)
	}
	return nil, nil
}

// reuse reports whether a dispatch found for another outage survives this one.
func (in *inspection) reuse(s *state, t *topology) bool {
	if len(in.rescues) == 0 || in.sys.stored && !in.sharesAsNormal(in.point.struck(s, t)) {
		return false
	}
	for i, p := range in.rescues {
		t.flows(p, in.flowMW)
		overloads := in.overloads(s, in.flowMW)
		if in.worstMW(overloads) == 0 && in.reaches(s, p) && t.balances(p.injectionMW, in.withinMW) {
			in.noteUnmonitored(s, overloads)
			copy(in.rescues[1:], in.rescues[:i])
			in.rescues[0] = p
			return true
		}
	}
	return false
}

// sharesAsNormal reports whether the moves from a struck point mean what they do from the normal one.
func (in *inspection) sharesAsNormal(struck *point) bool { return !in.sys.stored || struck == in.point }

func (in *inspection) outageRelief(s *state, t *topology) relief {
	r := in.point.outageRelief(s, t)
	r.limitMW, r.capsMW = in.limits.emergencyMW, in.capsMW
	return r
}

func (in *inspection) reaches(s *state, p *point) bool {
	for g, mw := range p.outputMW {
		if !in.point.c.reach(s, g, in.point.outputMW[g]).holds(mw, negligibleMW) {
			return false
		}
	}
	return true
}
