package host_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/xuri/excelize/v2"

	"github.com/gridwright/gridwright/internal/browser"
	"github.com/gridwright/gridwright/internal/testcase"
)

const (
	formulaBus = "=1+1"
	scriptBus  = "<script>console.error(2)</script>"
)

// saved runs a command from the top of the checkout, and gives the folder of its --out.
func saved(t *testing.T, line string) (folder string) {
	t.Helper()
	root, folder := install(t), t.TempDir()
	cmd := exec.CommandContext(t.Context(), filepath.Join(root, "bin", "gridwright"), append(strings.Fields(line), "--out", folder)...)
	cmd.Dir, cmd.Env = testcase.Root(), append(os.Environ(), "GRIDWRIGHT_HOME="+t.TempDir())
	const insecure = 3
	if output, err := cmd.CombinedOutput(); err != nil && cmd.ProcessState.ExitCode() != insecure || bytes.Contains(output, []byte("not complete")) {
		t.Fatalf("%s: %v\n%s", line, err, output)
	}
	return folder
}

func readJSON(t *testing.T, path string, into any) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err = errors.Join(err, json.Unmarshal(text, into)); err != nil {
		t.Fatal(err)
	}
}

func TestReportsInABrowser(t *testing.T) {
	ctx := startBrowser(t)
	for name, test := range map[string]func(context.Context, *testing.T){
		"the watch on the page": testWatch, "answer and map": testAnswerAndMap, "years": testYears, "cascade": testCascade, "study": testStudyReport,
	} {
		t.Run(name, func(t *testing.T) { test(ctx, t) })
	}
	for _, tc := range []struct {
		line     string
		pictures []string
	}{
		{"solve sctep cases/garver15 --set budget=1e8 --explain", []string{"Where the shortfall is"}},
		{"solve stochastic cases/garver-futures", []string{"Cost by scenario"}},
		{"solve dro cases/garver-futures --set radius=0.3", []string{"The worst distribution"}},
		{"solve risk cases/garver --set weights=probability --set outages_per_year=0.5 --set repair_hours=12", []string{"Risk matrix"}},
		{"solve dtep cases/ieee24-regions --set outages=none --set mode=central", []string{"Regions and their ties"}},
		{"solve ocs cases/garver15 --set outages=branches", nil},
		{"solve n11 cases/harbour --explain=false", []string{"Commitment"}},
		{"solve feeder cases/two-loads", []string{"The route", "Voltage profiles"}},
		{"flow cases/riverside --set outages=branches", []string{"Violations"}},
	} {
		t.Run(strings.Join(strings.Fields(tc.line)[:2], " "), func(t *testing.T) {
			folder := saved(t, tc.line)
			p := openReport(ctx, t, folder)
			p.wantTablesOf(folder)
			p.wantPictures(tc.pictures...)
		})
	}
}

