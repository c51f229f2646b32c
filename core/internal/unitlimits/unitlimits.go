// Package unitlimits words the warning that the flow study and the check both give of a stored dispatch.
package unitlimits

import (
	"fmt"

	"github.com/gridwright/gridwright/core/grid"
)

// Passed tells how many units run outside their ranges at outputMW, and by how much in all. The warning is "" if none does.
func Passed(units []grid.Unit, condition grid.Condition, outputMW []float64) (warning string, totalMW float64) {
	const roundingMW = 1e-4
	count, worst, worstMW := 0, "", 0.0
	for g, u := range units {
		minMW, maxMW := condition.RangeMW(u)
		if mw := max(minMW-outputMW[g], outputMW[g]-maxMW); mw > roundingMW {
			if count, totalMW = count+1, totalMW+mw; mw > worstMW {
				worst, worstMW = u.ID, mw
			}
		}
	}
	const cause = "a stored dispatch holds only each island's total to its limits: "
	switch count {
	case 0:
		return "", 0
	case 1:
		return fmt.Sprintf(cause+"unit %s passes its own by %.6g MW", worst, worstMW), totalMW
	}
	return fmt.Sprintf(cause+"%d units pass their own by %.6g MW in all, and %s most, by %.6g MW", count, totalMW, worst, worstMW), totalMW
}
