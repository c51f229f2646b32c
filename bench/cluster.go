package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

func init() {
	rows = append(rows, row{"cluster-overhead", clusterOverhead}, row{"cluster-scaling", clusterScaling})
}

// cluster is a development server and its workers, all on this machine.
type cluster struct {
	address, folder string
	// stops are in the order of starting.
	stops []func()
}

// withCluster starts with one worker.
func (b *bench) withCluster(measure func(*cluster) (report, error)) (report, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return report{}, err
	}
	c := &cluster{address: listener.Addr().String()}
	listener.Close()
	defer c.stop()
	if c.folder, err = os.MkdirTemp(b.scratch, "cluster"); err != nil {
		return report{}, err
	}
	_, port, _ := net.SplitHostPort(c.address)
	if err = c.start("Temporal Server:", filepath.Join("tools", "dev-server"), port, c.folder); err == nil {
		err = c.addWorker()
	}
	if err != nil {
		return report{}, err
	}
	return measure(c)
}

func (c *cluster) with(args ...string) []string {
	return append(args, "--cluster", c.address, "--store", filepath.Join(c.folder, "store"))
}

func (c *cluster) addWorker() error {
	return c.start("is ready", filepath.Join("bin", "gridwright"), c.with("worker", "--cores", "1")...)
}

// start waits until a program has printed that it is ready.
func (c *cluster) start(ready, program string, args ...string) error {
	log, err := os.CreateTemp(c.folder, "log")
	if err != nil {
		return err
	}
	defer log.Close()
	command, ended := exec.Command(program, args...), make(chan error, 1)
	command.Stdout, command.Stderr = log, log
	if err := command.Start(); err != nil {
		return err
	}
	go func() { ended <- command.Wait() }()
	c.stops = append(c.stops, func() {
		if command.Process.Signal(syscall.SIGTERM) == nil {
			<-ended
		}
	})
	for ; ; time.Sleep(50 * time.Millisecond) {
		hasEnded := len(ended) > 0
		if text, err := os.ReadFile(log.Name()); err != nil || strings.Contains(string(text), ready) {
			return err
		} else if hasEnded {
			return fmt.Errorf("%s has ended: %s", program, text)
		}
	}
}

func (c *cluster) stop() {
	for i := len(c.stops) - 1; i >= 0; i-- {
		c.stops[i]()
	}
}

// secondsEach times equal solves, which their names keep from being taken for one. Each must reach the known optimum.
func (b *bench) secondsEach(count int, optimum float64, manner string, args ...string) (float64, error) {
	e, returned, err := b.runStudy(`
local gw = require("gridwright")
local case, jobs, right = gw.load(arg[4]), {}, 0
for i = 1, tonumber(arg[1]) do
  case.name = "copy " .. i
  jobs[i] = gw.start("sctep", case)
  if arg[3] == "in turn" then jobs[i]:wait() end
end
for _, job in ipairs(jobs) do
  local r = job:wait()
  if r.status == "optimal" and not r.cached and math.abs(r.objective / tonumber(arg[2]) - 1) < 1e-4 then right = right + 1 end
end
return { right = right }`, append([]string{fmt.Sprint(count), fmt.Sprint(optimum), manner}, args...)...)
	if err == nil && returned["right"] != float64(count) {
		err = fmt.Errorf("%g of %d solves reach the optimum", returned["right"], count)
	}
	return e.seconds / float64(count), err
}

// clusterOverhead takes the solves in turn, so that nothing hides the way through the server and the store.
func clusterOverhead(b *bench) (report, error) {
	const count, optimum = 100, 110e6
	args := []string{"cases/garver15", "--set", "outages=none"}
	local, err := b.secondsEach(count, optimum, "in turn", args...)
	if err != nil {
		return report{}, err
	}
	return b.withCluster(func(c *cluster) (report, error) {
		remote, err := b.secondsEach(count, optimum, "in turn", c.with(args...)...)
		return report{measured: fmt.Sprintf("%.0f ms a solve: %.0f ms for each of %d in turn, against %.0f ms locally",
			1000*(remote-local), 1000*remote, count, 1000*local)}, err
	})
}

func clusterScaling(b *bench) (report, error) {
	const count, optimum, leastSpeedup = 6, 441e6, 1.7
	return b.withCluster(func(c *cluster) (report, error) {
		args := c.with(filepath.Join(b.data, "cases/ieee24"))
		one, err := b.secondsEach(count, optimum, "at once", args...)
		if err == nil {
			err = c.addWorker()
		}
		if err != nil {
			return report{}, err
		}
		two, err := b.secondsEach(count, optimum, "at once", args...)
		return report{
			fmt.Sprintf("%d solves take one one-core worker %.1f s, and two %.1f s: %.2f×", count, count*one, count*two, one/two),
			fmt.Sprintf("%g×", leastSpeedup), one/two >= leastSpeedup,
		}, err
	})
}