// The other tests rest on this one: that a page's faults are seen.
func testWatch(ctx context.Context, t *testing.T) {
	path := filepath.Join(t.TempDir(), "faulty.html")
	if err := os.WriteFile(path, []byte(`<img src="absent.png"><script>console.error("told"); missing()</script>`), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := browser.Open(ctx, path, desktopPx)
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	for _, kind := range []string{"request: ", "console: ", "exception: "} {
		if !strings.Contains(strings.Join(p.Problems(), "\n"), kind) {
			t.Errorf("no %q among %q", kind, p.Problems())
		}
	}
}

// wantTablesOf compares every table of a result, cell by cell, with what the page holds and shows.
func (p page) wantTablesOf(folder string) {
	var r struct {
		Tables  map[string][]map[string]any
		Columns map[string][]struct{ Name string }
	}
	readJSON(p.t, filepath.Join(folder, "result.json"), &r)
	for name, rows := range r.Tables {
		shown := evaluate[[][]any](p, fmt.Sprintf(`[...document.querySelectorAll("#table-%s tbody tr")].map((row) => [...row.cells].map(({ dataset, textContent }) => {
			if (!dataset.value) return textContent;
			const share = textContent.endsWith("%%") ? 0.01 : 1, read = share * parseFloat(textContent.replace(/[,<]/g, ""));
			return Math.abs(read - dataset.value) <= Math.max(0.006, 1e-3 * Math.abs(read)) ? +dataset.value : textContent;
		}))`, name))
		if len(shown) != len(rows) {
			p.t.Fatalf("table %s has %d rows on the page, and %d in the result", name, len(shown), len(rows))
		}
		for i, row := range rows {
			for j, column := range r.Columns[name] {
				want := row[column.Name]
				if word, isSpelt := map[any]string{nil: "", true: "yes", false: "no"}[want]; isSpelt {
					want = word
				}
				if shown[i][j] != want {
					p.t.Errorf("%s, row %d: %s is %v on the page, and %v in the result", name, i+1, column.Name, shown[i][j], want)
				}
			}
		}
	}
}

// 100 MW cross lines of equal reactance: A of 60 MW, B of 80, and the new one of 60. A MWh costs 10.
func testAnswerAndMap(ctx context.Context, t *testing.T) {
	folder := saved(t, "solve sctep host/testdata/odd_names --explain --without all")
	p := openReport(ctx, t, folder)
	p.want("h1", "</title></script><img src=x onerror=console.error(1)>")
	p.want("main img, main script, main i, main b")
	p.want(".verdict", "A secure plan, proven optimal")
	p.want(".tiles div:nth-child(-n+2) dd", "9,000,000", "240,000")
	p.want("#answer [data-table=builds] td", "<i>new</i>", "1", "240,000", "branch", formulaBus, scriptBus, "60")
	p.want("#alternatives li", "The cheapest plan without <i>new</i> costs 60,000 more a year: it drops <i>new</i>; adds dear.")
	p.want("#map svg text[font-weight='700']", formulaBus, scriptBus)
	p.wantTablesOf(folder)

	p.want(".ranking td", "A", "83%", "56%", "B", "63%", "42%", "<i>new</i>#1", "–", "56%")
	p.choose("Outage", "B ")
	p.want(".ranking td", "A", "167%", "83%", "<i>new</i>#1", "–", "83%")
	p.want("#map .summary", "With the plan, after the loss of B: no branch is over its limit.")
	p.click("button[name=today]")
	p.want("#map .summary", "Without the plan, after the loss of B: 1 branch is over its limit.")
	p.want("#map path.overloaded[data-line='0'], #map path.lost[data-line='1']", "", "")
	p.click("button[name=planned]")
	p.click("#map path[data-line='0']")
	p.want("#map .summary", "With the plan, after the loss of A: no branch is over its limit.")
	p.click(".reason .link")
	p.want("#map .summary", "With the plan, after the loss of B: no branch is over its limit.")
	p.choose("Buses", "Region")
	p.want("#map .legend > span:nth-last-child(-n+2)", "<b>west</b>", "east")

	const span = "document.querySelector('#map path[data-line]').getBBox().width"
	before := evaluate[float64](p, span)
	if p.click("#map [aria-label='Zoom in']"); evaluate[float64](p, span) < 1.5*before {
		t.Error("the map did not zoom")
	}
	p.click("#table-explanations summary")
	p.click("#table-explanations th button")
	if topics := p.texts("#table-explanations td:first-child"); !slices.IsSorted(topics) || topics[0] == topics[len(topics)-1] {
		t.Errorf("sorted, the topics are %q", topics)
	}
	if pdf, err := chromedp.Run(p, chromedp.PrintToPDF()); err != nil || !bytes.HasPrefix(pdf, []byte("%PDF")) {
		t.Errorf("the page does not print: %v", err)
	}
	p.wantPictures()
}

// The load doubles to 150 MW in 2035, when big replaces A and a store is built.
func testYears(ctx context.Context, t *testing.T) {
	folder := saved(t, "solve sctep host/testdata/stages --explain")
	p := openReport(ctx, t, folder)
	p.wantTablesOf(folder)
	p.want(".tiles div:first-child dt", "Total cost, present value")
	p.want(".reason h3", "upgrade", "S")
	p.choose("Condition", "2030: peak30")
	p.want(".ranking tbody td:first-child", "A", "B")
	p.choose("Condition", "2035: peak35")
	p.want(".ranking tr:first-child td:is(:first-child, :last-child)", "A", "–")
	p.want("#map .summary", "With the plan in 2035, with no outage: no branch is over its limit.")
	p.wantPictures("When to build", "Cost by year", "How storage runs")
}

func testCascade(ctx context.Context, t *testing.T) {
	p := openReport(ctx, t, saved(t, "solve rtep cases/garver15 --explain=false"))
	const marked = "figure:has([name=play]) path.marked"
	// One script plays and pauses, so that no step goes by in between.
	const play = `document.querySelector("[name=play]").click();`
	atTheEnd := p.count(marked)
	if label := evaluate[string](p, play+`const label = document.querySelector("[name=play]").textContent;`+play+"label"); label != "Pause" {
		t.Errorf("while it plays, the button reads %q", label)
	}
	if atFirst := p.count(marked); atFirst != 2 || atTheEnd <= atFirst {
		t.Errorf("%d lines are marked for an event of two, and %d at the last step", atFirst, atTheEnd)
	}
	p.wantPictures("Blackouts by size", "The worst cascades, step by step")
}

func testStudyReport(ctx context.Context, t *testing.T) {
	p := openReport(ctx, t, saved(t, "run host/testdata/charts.lua host/testdata/pair"))
	p.want("h1", "Every <kind>")
	p.want("#table-compared_plans td", "C", "1", "")
	p.want("#table-compared_costs td:nth-child(5)", "9,000,000", "8,760,000")
	p.want("main img")
	p.wantPictures("The results' costs", "bars", "stacked_bars", "lines", "steps", "scatter", "histogram", "heat_map", "timeline", "route")
}

func TestNamesStayTextInEveryFile(t *testing.T) {
	folder := saved(t, "solve sctep host/testdata/odd_names --explain")
	if text, _ := os.ReadFile(filepath.Join(folder, "prices.csv")); !bytes.Contains(text, []byte("\n'"+formulaBus+",")) {
		t.Errorf("prices.csv reads %s", text)
	}
	book, err := excelize.OpenFile(filepath.Join(folder, "result.xlsx"))
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	rows, _ := book.GetRows("builds", excelize.Options{RawCellValue: true})
	formula, _ := book.GetCellFormula("builds", "F2")
	if want := []string{"<i>new</i>", "1", "240000", "240000", "branch", formulaBus, scriptBus, "60"}; len(rows) != 2 || !slices.Equal(rows[1], want) || formula != "" {
		t.Errorf("the sheet builds has %q, and the formula %q", rows, formula)
	}
	var layer struct {
		Features []struct {
			Geometry   struct{ Coordinates any }
			Properties map[string]any
		}
	}
	readJSON(t, filepath.Join(folder, "result.geojson"), &layer)
	var got []string
	for _, f := range layer.Features {
		got = append(got, fmt.Sprintln(f.Properties["id"], f.Geometry.Coordinates, f.Properties["built"], f.Properties["flow_mw"], f.Properties["flow_mw_before"]))
	}
	if want := formulaBus + " [10 50] <nil> <nil> <nil>\n" + scriptBus + " [11 50.5] <nil> <nil> <nil>\n" + "A [[10 50] [11 50.5]] false 33.3 50\n" +
		"B [[10 50] [11 50.5]] false 33.3 50\n" + "<i>new</i>#1 [[10 50] [11 50.5]] true 33.3 <nil>\n"; strings.Join(got, "") != want {
		t.Errorf("the layer has\n%s\nwant\n%s", strings.Join(got, ""), want)
	}
}
