//go:build unix

package main

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"syscall"
	"time"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

func init() {
	for _, format := range []string{formats.Folder, formats.Workbook, formats.Matpower, formats.RAW, formats.PyPSA} {
		rows = append(rows, row{"read-" + format, func(b *bench) (report, error) { return b.readingIsLinear(format) }})
	}
}

// readingIsLinear reads within this process, since the start of a new one would flatter the ratio.
func (b *bench) readingIsLinear(format string) (report, error) {
	const buses, mostRatio = 10_000, 12
	var costs [2]readCost
	for i, size := range []int{buses, 10 * buses} {
		path := filepath.Join(b.scratch, fmt.Sprintf("mesh%d.%s", size, format))
		_, err := formats.Target{Format: format}.Write(path, mesh(size))
		if err == nil {
			costs[i], err = measureReading(path, size)
		}
		if err != nil {
			return report{}, err
		}
	}
	small, large := costs[0], costs[1]
	timeRatio, memoryRatio := large.seconds/small.seconds, large.allocatedMB/small.allocatedMB
	return report{
		measured: fmt.Sprintf("100,000 buses in %.2f s of CPU, %.0f MB allocated: %.1f times the time and %.1f times the memory of 10,000",
			large.seconds, large.allocatedMB, timeRatio, memoryRatio),
		target: "at most 12 times", met: max(timeRatio, memoryRatio) <= mostRatio,
	}, nil
}

type readCost struct{ seconds, allocatedMB float64 }

// measureReading gives the best of three runs. Each starts, as a command does, with no memory from the system.
func measureReading(path string, buses int) (readCost, error) {
	best := readCost{seconds: math.Inf(1)}
	for range 3 {
		var before, after runtime.MemStats
		debug.FreeOSMemory()
		runtime.ReadMemStats(&before)
		start := cpuSeconds()
		c, err := formats.Load(path)
		best.seconds = min(best.seconds, cpuSeconds()-start)
		if err != nil {
			return best, err
		}
		if len(c.Buses) != buses {
			return best, fmt.Errorf("%s has %d buses, not %d", path, len(c.Buses), buses)
		}
		runtime.ReadMemStats(&after)
		best.allocatedMB = float64(after.TotalAlloc-before.TotalAlloc) / (1 << 20)
	}
	return best, nil
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// mesh is a chain of buses, with a shortcut from every second one and a unit at every fifth.
func mesh(size int) *grid.Data {
	buses := grid.Table{Name: "buses", Columns: []string{"id", "load_mw", "kv"}}
	branches := grid.Table{Name: "branches", Columns: []string{"id", "from", "to", "x_pu", "rating_mw"}}
	units := grid.Table{Name: "generators", Columns: []string{"id", "bus", "pmax_mw", "cost_per_mwh"}}
	add := func(table *grid.Table, cells ...string) { table.Rows = append(table.Rows, grid.Row{Cells: cells}) }
	// Ids of one length keep the larger file ten times the smaller.
	bus := func(i int) string { return strconv.Itoa(100_000 + i) }
	connect := func(from, to int) {
		add(&branches, bus(from)+"-"+bus(to)+"-1", bus(from), bus(to), fmt.Sprintf("0.0%d", 101+from%800), "250")
	}
	for i := range size {
		add(&buses, bus(i), fmt.Sprintf("%d.5", 10+i%40), "230")
		if i+1 < size {
			connect(i, i+1)
		}
		if i%2 == 0 && i+7 < size {
			connect(i, i+7)
		}
		if i%5 == 0 {
			add(&units, "G"+bus(i)+"-1", bus(i), "200", strconv.Itoa(10+i%70))
		}
	}
	return &grid.Data{Name: "mesh", BaseMVA: 100, Tables: []grid.Table{buses, branches, units}}
}
