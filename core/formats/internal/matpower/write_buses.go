package matpower

import (
	"strconv"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

func (w *writer) writeBuses() {
	s := w.source(schema.Buses)
	ids := s.texts("id")
	w.busNumbers, _ = wholeNumbers(ids)
	w.liveBuses = make(map[string]bool, len(ids))
	for _, b := range w.c.Buses {
		w.liveBuses[b.ID] = true
	}
	areas, zones := w.groupNumbers(s, "region"), w.groupNumbers(s, "zone")
	types, shunts := w.busTypes(), w.endShunts()
	rows := make([][]float64, len(ids))
	for i, id := range ids {
		rows[i] = []float64{
			busNumber: w.busNumbers[id], busType: busTypeOf(s, i, types[id]),
			busPd: s.number(i, "load_mw", 0), busQd: s.number(i, "load_mvar", 0),
			busGs: s.number(i, "shunt_mw", 0) + real(shunts[id]), busBs: s.number(i, "shunt_mvar", 0) + imag(shunts[id]),
			busArea: areas[s.text(i, "region")], busVM: s.number(i, "voltage_pu", 1), busVa: s.number(i, "angle_deg", 0),
			busKV: s.number(i, "kv", 0), busZone: zones[s.text(i, "zone")],
			busVmax: s.number(i, "vmax_pu", 1.1), busVmin: s.number(i, "vmin_pu", 0.9),
		}
	}
	w.writeMatrix("bus", " bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin", rows, ids)
	w.writeTexts("bus_name", s.texts("name"))
}

// wholeNumbers lets each name that is a positive whole number keep it, and gives the others, listed in renamed, the lowest free ones.
func wholeNumbers(names []string) (numbers map[string]float64, renamed []string) {
	numbers = make(map[string]float64, len(names))
	taken := make(map[int]bool, len(names))
	for _, name := range names {
		if n, ok := schema.Count(name); ok && n > 0 && strconv.Itoa(n) == name {
			numbers[name], taken[n] = float64(n), true
		}
	}
	free := 1
	for _, name := range names {
		if numbers[name] == 0 {
			for taken[free] {
				free++
			}
			numbers[name], taken[free], renamed = float64(free), true, append(renamed, name)
		}
	}
	return numbers, renamed
}

func (w *writer) groupNumbers(s *source, column string) map[string]float64 {
	numbers, renamed := wholeNumbers(s.texts(column))
	for _, name := range renamed {
		if name == "0" {
			numbers[name] = 0
		} else if name != "" {
			w.note("column %s of buses is written as numbers: %q is %g, and so on in order", column, name, numbers[name])
			break
		}
	}
	return numbers
}

// busTypeOf lets the table's own columns overrule what the bus's units suggest.
func busTypeOf(s *source, row int, suggested float64) float64 {
	inService, isReference := s.flag(row, "in_service", true), s.flag(row, "reference", false)
	switch holdsVoltage := s.flag(row, "holds_voltage", suggested == typePV); {
	case !inService:
		return typeIsolated
	case isReference || suggested == typeReference:
		return typeReference
	case holdsVoltage:
		return typePV
	}
	return typePQ
}

// busTypes marks the buses that have units, and a reference for each island that lacks one: MATPOWER needs it.
func (w *writer) busTypes() map[string]float64 {
	types := map[string]float64{}
	for _, u := range w.c.Units {
		types[w.c.Buses[u.Bus].ID] = typePV
	}
	network, err := flow.New(w.c)
	if err != nil {
		return types // it has no flows to keep
	}
	slacks := make([]*grid.Unit, network.Islands())
	for i, u := range w.c.Units {
		island := network.Island(u.Bus)
		if !w.c.Buses[network.Reference(island)].Reference && isBetterSlack(u, slacks[island]) {
			slacks[island] = &w.c.Units[i]
		}
	}
	for _, u := range slacks {
		if u != nil {
			types[w.c.Buses[u.Bus].ID] = typeReference
		}
	}
	return types
}

// isBetterSlack picks the unit that a power flow would: the largest of those that run.
func isBetterSlack(u grid.Unit, than *grid.Unit) bool {
	switch {
	case than == nil:
		return u.StoredMW > 0 || u.MaxMW > 0
	case (u.StoredMW > 0) != (than.StoredMW > 0):
		return u.StoredMW > 0
	}
	return u.MaxMW > than.MaxMW
}

// endShunts sums, by bus, the MW and Mvar at the ends of the branches in service.
func (w *writer) endShunts() map[string]complex128 {
	s := w.source(schema.Branches)
	shunts := map[string]complex128{}
	for i := range s.Rows {
		inService := s.flag(i, "in_service", true) && w.liveBuses[s.text(i, "from")] && w.liveBuses[s.text(i, "to")]
		for _, end := range []string{"from", "to"} {
			if shunt := complex(s.number(i, end+"_shunt_mw", 0), s.number(i, end+"_shunt_mvar", 0)); shunt != 0 && inService {
				shunts[s.text(i, end)] += shunt
			}
		}
	}
	if len(shunts) > 0 {
		w.note("the shunts at the ends of branches are added to those of their buses, where they stay when the branch is lost")
	}
	return shunts
}
