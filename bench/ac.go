package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
)

// acRow times the AC flow after every branch outage. The targets are per core, so it counts the whole process's CPU time.
type acRow struct {
	path           string
	leastPerSecond float64
}

func init() {
	rows = append(rows,
		row{"ac-ieee118", acRow{"data/pglib/pglib_opf_case118_ieee.m", 2000}.run},
		row{"ac-pegase2869", acRow{"data/pglib/pglib_opf_case2869_pegase.m", 100}.run},
	)
}

func (a acRow) run(b *bench) (report, error) {
	path := filepath.Join(b.data, a.path)
	command := exec.Command(filepath.Join("bin", "gridwright"), "flow", path, "--ac", "--json", "--set", "outages=branches")
	stdout, err := command.Output()
	if err != nil { // as it is if the intact network does not converge
		return report{}, fmt.Errorf("%s: %w", command, err)
	}
	var r result
	if err := json.Unmarshal(stdout, &r); err != nil {
		return report{}, err
	}
	seconds := (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
	perSecond := math.Floor(r.Metrics["outages"] / seconds)
	return report{
		measured: fmt.Sprintf("%.3f CPU s; %.0f outages, %.0f unsolved: %.0f a second", seconds, r.Metrics["outages"], r.Metrics["unsolved_states"], perSecond),
		target:   fmt.Sprintf("%g a second per core", a.leastPerSecond), met: perSecond >= a.leastPerSecond,
	}, nil
}
