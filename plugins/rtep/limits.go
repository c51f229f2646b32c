package rtep

import (
	"fmt"
	"math"
	"strings"

	"github.com/gridwright/gridwright/core/cascade"
	"github.com/gridwright/gridwright/core/prose"
)

// toleranceMW is how far a blackout may pass a limit, and how far two must differ to count as different.
const toleranceMW = 1e-4

// limits are (2) and (3). +Inf is none.
type limits struct{ worstMW, meanMW float64 }

func (l limits) isSet() bool { return !math.IsInf(min(l.worstMW, l.meanMW), 1) }

// excessMW is 0 if the limits are met. Otherwise it falls with every cascade that comes nearer to them, which gives a search a slope to follow.
func (l limits) excessMW(r *cascade.Report) (excessMW float64) {
	const worstWeight = 0.1
	beyond := func(mw, limitMW float64) float64 { return max(0, mw-limitMW-toleranceMW) }
	for _, c := range r.Cascades {
		excessMW += beyond(c.ShedMW, l.worstMW) / float64(len(r.Cascades))
	}
	return excessMW + worstWeight*beyond(r.WorstMW, l.worstMW) + beyond(r.MeanMW, l.meanMW)
}

// broken says which limits a plan's blackouts break.
func (l limits) broken(worstMW, meanMW float64) string {
	var parts []string
	if worstMW > l.worstMW+toleranceMW {
		parts = append(parts, fmt.Sprintf("its worst blackout is %s, where max_blackout_mw is %g", mw(worstMW), l.worstMW))
	}
	if meanMW > l.meanMW+toleranceMW {
		parts = append(parts, fmt.Sprintf("its mean blackout is %s, where mean_blackout_mw is %g", mw(meanMW), l.meanMW))
	}
	return strings.Join(parts, ", and ")
}

func mw(value float64) string { return prose.Decimals(value, 2) + " MW" }
