package verify

import (
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// cutOff takes out of a listed contingency's state what radial = skip excuses: the
// buses that it cuts off, their units, and the links that end there. It lists them as skipped.
func (sys *system) cutOff(s *state, elements []string) error {
	if sys.rules.Radial != grid.RadialSkip || !sys.network.MaySplit(s.branches...) && len(sys.Replaced) == 0 {
		return nil
	}
	outage, err := sys.network.Without(s.branches...)
	if err != nil {
		return err
	}
	islands := outage.CutOff(elements)
	if islands == nil {
		return nil
	}
	for bus := range sys.Buses {
		if islands[outage.Island(bus)] {
			s.cutOffBuses = append(s.cutOffBuses, bus)
		}
	}
	var assets []string
	for g, a := range sys.assets {
		if !s.loses(g) && (s.cutsOff(a.to) || !a.isUnit() && s.cutsOff(a.from)) {
			s.assets, assets = append(s.assets, g), append(assets, a.id)
		}
	}
	sys.skipped = append(sys.skipped, Skip{s.name, sys.describeCutOff(s.cutOffBuses, assets)})
	return nil
}

func (s *state) cutsOff(bus int) bool {
	_, found := slices.BinarySearch(s.cutOffBuses, bus)
	return found
}

// describeCutOff reads like: applied to the main part only: it cuts off buses 4 and 5, with 30 MW of load and G2.
func (sys *system) describeCutOff(buses []int, assets []string) string {
	trueBuses, _ := slices.BinarySearch(buses, sys.buses)
	buses = buses[:trueBuses]
	ids, loadMW, noun := make([]string, len(buses)), 0.0, "bus "
	for i, bus := range buses {
		ids[i] = sys.Buses[bus].ID
		loadMW += sys.Buses[bus].LoadMW
	}
	if len(buses) > 1 {
		noun = "buses "
	}
	held := enumerate(append([]string{megawatts(loadMW) + " of load"}, assets...), "units and links")
	return "applied to the main part only: it cuts off " + noun + enumerate(ids, "buses") + ", with " + held
}
