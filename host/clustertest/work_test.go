//go:build unix

package clustertest

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestAWorkerTakesOnlyWhatItCan(t *testing.T) {
	c := newCluster(t)
	bare := c.bareMachine().worker("2")
	client := c.machine().gridwright(c.onCluster(c.study(`
local jobs = { gw.start("actor", garver, { act = "search" }), gw.start("sctep", garver, { threads = 4 }) }
for i = 1, 12 do jobs[i + 2] = gw.start("sctep", garver, { seed = i + 1, threads = 1 + i % 2 }) end
for i = #jobs, 1, -1 do
  assert(jobs[i]:wait().status == "optimal")
  if i == 3 then gw.log("the rest waits") end
end`))...)
	client.says("no worker can take actor: none has gridwright [0-9.]+ and pack test@1.2.3")
	client.says("no worker can take sctep: its threads need 4 cores, and the largest worker has 2")
	client.says("the rest waits")
	large := c.machine().worker("4")
	client.finishes(0)
	if count(": done in", bare) != 12 || count(": done in", large) != 2 {
		t.Errorf("the workers did %d and %d solves, want 12 and 2", count(": done in", bare), count(": done in", large))
	}
	inUse, taken := 0, map[string]int{}
	for _, event := range regexp.MustCompile(`(\w{12}) \S+: (?:started; cores: (\d)|done)`).FindAllStringSubmatch(bare.stderr.String(), -1) {
		cores, _ := strconv.Atoi(event[2])
		if inUse, taken[event[1]] = inUse+cores-taken[event[1]], cores; inUse > 2 {
			t.Fatalf("a worker with 2 cores used %d", inUse)
		}
	}
	if len(taken) != 12 {
		t.Errorf("the log shows %d solves", len(taken))
	}
}

func TestInputsAndErrors(t *testing.T) {
	c := newCluster(t)
	worker, planner := c.machine().worker("1"), c.machine()
	attempts := func(run func()) int {
		before := count(": started", worker)
		run()
		return count(": started", worker) - before
	}
	fails := func(act string, status int, message string) func() {
		return func() {
			client := planner.gridwright(c.onCluster(c.study(`gw.solve("actor", garver, { act = arg[2] })`, act))...)
			client.finishes(status)
			client.says(message)
		}
	}
	if n := attempts(fails("refuse", 2, `acme.csv:3: column risk: "x" is not a number; correct it`)); n != 1 {
		t.Errorf("bad input was tried %d times", n)
	}
	if n := attempts(fails("fail", 1, `on worker \S+: method actor failed: .*the licence has expired`)); n != 3 {
		t.Errorf("a method that fails was tried %d times, want 3", n)
	}

	c.write("own.txt", "twelve bytes")
	c.write("start.csv", "id,count\nnew-4-6,3\n")
	study := c.study(`
local from_file = gw.start("sctep", garver, { start = "start.csv", redispatch_mw = math.huge })
local fixed, none = gw.start("sctep", garver, { plan = {} }), gw.start("sctep", garver, { budget = 0 })
return { gw.solve("reader", "own.txt"), from_file:wait(), fixed:wait(), none:wait() }`)
	want, got := decode[[]result](t, c.machine().gridwright(study...).finishes(0)), decode[[]result](t, planner.gridwright(c.onCluster(study)...).finishes(0))
	for i := range want {
		if !reflect.DeepEqual(untimed(got[i]), untimed(want[i])) {
			t.Errorf("result %d is\n%v\nwant\n%v", i+1, got[i], want[i])
		}
	}
	if n := attempts(func() { c.machine().gridwright(c.onCluster(study)...).finishes(0) }); n != 0 {
		t.Errorf("a colleague's run of the same study took %d solves", n)
	}
	if n := attempts(func() { planner.gridwright(c.onCluster(study, "--fresh")...).finishes(0) }); n != 4 {
		t.Errorf("--fresh took %d solves, want 4", n)
	}

	limited := c.onCluster(c.study(`assert(gw.solve("actor", garver, { act = "wait", time_limit_s = 0.5 }).status ~= "optimal")`))
	if n := attempts(func() { planner.gridwright(limited...).finishes(0); planner.gridwright(limited...).finishes(0) }); n != 2 {
		t.Errorf("two runs of a solve that meets its time limit took %d solves", n)
	}

	// A byte after its end leaves a program as it was, and changes its digest.
	patched, program := c.bareMachine(), must(os.ReadFile(filepath.Join(testPack, "testplugin")))
	shelf := filepath.Join(patched.home, "packs", "test")
	if err := errors.Join(os.MkdirAll(shelf, 0o700), os.WriteFile(filepath.Join(shelf, "testplugin"), append(program, 0), 0o700),
		os.Symlink(filepath.Join(testPack, "plugin.toml"), filepath.Join(shelf, "plugin.toml"))); err != nil {
		t.Fatal(err)
	}
	withAnotherBuild := func() {
		client := patched.gridwright(c.onCluster(c.study(`gw.solve("reader", "own.txt")`))...)
		client.finishes(0)
		client.says("with another build of pack test@1.2.3")
	}
	if n := attempts(withAnotherBuild) + attempts(withAnotherBuild); n != 2 {
		t.Errorf("two runs with another build than the worker's took %d solves", n)
	}

	elsewhere := planner.gridwright(c.onCluster(c.study(`gw.solve("sctep", garver, { seed = 9 })`), "--store", t.TempDir())...)
	elsewhere.finishes(1)
	elsewhere.says("give the client and every worker the same --store")
	c.useS3()
	anonymous := c.bareMachine("AWS_ACCESS_KEY_ID=", "AWS_SECRET_ACCESS_KEY=").gridwright(c.onCluster(study)...)
	anonymous.finishes(2)
	anonymous.says("needs credentials; set AWS_ACCESS_KEY_ID")
	unknown := planner.gridwright(c.onCluster(study, "--namespace", "planning")...)
	unknown.finishes(2)
	unknown.says(`"planning" is not a namespace`)
	c.machine().worker("1", "--idle-limit", "1").finishes(0)
}

