//go:build unix

package clustertest

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"syscall"
	"testing"
)

func TestAStudyOutlivesAWorkerItsClientAndTheServer(t *testing.T) {
	const solves = 200
	c := newCluster(t)
	c.useS3()
	study := func(act string) []string {
		return c.study(`
local jobs, results = { gw.start("actor", garver, { act = arg[2] }) }, {}
for i = 2, tonumber(arg[3]) do
  garver.buses[2].load_mw = 240 - i / 2
  jobs[i] = gw.start("sctep", garver, { outages = i % 10 == 0 and "branches" or "none" })
end
for i, job in ipairs(jobs) do results[i] = job:wait() end
return results`, act, fmt.Sprint(solves))
	}
	want := decode[[]result](t, c.machine().gridwright(study("search")...).finishes(0))
	planner, args := c.machine(), c.onCluster(study("stall"), "--lost-after", "10")

	// The first solve stalls on the only core, once it has a plan.
	workers := []*process{c.machine().worker("1")}
	client := planner.gridwright(args...)
	eventually(t, "a saved plan", func() bool { return c.stored("saved") > 0 })
	client.says(`of 200 done; actor runs on .* best \d`)
	workers[0].end(syscall.SIGKILL)
	hire := func() { workers = append(workers, c.machine().worker("1"), c.machine().worker("1")) }
	progresses := func(by int) {
		t.Helper()
		target := c.stored("done") + by
		eventually(t, "more answers", func() bool { return c.stored("done") >= target || client.hasEnded() })
	}
	hire()
	progresses(30)

	if client.end(syscall.SIGKILL); client.stdout.String() != "" {
		t.Fatal("the study ended before its client was killed")
	}
	target := c.stored("done") + 10
	eventually(t, "answers with no client", func() bool { return c.stored("done") >= target })
	for _, w := range workers[1:] { // so that work is left for the server's turn
		_ = w.cmd.Process.Signal(syscall.SIGTERM)
	}
	for _, w := range workers[1:] {
		w.finishes(0)
	}
	client = planner.gridwright(args...)
	client.says(`of \d+ done`)
	hire()
	progresses(20)

	c.server.end(syscall.SIGKILL)
	client.says("does not answer; waiting for it")
	c.startServer()

	got := decode[[]result](t, client.finishes(0))
	if len(got) != solves {
		t.Fatalf("%d results, want %d", len(got), solves)
	}
	for i := 1; i < solves; i++ {
		if !reflect.DeepEqual(untimed(got[i]), untimed(want[i])) && !isResumed(got[i]) {
			t.Errorf("result %d is\n%v\nwant\n%v", i+1, got[i], want[i])
		}
	}
	for i, r := range got {
		objective := want[i]["objective"].(float64)
		if r["status"] != "optimal" || r["digest"] != want[i]["digest"] || math.Abs(r["objective"].(float64)-objective) > 1e-4*objective {
			t.Errorf("result %d is %v at %v, want optimal at %v", i+1, r["status"], r["objective"], objective)
		}
	}
	if !isResumed(got[0]) {
		t.Errorf("the lost worker's solve does not say that it was resumed: %v", got[0]["warnings"])
	}
	// A solve that ends just as it is given up may run twice. That can befall each worker once, at the server's death.
	if solved := count(": done in", workers...); c.stored("done") != solves || solved > solves+2 {
		t.Errorf("%d answers from %d solves, want %d", c.stored("done"), solved, solves)
	}
	if c.stored("saved") > 0 {
		t.Error("a saved plan has outlived its solve")
	}
}

func isResumed(r result) bool {
	return r["metrics"].(result)["resumed"] == 1.0 && strings.Contains(fmt.Sprint(r["warnings"]), "was resumed from a saved")
}

func TestCtrlCStopsTheWorkAndTheNextRunResumesIt(t *testing.T) {
	c := newCluster(t)
	worker, planner := c.machine().worker("1"), c.machine()
	args := c.onCluster(c.study(`return gw.solve("actor", garver, { act = "stall" })`))
	client := planner.gridwright(args...)
	eventually(t, "a saved plan", func() bool { return c.stored("saved") > 0 })
	if status := client.end(syscall.SIGINT); status != 4 {
		t.Errorf("exit status %d, want 4", status)
	}
	worker.says("actor@1.2.3: stopped")
	if r := decode[result](t, planner.gridwright(args...).finishes(0)); !isResumed(r) || r["status"] != "optimal" {
		t.Errorf("the second run gives %v, %v", r["status"], r["warnings"])
	}
}

func TestAWorkerThatIsToldToStopHandsItsSolveOver(t *testing.T) {
	c := newCluster(t)
	worker := c.machine().worker("1")
	client := c.machine().gridwright(c.onCluster(c.study(`return gw.solve("actor", garver, { act = "stall" })`), "--lost-after", "86400")...)
	eventually(t, "a saved plan", func() bool { return c.stored("saved") > 0 })
	if status := worker.end(syscall.SIGTERM); status != 0 {
		t.Errorf("exit status %d, want 0", status)
	}
	c.machine().worker("1")
	if r := decode[result](t, client.finishes(0)); !isResumed(r) {
		t.Errorf("it was not resumed: %v", r["warnings"])
	}
}
