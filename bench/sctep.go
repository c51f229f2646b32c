package main

import (
	"fmt"
	"path/filepath"
)

func init() {
	preventive := []string{"redispatch_mw=0", "voll=9000"}
	intact := []string{"outages=none"}
	rows = append(rows,
		row{"garver15", solveRow{path: "cases/garver15", objective: 180e6, leastSpeedup: 5}.run},
		row{"ieee24-intact", solveRow{path: "cases/ieee24", options: intact, objective: 152e6, leastSpeedup: 5}.run},
		row{"south46-redispatch", solveRow{path: "data/tep/classic-dc/south46_redispatch.m", options: intact, objective: 72870, leastSpeedup: 1}.run},
		row{"south46-fixed", solveRow{path: "data/tep/classic-dc/south46_fixed.m", options: intact, objective: 154420, leastSpeedup: 1}.run},
		row{"ieee118", solveRow{path: "cases/ieee118", options: preventive, objective: 579250244.77, leastSpeedup: 1000}.run},
		row{"goc500", solveRow{path: "cases/goc500", options: preventive, objective: 1617816275.65, mostSeconds: 4, mostMB: 1000}.run},
		row{"goc2000", solveRow{path: "cases/goc2000", options: preventive, objective: 5873370140.26, mostSeconds: 15, mostMB: 1000}.run},
		row{"ieee24", solveRow{path: "cases/ieee24", objective: 441e6, mostSeconds: 10}.run},
		row{"ieee300-scenarios", solveRow{path: "cases/ieee300-scenarios", options: preventive, objective: 3900982105}.run},
		row{"flow-pegase2869", allOutageFlows},
	)
}

// allOutageFlows applies the outages that split the network too.
func allOutageFlows(b *bench) (report, error) {
	path := filepath.Join(b.data, "data/pglib/pglib_opf_case2869_pegase.m")
	e, err := median(append([]string{"flow", path, "--json"}, sets("outages=branches", "radial=include")...)...)
	return report{fmt.Sprintf("%.3f s", e.seconds), "1 s", e.seconds <= 1}, err
}
