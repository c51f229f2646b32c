package output

import (
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/flow/ac"
	"github.com/gridwright/gridwright/core/method"
)

const (
	money   = "money"
	perUnit = "pu"
)

// item is a line of the bill of materials.
type item struct {
	conductor string
	spans     int
	km, cost  float64
}

func (v *view) bill() []item {
	items := make([]item, len(v.Rates))
	for i, b := range v.a.Network {
		if v.isNew(i) {
			sum := items[b.Conductor]
			items[b.Conductor] = item{v.Rates[b.Conductor].ID, sum.spans + 1, sum.km + v.Edges[b.Edge].KM, sum.cost + v.a.Parts[i].Installation}
		}
	}
	return slices.DeleteFunc(items, func(i item) bool { return i.spans == 0 })
}

func (v *view) materials() method.Table {
	const phases = 3
	t := method.NewTable("materials", method.Text("conductor"), method.Integer("spans"), method.Number("length_km", "km"),
		method.Number("wire_km", "km"), method.Number("installation", money))
	for _, item := range v.bill() {
		t.Add(item.conductor, item.spans, item.km, phases*item.km, item.cost)
	}
	return t
}

func (v *view) costs() method.Table {
	t := method.NewTable("present_worth", method.Text("part"), method.Number("cost", money))
	t.Add("installation", v.a.Installation)
	t.Add("upkeep", v.a.Upkeep)
	t.Add("losses", v.a.Losses)
	t.Add("resilience", v.a.Resilience)
	return t
}

func (v *view) feeders() method.Table {
	t := method.NewTable("feeders", method.Text("id"), method.Text("substation"), method.Number("length_km", "km"), method.Number("peak_mva", "MVA"),
		method.Number("customers", ""), method.Number("saifi", "1/year"), method.Number("saidi_hours", "h/year"))
	for _, f := range v.a.Feeders {
		mva, _ := v.heaviest(f.Head)
		t.Add(v.feeder[f.Head], v.names[v.a.Network[f.Head].Up], f.KM, cmplx.Abs(mva), f.Customers, f.SAIFI, f.SAIDIHours)
	}
	return t
}

// heaviest is what enters the span that feeds a bus, in the scenario of its highest current. It is NaN with no AC solution.
func (v *view) heaviest(bus int) (mva complex128, amps float64) {
	for _, state := range v.a.States {
		if state == nil {
			return cmplx.NaN(), math.NaN()
		}
		if now := v.Amps(state, bus); now > amps {
			mva, amps = state.FromMVA[bus-v.Substations], now
		}
	}
	return mva, amps
}

// segments has a row for each bus after the substations.
func (v *view) segments() method.Table {
	t := method.NewTable("segments", method.Text("id"), method.Text("from"), method.Text("to"), method.Text("feeder"), method.Text("conductor"),
		method.Boolean("existing"), method.Number("length_km", "km"), method.Number("flow_mw", "MW"), method.Number("flow_mvar", "Mvar"),
		method.Number("current_a", "A"), method.Number("loading", ""), method.Number("voltage_pu", perUnit), method.Number("max_voltage_pu", perUnit),
		method.Number("installation", money), method.Number("present_worth", money))
	for i := v.Substations; i < len(v.a.Network); i++ {
		b := v.a.Network[i]
		mva, amps := v.heaviest(i)
		t.Add(v.SpanID(i), v.names[b.Up], v.names[i], v.feeder[i], v.Rates[b.Conductor].ID, !v.isNew(i), v.Edges[b.Edge].KM, real(mva), imag(mva),
			amps, amps/v.Rates[b.Conductor].RatingA, v.lowestPU[i], v.highestPU[i], v.a.Parts[i].Installation, v.a.Parts[i].Total())
	}
	return t
}

// voltages goes along each line, and starts it at the bus where it branches off.
func (v *view) voltages() method.Table {
	t := method.NewTable("voltages", method.Text("feeder"), method.Integer("line"), method.Text("bus"), method.Number("distance_km", "km"),
		method.Number("voltage_pu", perUnit), method.Number("max_voltage_pu", perUnit))
	line := 0
	for i := v.Substations; i < len(v.a.Network); i++ {
		add := func(bus int) {
			t.Add(v.feeder[i], line, v.names[bus], v.distanceKM[bus], v.lowestPU[bus], v.highestPU[bus])
		}
		if up := v.a.Network[i].Up; up != i-1 || up < v.Substations {
			line++
			add(up)
		}
		add(i)
	}
	return t
}

