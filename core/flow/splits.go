package flow

import "slices"

// lesserParts marks the parts after an outage that are not the main part of
// their island: the one with the most buses or, among equals, the old reference or else the first bus.
func (a *analysis) lesserParts() []bool {
	s := &a.after
	lesser := slices.Repeat([]bool{true}, len(s.parts))
	main := make([]int32, len(a.intact.parts))
	for island, p := range a.intact.parts {
		main[island] = s.partOf[p.Reference]
	}
	for bus, i := range s.partOf {
		if best := &main[a.intact.partOf[bus]]; s.parts[i].Buses > s.parts[*best].Buses {
			*best = i
		}
	}
	for _, i := range main {
		lesser[i] = false
	}
	return lesser
}

func (a *analysis) busesOf(parts []bool) (buses []int32) {
	for bus, i := range a.after.partOf {
		if parts[i] {
			buses = append(buses, int32(bus))
		}
	}
	return buses
}

func (a *analysis) addSplit(contingency string, buses []int32, skipped bool) {
	split := Split{Contingency: contingency, Buses: make([]string, 0, len(buses)), Skipped: skipped}
	for _, bus := range buses {
		if int(bus) < a.buses {
			split.Buses = append(split.Buses, a.c.Buses[bus].ID)
		}
		split.LoadMW += a.loadMW[bus]
		split.GenerationMW += a.storedMW[bus]
	}
	a.report.Splits = append(a.report.Splits, split)
}
