package block

// CircuitBounds hold for a candidate's circuit in every plan and dispatch. Either may be +Inf.
type CircuitBounds struct {
	// BuiltMW bounds its flow, and UnbuiltMW what it would carry where it is not built.
	BuiltMW, UnbuiltMW float64
}

// CircuitBounds gives them by circuit id, after some losses or, with none, in the normal state, of the first condition's year.
func (s *System) CircuitBounds(lost []string) (map[string]CircuitBounds, error) {
	var state *State
	if len(lost) > 0 {
		state = &State{}
		if err := s.Lose(state, lost); err != nil {
			return nil, err
		}
	}
	year := s.stageOf[0]
	e, err := year.envelope(state)
	if err != nil {
		return nil, err
	}
	bounds := map[string]CircuitBounds{}
	for k := range year.corridors {
		c := &year.corridors[k]
		for _, id := range c.ids {
			bounds[id] = CircuitBounds{year.mostFlowMW(e, &c.Branch, stateLimitMW(&c.Branch, state)), e.unbuiltMW[k]}
		}
	}
	return bounds, nil
}
