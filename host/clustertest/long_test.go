//go:build unix

package clustertest

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
)

func newLongCluster(t *testing.T) *cluster {
	if !testcase.Long() {
		t.Skip("this is among the long tests")
	}
	return newCluster(t)
}

func TestFiveThousandSolvesWaitAtOnce(t *testing.T) {
	c := newLongCluster(t)
	// With no limit on a flow, the cost of an hour is the load times the price.
	client := c.bareMachine().gridwright(c.onCluster(c.study(`
local case = gw.case{
  buses = { { id = 1 }, { id = 2 } }, branches = { { id = "A", from = 1, to = 2, x_pu = 0.1 } },
  generators = { { id = "G", bus = 1, pmax_mw = 9000, cost_per_mwh = 10 } }, conditions = { { id = "hour", hours = 8760 } },
}
local jobs = {}
for i = 1, 5000 do
  case.buses[2].load_mw = i
  jobs[i] = gw.start("sctep", case)
end
for i, job in ipairs(jobs) do assert(math.abs(job:wait().objective - 87600 * i) < 0.01, i) end`))...)
	client.says(" 0 of 5000 done")
	workers := []*process{c.bareMachine().worker("2"), c.bareMachine().worker("2")}
	client.finishes(0)
	if answers := c.stored("done"); answers != 5000 {
		t.Errorf("%d answers from %d solves", answers, count(": done in", workers...))
	}
}

func TestACaseOfAHundredMegabytes(t *testing.T) {
	c := newLongCluster(t)
	c.useS3()
	folder := c.copyCase("garver15")
	var readings strings.Builder
	readings.WriteString("id,meter,note\n")
	for i := 0; readings.Len() < 100<<20; i++ {
		fmt.Fprintf(&readings, "%d,m%d,%0150x\n", i, i%977, i*i)
	}
	c.write("garver15/acme.readings.csv", readings.String())
	study := c.study(`return gw.start("sctep", arg[2]):wait()`, folder)
	c.bareMachine().worker("1")
	got := decode[result](t, c.bareMachine().gridwright(c.onCluster(study)...).finishes(0))
	if want := decode[result](t, c.bareMachine().gridwright(study...).finishes(0)); !reflect.DeepEqual(untimed(got), untimed(want)) || got["status"] != "optimal" {
		t.Errorf("the result is\n%v\nwant\n%v", got, want)
	}
}
