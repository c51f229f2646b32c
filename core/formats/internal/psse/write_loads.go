package psse

import (
	"math"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
)

func (w *writer) writeLoadsAndShunts() {
	for bus := range w.buses.all {
		s := w.sites[bus.text("id")]
		if s == nil {
			continue
		}
		n := w.old.nodes[bus.text("id")]
		if n == nil {
			n = &node{}
		}
		w.writeLoad(s, n.loads)
		w.writeShunt(s, n)
	}
}

// writeLoad scales a bus's loads alike, which keeps their shares and their dependence on voltage.
// Where no factor can do it, the first load takes the difference.
func (w *writer) writeLoad(s *site, loads []record) {
	var haveMVA complex128
	scalable := true
	for _, load := range loads {
		haveMVA += w.old.loadMVA(load, w.old.voltagePU(s.record))
		scalable = scalable && w.old.embeddedMVA(load) == 0
	}
	for _, part := range []struct {
		have, want float64
		fields     []string
	}{
		{real(haveMVA), s.now.number("load_mw", 0), []string{"PL", "IP", "YP"}},
		{imag(haveMVA), s.now.number("load_mvar", 0), []string{"QL", "IQ", "YQ"}},
	} {
		switch factor := part.want / part.have; {
		case same(part.have, part.want):
		case scalable && factor >= 0 && math.Abs(part.have) > negligibleMW:
			w.scale(loads, part.fields, factor)
		default:
			if len(loads) == 0 {
				loads = []record{w.addLoad(s)}
			}
			w.increase(loads[0], part.fields[0], part.want-part.have)
		}
	}
}

// negligibleMW is more than what rounding leaves of loads that cancel.
const negligibleMW = 1e-6

func (w *writer) scale(loads []record, fields []string, factor float64) {
	for _, load := range loads {
		for _, field := range fields {
			update(load, field, w.old.number(load, field)*factor)
		}
	}
}

func (w *writer) increase(rec record, field string, by float64) {
	update(rec, field, w.old.number(rec, field)+by)
}

// addAt adds a load, shunt or machine to a bus.
func (w *writer) addAt(s *site, kind rawfile.Kind, r row, wantedID string) record {
	rec := w.raw.Add(kind)
	rec.Set("I", s.number)
	rec.SetText("ID", w.freeID(r, kind, s.name(), "", wantedID))
	return rec
}

func (w *writer) addLoad(s *site) record {
	load := w.addAt(s, rawfile.Load, s.now, "")
	for _, field := range []string{"AREA", "ZONE", "OWNER"} {
		load.Set(field, w.old.number(s.record, field))
	}
	return load
}

// writeShunt puts any difference on a fixed shunt.
func (w *writer) writeShunt(s *site, n *node) {
	wantMVA := complex(s.now.number("shunt_mw", 0), s.now.number("shunt_mvar", 0)) + s.extraMVA
	if same(real(wantMVA), real(n.shuntMVA)) && same(imag(wantMVA), imag(n.shuntMVA)) {
		return
	}
	shunts := n.shunts
	if len(shunts) == 0 {
		shunts = []record{w.addAt(s, rawfile.FixedShunt, s.now, "")}
	}
	w.increase(shunts[0], "GL", real(wantMVA-n.shuntMVA))
	w.increase(shunts[0], "BL", imag(wantMVA-n.shuntMVA))
}