// copyCase puts an example case beside the study.
func (c *cluster) copyCase(name string) (folder string) {
	folder = filepath.Join(c.folder, "study", name)
	if err := os.CopyFS(folder, os.DirFS(inCheckout("cases", name))); err != nil {
		c.t.Fatal(err)
	}
	return folder
}

func TestLargeChecksAreDivided(t *testing.T) {
	c := newCluster(t)
	workers := []*process{c.bareMachine().worker("1"), c.bareMachine().worker("1")}
	hours := []string{"id,hours,load_scale"}
	for hour := range 8760 {
		hours = append(hours, fmt.Sprintf("h%d,1,%g", hour, 0.5+float64(hour*37%521)/800))
	}
	year := c.copyCase("garver15")
	c.write("garver15/conditions.csv", strings.Join(hours, "\n"))
	plan := c.write("plan.csv", "id,count\nnew-2-3,1\nnew-2-6,1\nnew-3-5,2\nnew-4-6,3\n")
	both := func(status int, args ...string) (got, want result) {
		before, local := count("part of a check: done", workers...), c.bareMachine().gridwright(args...)
		got = decode[result](t, c.bareMachine().gridwright(c.onCluster(args)...).finishes(status))
		if parts := count("part of a check: done", workers...) - before; parts < 2 {
			t.Errorf("%v had %d parts", args, parts)
		}
		return untimed(got), untimed(decode[result](t, local.finishes(status)))
	}
	if got, want := both(3, "check", year, "--plan", plan, "--json"); !reflect.DeepEqual(got, want) {
		t.Errorf("the check of a year gives\n%.3000s\nwant\n%.3000s", fmt.Sprint(got), fmt.Sprint(want))
	}

	got, want := both(0, c.study(`local r = gw.check(arg[2], arg[3], { k = 5, epsilon = { 0.3, 0.4, 0.5, 0.55, 0.6 } })
local shed_mw = {}
for i, row in ipairs(r.tables.worst) do shed_mw[i] = string.format("%.2f", row.shed_mw or math.huge) end
return { secure = r.secure, objective = r.objective, sets = r.metrics.contingencies, shed_mw = shed_mw }`, inCheckout("cases", "ieee24"), inCheckout("cases", "ieee24-plan.csv"))...)
	if !reflect.DeepEqual(got, want) || got["sets"].(float64) < 1e6 {
		t.Errorf("the check of sets of losses gives %v, want %v", got, want)
	}
}
