package verify

import (
	"strconv"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/testcase"
)

func load(t testing.TB, name string) *grid.Case {
	t.Helper()
	c, err := formats.Load(testcase.Shared(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// corridors reads a plan such as "3-5 4-6x3".
func corridors(list string) (plan grid.Plan) {
	for word := range strings.FieldsSeq(list) {
		id, times, _ := strings.Cut(word, "x")
		count, _ := strconv.Atoi(times)
		plan = plan.With("new-"+id, max(1, count))
	}
	return plan
}

type option func(*grid.Rules)

func intact(r *grid.Rules)        { r.Outages = grid.OutagesNone }
func everything(r *grid.Rules)    { r.Outages = grid.OutagesAll }
func radialOutages(r *grid.Rules) { r.Radial = grid.RadialInclude }
func voll(r *grid.Rules)          { r.VollPerMWh = new(9000.0) }
func rigid(r *grid.Rules)         { r.RedispatchMW = new(0.0) }

func redispatch(mw float64) option { return func(r *grid.Rules) { r.RedispatchMW = &mw } }

func rules(options ...option) grid.Rules {
	r := grid.DefaultRules()
	r.Dispatch = grid.DispatchEconomic
	for _, set := range options {
		set(&r)
	}
	return r
}

const (
	garver180 = "2-3 2-6 3-5x2 4-6x3"
	ieee441   = "1-5 3-24 4-9 6-10x2 7-8x2 10-11 11-13 14-16 15-24 16-17"
	ieee118   = "15-17 26-30 100-103"
	insecure  = -1
)

// The objectives were found by an independent model, except the 441 M plan's, which is from the literature.
func TestKnownPlans(t *testing.T) {
	for _, tc := range []struct {
		name, plan string
		rules      grid.Rules
		want       float64
	}{
		{"cases/garver", "3-5 4-6x3", rules(intact, voll), 322_682_181.82},
		{"cases/garver", "4-6x2", rules(everything, voll, redispatch(50), radialOutages), 36_405_240_000},
		{"cases/garver", "3-5 4-6x3", rules(), insecure},
		{"cases/garver15", "3-5 4-6x3", rules(intact), 110e6},
		{"cases/garver15", "3-5 4-6x3", rules(), insecure},
		{"cases/garver15", garver180, rules(), 180e6},
		{"cases/garver15", garver180, rules(rigid), 180e6},
		{"cases/ieee24", "6-10 7-8x2 10-12 14-16", rules(intact), 152e6},
		{"cases/ieee24", ieee441, rules(), 441e6},
		{"cases/ieee24", ieee441, rules(rigid), insecure},
		{"cases/ieee118", "", rules(intact, voll), 554_329_416.67},
		{"cases/ieee118", "15-17", rules(voll), 556_194_742.04},
		{"cases/ieee118", ieee118, rules(rigid, voll), 579_250_244.77},
		{"cases/goc500", "355-390 185-187 283-224 184-187 251-42 182-185 377-337 61-469", rules(rigid, voll), 1_617_816_275.65},
		{"cases/goc2000", "1389-995", rules(rigid, voll), 5_873_370_140.26},
		{"cases/ieee300-scenarios", "8-14 14-15 15-37 15-90 86-19 173-175", rules(rigid, voll), 3_900_982_105},
		{"data/tep/classic-dc/garver6_fixed.m", "2-6x4 3-5x2 3-6 4-6x3", rules(), 298},
		{"data/tep/classic-dc/garver6_fixed.m", "2-6x4 3-5 4-6x2", rules(), insecure},
		{"data/tep/classic-dc/south46_fixed.m", "5-6x2 19-25 20-21 24-25x2 26-29x3 28-30 29-30x2 31-32 42-43x2 46-6", rules(intact), 154_420},
	} {
		t.Run(tc.name, func(t *testing.T) {
			r := Request{Case: load(t, tc.name), Plan: corridors(tc.plan), Rules: tc.rules}
			got := check(t, r)
			if tc.want == insecure {
				if got.Secure || got.Priced || len(got.Violations) == 0 || len(got.Findings) == 0 {
					t.Errorf("got %+v, want an insecure plan with its reasons", got)
				}
				return
			}
			if !got.Secure || !near(got.Costs.Total(), tc.want, 1e-6) {
				t.Fatalf("secure: %v at %.2f, want %.2f; %v", got.Secure, got.Costs.Total(), tc.want, got.Findings)
			}
			r.Witness = got.Dispatch
			again := check(t, r)
			if !again.WitnessHeld || again.Costs != got.Costs || tc.rules.MoveMW(nil) == 0 && again.LPs > 0 {
				t.Errorf("its dispatch as a witness held: %v, at %+v after %d LPs; want %+v", again.WitnessHeld, again.Costs, again.LPs, got.Costs)
			}
		})
	}
}

func TestKnownHourlyCosts(t *testing.T) {
	for name, want := range map[string]float64{
		// Re-solved independently with MATPOWER's susceptance.
		"pglib/pglib_opf_case30_ieee.m":  7_504.44,
		"pglib/pglib_opf_case57_ieee.m":  34_772.95,
		"pglib/pglib_opf_case118_ieee.m": 93_132.68,
		"pglib/pglib_opf_case300_ieee.m": 517_585.53,
		// Published with the case, as MATPOWER's DC OPF.
		"rts-gmlc/FormattedData/MATPOWER/RTS_GMLC.m": 225_806.07,
	} {
		got := check(t, Request{Case: load(t, "data/"+name), Rules: rules(intact)})
		if perHour := got.Costs.Total() / 8760; !got.Secure || !near(perHour, want, 1e-6) {
			t.Errorf("%s: secure: %v at %.2f an hour, want %.2f", name, got.Secure, perHour, want)
		}
	}
}

// Many outages, quadratic costs and limited redispatch at once, at a size that the naive model can still solve.
func TestLimitedRedispatchOnARealNetwork(t *testing.T) {
	if !testcase.Long() {
		t.Skip("the naive model takes seconds")
	}
	c := load(t, "data/pglib/api/pglib_opf_case24_ieee_rts__api.m")
	for _, r := range []grid.Rules{rules(voll, redispatch(5)), rules(voll, everything, radialOutages, redispatch(20))} {
		want := newTextbook(Request{Case: c, Rules: r}, false, c.Conditions[0]).costPerHour(t, newSolver(t))
		if got := check(t, Request{Case: c, Rules: r}); !got.Secure || !near(got.Costs.Total()/8760, want, 1e-6) {
			t.Errorf("%s: secure: %v at %.4f an hour, want %.4f", r.Outages, got.Secure, got.Costs.Total()/8760, want)
		}
	}
}

func BenchmarkCheck(b *testing.B) {
	const pegase = "data/pglib/pglib_opf_case2869_pegase.m"
	for _, network := range []struct{ name, file, plan string }{
		{"ieee118", "cases/ieee118", ieee118}, {"goc2000", "cases/goc2000", "1389-995"}, {"pegase2869", pegase, ""},
	} {
		for _, moveMW := range []float64{0, 25, inf} {
			b.Run(network.name+"/redispatch="+strconv.FormatFloat(moveMW, 'g', -1, 64), func(b *testing.B) {
				r := Request{Case: load(b, network.file), Plan: corridors(network.plan), Rules: rules(voll, redispatch(moveMW))}
				run := func(b *testing.B) (report *Report) {
					for b.Loop() {
						report = check(b, r)
					}
					b.ReportMetric(float64(report.LPs), "LPs")
					return report
				}
				b.Run("alone", func(b *testing.B) { r.Witness = run(b).Dispatch })
				if r.Witness != nil {
					b.Run("witness", func(b *testing.B) { run(b) })
				}
			})
		}
	}
}
