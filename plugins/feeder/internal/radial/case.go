package radial

import (
	"fmt"
	"math"
	"strconv"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/paths"
)

// Names gives each bus an id: that of its substation or first load, or else a number.
func (m *Model) Names(n Network) []string {
	given, taken := map[int32]string{}, map[string]bool{}
	for i, s := range m.Site.Substations {
		given[int32(i)], taken[s.ID] = s.ID, true
	}
	for _, l := range m.Loads[:len(m.Site.Loads)] {
		if taken[l.ID] = true; given[l.Node] == "" {
			given[l.Node] = l.ID
		}
	}
	names, count := make([]string, len(n)), 0
	for i, b := range n {
		for names[i] = given[b.Node]; names[i] == ""; {
			if count++; !taken[fmt.Sprint("N", count)] {
				names[i] = fmt.Sprint("N", count)
			}
		}
	}
	return names
}

// SpanID names the span that feeds a bus.
func (m *Model) SpanID(bus int) string { return fmt.Sprint("span-", bus-m.Substations+1) }

// Case is a network as the tables of a transmission case, with a scenario's net demand as its load.
func (m *Model) Case(n Network, scenario int, baseMVA float64) *grid.Data {
	buses := grid.Table{Name: "buses", Columns: []string{"id", "load_mw", "load_mvar", "kv", "vmin_pu", "vmax_pu", "reference", "lon", "lat"}}
	branches := grid.Table{Name: "branches", Columns: []string{"id", "from", "to", "r_pu", "x_pu", "rating_mw"}}
	units := grid.Table{Name: "generators", Columns: []string{"id", "bus", "pmax_mw", "p_mw", "voltage_pu"}}
	add := func(t *grid.Table, cells ...string) { t.Rows = append(t.Rows, grid.Row{Cells: cells}) }
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	names, flows := m.Names(n), m.Flows(n)
	for i, b := range n {
		var mva complex128
		if draw := m.Draws[b.Node]; draw != nil {
			mva = draw.MVA(scenario)
		}
		lon, lat := "", ""
		if at := m.Site.Frame.ToDegrees(m.At[b.Node]); m.Site.Frame != crs.Local {
			lon, lat = number(at.X), number(at.Y)
		}
		add(&buses, names[i], number(real(mva)), number(imag(mva)), number(m.Site.KV), number(m.VMinPU), number(m.VMaxPU), strconv.FormatBool(b.Up == paths.None), lon, lat)
		if b.Up != paths.None {
			const leastPU = 1e-9 // the DC flow needs a reactance
			z := m.impedancePU(b) * complex(baseMVA, 0)
			add(&branches, m.SpanID(i), names[b.Up], names[i], number(real(z)), number(max(imag(z), leastPU)), number(m.Rates[b.Conductor].RatingMVA))
			continue
		}
		s := m.Site.Substations[i]
		if math.IsInf(s.CapacityMVA, 1) {
			s.CapacityMVA = 1 + math.Ceil(2*math.Sqrt(m.Burden(flows[i]).PeakSquare))
		}
		add(&units, "supply-"+s.ID, s.ID, number(s.CapacityMVA), number(max(0, real(flows[i].MVA(scenario)))), number(s.VoltagePU))
	}
	return &grid.Data{Name: "feeder", BaseMVA: baseMVA, Tables: []grid.Table{buses, branches, units}}
}
