package result

// Names of what the AC power flow adds to a result.
const (
	MetricLossesMW = "losses_mw"
	// MetricUnsolved counts the states whose AC flow does not converge.
	MetricUnsolved = "unsolved_states"
	// MetricDCSecure is 1 where the DC check passed, and otherwise 0.
	MetricDCSecure = "dc_secure"
	// KindDC marks the rows of table violations that the DC check found.
	KindDC = "dc"
)

// IsAC reports whether the AC power flow was asked for.
func (r *Result) IsAC() bool { return r.Options["ac"] == true }
