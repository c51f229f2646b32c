package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/gridwright/gridwright/core/formats"
)

// regionsRow times the rounds, and compares their plan with that of mode central.
type regionsRow struct {
	example, path string
	loadScale     float64
	options       []string
	mostSeconds   float64
}

func init() {
	for _, outages := range []string{"none", "branches"} {
		small, large := []string{"outages=" + outages}, []string{"outages=" + outages, "voll=9000"}
		rows = append(rows,
			row{"dtep-24-" + outages, regionsRow{example: "cases/ieee24-regions", options: small}.run},
			row{"dtep-118-" + outages, regionsRow{path: "cases/ieee118", options: large, mostSeconds: 60}.run},
			row{"dtep-118-up-" + outages, regionsRow{path: "cases/ieee118", loadScale: 1.1, options: large, mostSeconds: 60}.run})
	}
}

func (r regionsRow) run(b *bench) (report, error) {
	const mostShare, mostMismatchMW = 1e-3, 0.1
	path, err := r.prepare(b)
	if err != nil {
		return report{}, err
	}
	var runs [2]execution
	var results [2]result
	for i, mode := range []string{"peers", "central"} {
		if runs[i], err = median(slices.Concat([]string{"solve", "dtep", path, "--json"}, sets(r.options...), sets("mode="+mode))...); err != nil {
			return report{}, err
		}
		if results[i], err = runs[i].result(); err != nil || results[i].Objective == nil {
			return report{}, fmt.Errorf("mode %s gives no plan", mode)
		}
	}
	peers := results[0]
	above := *peers.Objective / *results[1].Objective - 1
	found := report{
		measured: fmt.Sprintf("%.2f s, %.0f rounds, %+.4f%% from central (%.2f s), ties within %.4f MW",
			runs[0].seconds, peers.Metrics["iterations"], 100*above, runs[1].seconds, peers.Metrics["mismatch_mw"]),
		target: "0.1%, 0.1 MW", met: math.Abs(above) <= mostShare && peers.Metrics["mismatch_mw"] <= mostMismatchMW,
	}
	if r.mostSeconds > 0 {
		found.target, found.met = fmt.Sprintf("%s, %g s", found.target, r.mostSeconds), found.met && runs[0].seconds <= r.mostSeconds
	}
	return found, nil
}

// prepare gives the case's path, after making a copy with more load if the row asks for that.
func (r regionsRow) prepare(b *bench) (string, error) {
	if r.example != "" {
		return r.example, nil
	}
	path := filepath.Join(b.data, r.path)
	if r.loadScale == 0 {
		return path, nil
	}
	c, err := formats.Load(path)
	if err != nil {
		return "", err
	}
	for _, table := range c.Data.Tables {
		for i := 0; table.Name == "conditions" && i < len(table.Rows); i++ {
			table.Rows[i].Cells[slices.Index(table.Columns, "load_scale")] = fmt.Sprint(c.Conditions[i].LoadScale * r.loadScale)
		}
	}
	path = filepath.Join(b.scratch, "more-load")
	_, err = formats.Write(path, c.Data)
	return path, err
}
