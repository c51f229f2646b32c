package ac

import (
	"fmt"
	"slices"
)

type warnings []string

// warn names the first of the ids, if there are any.
func (w *warnings) warn(kind string, ids []string, problem string) {
	switch len(ids) {
	case 0:
	case 1:
		*w = append(*w, fmt.Sprintf("%s %s: %s", kind, ids[0], problem))
	default:
		*w = append(*w, fmt.Sprintf("%s %s and %d more: %s", kind, ids[0], len(ids)-1, problem))
	}
}

// scheduleWarnings name what the intact network leaves out.
func (a *analysis) scheduleWarnings(s *schedule) (w warnings) {
	if !a.shared && len(s.unitMW) > 1 && !slices.ContainsFunc(s.unitMW, func(mw float64) bool { return mw != 0 }) {
		w = append(w, "no unit has a stored output (p_mw), so one bus in each island supplies all its load; --set dispatch=stored shares it among the units")
	}
	var buses, links []string
	for i, b := range a.c.Buses {
		if a.partAt(s, i).dead {
			buses = append(buses, b.ID)
		}
	}
	for h, link := range a.c.Links {
		if s.linkMW[h] != 0 && !a.carries(s, h) {
			links = append(links, link.ID)
		}
	}
	w.warn("bus", buses, "its island has no reference bus and no running unit, so its voltage is 0")
	w.warn("link", links, "it ends in an island with no supply, and carries nothing")
	return w
}

func (a *analysis) swingWarnings() (w warnings) {
	if a.shared {
		return nil
	}
	for _, v := range a.beyondLimits(a.intact) {
		w = append(w, fmt.Sprintf("slack bus %s supplies %.2f Mvar, beyond its units' limit of %.2f", v.Element, v.Value, v.Limit))
	}
	return w
}
