package expand

// CircuitBound holds for a candidate's circuit in every plan and dispatch. Either part may be +Inf.
type CircuitBound struct {
	// BuiltMW bounds its flow. UnbuiltMW bounds what its angles would drive where it is not built, and so is a safe big M.
	BuiltMW, UnbuiltMW float64
}

// CircuitBounds serves a method that writes its own MILP. It gives the bounds by circuit id, in the first
// condition's year, after some elements are lost or, with none, in the normal state.
func (m *Model) CircuitBounds(lost []string) (map[string]CircuitBound, error) {
	if m.err != nil {
		return nil, m.err
	}
	found, err := m.system.CircuitBounds(lost)
	bounds := make(map[string]CircuitBound, len(found))
	for id, bound := range found {
		bounds[id] = CircuitBound(bound)
	}
	return bounds, err
}