func (v *view) scenarios() method.Table {
	t := method.NewTable("scenarios", method.Text("id"), method.Number("probability", ""), method.Number("solar", ""), method.Number("supply_mw", "MW"),
		method.Number("losses_mw", "MW"), method.Number("min_voltage_pu", perUnit), method.Number("max_voltage_pu", perUnit))
	for _, profile := range v.Profiles {
		t.Columns = append(t.Columns, method.Number("scale."+profile, ""))
	}
	for s, scenario := range v.Scenarios {
		row := []any{scenario.ID, scenario.Probability, scenario.Solar, nil, nil, nil, nil}
		if state := v.a.States[s]; state != nil {
			row = append(row[:3], supplyMW(state), state.LossesMW, slices.Min(state.VoltagePU), slices.Max(state.VoltagePU))
		}
		for _, scale := range scenario.Scales {
			row = append(row, scale)
		}
		t.Add(row...)
	}
	return t
}

func supplyMW(state *ac.Flow) (mw float64) {
	for _, mva := range state.UnitMVA {
		mw += real(mva)
	}
	return mw
}

// violations begins with the columns that it has for every method.
func (v *view) violations() method.Table {
	t := method.NewTable("violations", method.Text("condition"), method.Text("contingency"), method.Text("element"), method.Number("excess_mw", "MW"),
		method.Text("kind"), method.Number("value", ""), method.Number("limit", ""), method.Text("unit"))
	for _, flaw := range v.Drawn.Flaws {
		t.Add("", "", flaw.Element, nil, flaw.Kind, nil, nil, "")
	}
	for _, violation := range v.a.Violations {
		row := []any{violation.Scenario, "", v.Element(violation, v.names), nil, violation.Kind, violation.Value, violation.Limit, violation.Unit}
		if violation.Kind == string(ac.NoSolution) {
			row[5], row[6] = nil, nil
		}
		t.Add(row...)
	}
	return t
}

// fits gives no table where no law was fitted.
func (v *view) fits() []method.Table {
	if len(v.Fits) == 0 {
		return nil
	}
	t := method.NewTable("fits", method.Text("profile"), method.Number("alpha", ""), method.Number("alpha_error", ""), method.Number("x_min", ""),
		method.Integer("values"), method.Integer("tail"), method.Number("ks_distance", ""), method.Number("p_value", ""))
	for _, f := range v.Fits {
		t.Add(f.Profile, f.Alpha, f.AlphaError, f.XMin, f.Values, f.Tail, f.Distance, f.PValue)
	}
	return []method.Table{t}
}

// caseTables make the folder of a saved result a case, at the scenario of the highest demand.
func (v *view) caseTables() (tables []method.Table) {
	const baseMVA = 100 // that of a folder with no case.toml
	peak, peakMW, flows := 0, math.Inf(-1), v.Flows(v.a.Network)
	for s := range v.Scenarios {
		mw := 0.0
		for _, f := range flows[:v.Substations] {
			mw += real(f.MVA(s))
		}
		if mw > peakMW {
			peak, peakMW = s, mw
		}
	}
	for _, from := range v.Case(v.a.Network, peak, baseMVA).Tables {
		t := method.NewTable(from.Name)
		for _, name := range from.Columns {
			t.Columns = append(t.Columns, caseColumn(name))
		}
		for _, row := range from.Rows {
			cells := make([]any, len(row.Cells))
			for j, text := range row.Cells {
				if t.Columns[j].Type == method.TypeText {
					cells[j] = text
				} else if number, err := strconv.ParseFloat(text, 64); err == nil {
					cells[j] = number
				}
			}
			t.Add(cells...)
		}
		tables = append(tables, t)
	}
	return tables
}

func caseColumn(name string) method.Column {
	if slices.Contains([]string{"id", "from", "to", "bus", "reference"}, name) {
		return method.Text(name)
	}
	return method.Number(name, "")
}
