package psse

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/flow"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// parts holds the records of a RAW file by section.
type parts map[string]string

// The sections of each version, written down apart from the reader's own list.
const (
	sections30 = "bus load unit branch transformer area dc vsc switched correction multidc multisection zone transfer owner facts"
	sections33 = "bus load shunt unit branch transformer area dc vsc correction multidc multisection zone transfer owner facts switched"
	sections34 = "system bus load shunt unit branch switch transformer area dc vsc correction multidc multisection zone transfer owner facts " +
		"switched gne induction substation"
)

func (p parts) text(version int) string {
	sections := map[int]string{
		30: sections30, 31: sections33, 32: sections33 + " gne", 33: sections33 + " gne induction", 34: sections34, 35: sections34,
	}[version]
	text := fmt.Sprintf("0, 100.0, %d, 0, 1, 60.0\nfirst title\n\n", version)
	for _, name := range strings.Fields(sections) {
		if p[name] != "" {
			text += p[name] + "\n"
		}
		text += "0 / end of " + name + "\n"
	}
	return text + "Q\n"
}

const (
	lineA = "1,2,'1',0,0.1"
	lineB = "1,2,'2',0,0.1"
)

// pair is a unit at bus 1, 100 MW of load at bus 2 and two equal lines, with some sections replaced.
func pair(changes parts) parts {
	p := parts{
		"bus":    "1,'ONE',200,3\n2,'TWO',100,1",
		"load":   "2,'1',1,1,1,100,20",
		"unit":   "1,'1',100,0,300,-300,1,0,100,0,1,0,0,1,1,100,500,0",
		"branch": lineA + "\n" + lineB,
	}
	for name, records := range changes {
		p[name] = records
	}
	return p
}

func parseText(text string) (*grid.Data, error) {
	return Parse(textfile.File{Path: "a.raw", Text: text}, [2]int{1, 2})
}

func mustParse(t testing.TB, text string) *grid.Data {
	t.Helper()
	data, err := parseText(text)
	if err != nil {
		t.Fatalf("%v\nin:\n%.3000s", err, text)
	}
	return data
}

func validate(t testing.TB, data *grid.Data) *grid.Case {
	t.Helper()
	c, err := grid.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func analyse(t *testing.T, c *grid.Case, outages string) *flow.Report {
	t.Helper()
	report, err := flow.Analyse(t.Context(), c, flow.Request{Rules: grid.Rules{Outages: outages, Radial: "skip", Dispatch: "economic"}})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// flowsMW gives the flow of each branch in service.
func flowsMW(t *testing.T, data *grid.Data) map[string]float64 {
	t.Helper()
	c, flows := validate(t, data), map[string]float64{}
	for i, flowMW := range analyse(t, c, "none").FlowMW {
		flows[c.Branches[i].ID] = flowMW
	}
	return flows
}

func wantNear(t *testing.T, got, want map[string]float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("got %d values, want %d: %.2000v", len(got), len(want), fmt.Sprint(got))
	}
	for id, value := range want {
		if g, ok := got[id]; !ok || !(math.Abs(g-value) <= tolerance) {
			t.Errorf("%s = %g (present: %t), want %g", id, g, ok, value)
		}
	}
}

func rowOf(t testing.TB, data *grid.Data, table, id string) row {
	t.Helper()
	r := findSheet(data, table).byID()[id]
	if !r.exists() {
		t.Fatalf("%s has no row %s", table, id)
	}
	return r
}

// wantCells compares numbers to 7 digits.
func wantCells(t *testing.T, r row, want map[string]float64) {
	t.Helper()
	for column, value := range want {
		if got := r.number(column, 0); !(math.Abs(got-value) <= 1e-7*math.Abs(value)) {
			t.Errorf("%s of %s = %v, want %v", column, r.text("id"), got, value)
		}
	}
}

func wantMention(t *testing.T, messages []string, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if !slices.ContainsFunc(messages, func(m string) bool { return strings.Contains(m, fragment) }) {
			t.Errorf("no message has %q:\n%s", fragment, strings.Join(messages, "\n"))
		}
	}
}

func isFaults(err error) bool {
	var faults grid.Faults
	return errors.As(err, &faults) && len(faults) > 0
}

func wantFault(t *testing.T, err error, want string) {
	t.Helper()
	if !isFaults(err) || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("error:\n%v\nwant faults that start:\n%s", err, want)
	}
}

func write(t testing.TB, data *grid.Data, version int) (text string, notes []string) {
	t.Helper()
	var out strings.Builder
	notes, err := Write(&out, data, version)
	if err != nil {
		t.Fatal(err)
	}
	return out.String(), notes
}

// edit sets cells, given as column=value, of a row that it adds if need be.
func edit(data *grid.Data, table, id string, cells ...string) {
	if !slices.ContainsFunc(data.Tables, func(t grid.Table) bool { return t.Name == table }) {
		data.Tables = append(data.Tables, grid.Table{Name: table})
	}
	s := findSheet(data, table)
	r := s.byID()[id]
	if !r.exists() {
		r = s.add(grid.Source{File: table + ".csv", Line: 2})
		r.set("id", id)
	}
	for _, cell := range cells {
		column, value, _ := strings.Cut(cell, "=")
		r.set(column, value)
	}
}
