package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// The blackouts of ieee24's N-1 plan, by an independent model.
const (
	securePlan                  = "cases/ieee24-plan.csv"
	secureCost                  = 441e6
	secureWorstMW, secureMeanMW = 5235.7, 893.0
)

func init() {
	rows = append(rows, row{"cascades-ieee24", cascadesIEEE24}, row{"cascades-goc500", cascadesGOC500}, row{"rtep-ieee24", frontierIEEE24})
}

// cascadesIEEE24 repeats the case's one condition, since the command takes longer to start than 161 cascades do.
func cascadesIEEE24(b *bench) (report, error) {
	const repeats = 10
	folder, text := filepath.Join(b.scratch, "ieee24-repeated"), "id,hours\n"
	for n := range repeats {
		text += fmt.Sprintf("peak-%d,%d\n", n+1, 8760/repeats)
	}
	if err := errors.Join(os.CopyFS(folder, os.DirFS("cases/ieee24")), os.WriteFile(filepath.Join(folder, "conditions.csv"), []byte(text), 0o600)); err != nil {
		return report{}, err
	}
	e, r, err := simulated(slices.Concat([]string{folder, "--plan", securePlan}, sets("threads=1")))
	if err == nil && !(math.Abs(r.Metrics["worst_blackout_mw"]/secureWorstMW-1) < 0.01 && math.Abs(r.Metrics["mean_blackout_mw"]/secureMeanMW-1) < 0.01) {
		err = fmt.Errorf("the blackouts are wrong: %v", r.Metrics)
	}
	perSecond := math.Floor(r.Metrics["cascades"] / e.seconds)
	return report{
		measured: fmt.Sprintf("%.3f s for %.0f cascades: %.0f a second", e.seconds, r.Metrics["cascades"], perSecond),
		target:   "2000 a second", met: perSecond >= 2000,
	}, err
}

// cascadesGOC500 takes the preventive optimum, whose cascades run far since no unit may rise.
func cascadesGOC500(b *bench) (report, error) {
	plan, text := filepath.Join(b.scratch, "goc500.csv"), "id,count\n"
	for corridor := range strings.FieldsSeq("355-390 185-187 283-224 184-187 251-42 182-185 377-337 61-469") {
		text += "new-" + corridor + ",1\n"
	}
	if err := os.WriteFile(plan, []byte(text), 0o600); err != nil {
		return report{}, err
	}
	e, r, err := simulated(slices.Concat([]string{filepath.Join(b.data, "cases", "goc500"), "--plan", plan}, sets("redispatch_mw=0", "voll=9000")))
	return report{measured: fmt.Sprintf("%.2f s for %.0f cascades", e.seconds, r.Metrics["cascades"]), target: "30 s", met: e.seconds <= 30}, err
}

func simulated(args []string) (e execution, r result, err error) {
	if e, err = median(append([]string{"solve", "rtep", "--json"}, args...)...); err != nil {
		return e, r, err
	}
	if r, err = e.result(); err == nil && (r.Secure == nil || !*r.Secure) {
		err = errors.New("the plan is not secure")
	}
	return e, r, err
}

// frontierIEEE24 has no start. It looks for the paper's gain: 92% off the mean and half off the worst, for 2.1 times the N-1 plan's cost.
func frontierIEEE24(*bench) (report, error) {
	e, _, err := simulated(append([]string{"cases/ieee24"}, sets("frontier=8")...))
	var r struct {
		Tables struct {
			Frontier []struct {
				Investment float64
				WorstMW    float64 `json:"worst_blackout_mw"`
				MeanMW     float64 `json:"mean_blackout_mw"`
			}
		}
	}
	if err == nil {
		err = json.Unmarshal(e.stdout, &r)
	}
	ratio := math.Inf(1)
	for _, plan := range r.Tables.Frontier {
		if plan.MeanMW <= 0.08*secureMeanMW && plan.WorstMW <= secureWorstMW/2 {
			ratio = min(ratio, plan.Investment/secureCost)
		}
	}
	return report{
		measured: fmt.Sprintf("%.1f s for %d plans; the paper's gain for %.2f times the cost", e.seconds, len(r.Tables.Frontier), ratio),
		target:   "300 s, 6 plans, 2.1 times", met: e.seconds <= 300 && len(r.Tables.Frontier) >= 6 && ratio <= 2.1,
	}, err
}
