package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func init() {
	rows = append(rows, row{"lua-solves", smallSolves}, row{"lua-edit", editEveryBus})
}

// runStudy gives a script's run and the numbers that it returns.
func (b *bench) runStudy(source string, args ...string) (e execution, returned map[string]float64, err error) {
	path := filepath.Join(b.scratch, "study.lua")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		return e, nil, err
	}
	if e, err = median(append([]string{"run", path, "--json", "--fresh"}, args...)...); err != nil {
		return e, nil, err
	}
	return e, returned, json.Unmarshal(e.stdout, &returned)
}

// smallSolves counts the solving too, so it bounds what a solve costs beyond that.
func smallSolves(b *bench) (report, error) {
	const count = 100
	e, returned, err := b.runStudy(`
local gw = require("gridwright")
local case, optimal = gw.load(arg[1]), 0
for i = 1, tonumber(arg[2]) do
  case.buses[2].load_mw = 240 - i / 10
  if gw.solve("sctep", case, { outages = "none" }).status == "optimal" then optimal = optimal + 1 end
end
return { optimal = optimal }`, "cases/garver", fmt.Sprint(count))
	if err == nil && returned["optimal"] != count {
		err = fmt.Errorf("%g of %d solves are optimal", returned["optimal"], count)
	}
	eachMS := 1000 * e.seconds / count
	return report{fmt.Sprintf("%.1f ms for each of %d solves in turn, solving included", eachMS, count), "30 ms", eachMS <= 30}, err
}

// editEveryBus times the whole study: load, copy, edit and validate.
func editEveryBus(b *bench) (report, error) {
	const count = 10_000
	folder := filepath.Join(b.scratch, "ring")
	if err := writeRing(folder, count); err != nil {
		return report{}, err
	}
	e, returned, err := b.runStudy(`
local case, total_mw = require("gridwright").load(arg[1]):copy(), 0
for _, bus in ipairs(case.buses) do
  bus.load_mw = bus.load_mw * 1.5
  total_mw = total_mw + bus.load_mw
end
case:validate()
return { total_mw = total_mw }`, folder)
	if err == nil && returned["total_mw"] != 15*count {
		err = fmt.Errorf("the load is %g MW, not %d", returned["total_mw"], 15*count)
	}
	return report{fmt.Sprintf("%.3f s to load, copy, edit and validate %d buses", e.seconds, count), "1 s", e.seconds <= 1}, err
}

// writeRing writes a case of buses in a ring, each with 10 MW of load.
func writeRing(folder string, count int) error {
	var buses, branches strings.Builder
	buses.WriteString("id,load_mw,load_mvar,kv,region,lon,lat,vmin_pu,vmax_pu\n")
	branches.WriteString("id,from,to,x_pu,r_pu,b_pu,rating_mw,emergency_mw\n")
	for i := range count {
		fmt.Fprintf(&buses, "%d,10,2.5,230,%d,%.3f,50.25,0.9,1.1\n", i, i%16, float64(i)/1000)
		fmt.Fprintf(&branches, "L%d,%d,%d,0.01,0.001,0.02,400,480\n", i, i, (i+1)%count)
	}
	err := os.MkdirAll(folder, 0o700)
	for name, text := range map[string]string{
		"buses.csv": buses.String(), "branches.csv": branches.String(), "generators.csv": "id,bus,pmax_mw\nG,0,1e6\n",
	} {
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600)
		}
	}
	return err
}
