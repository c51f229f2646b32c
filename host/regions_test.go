package host_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gridwright/gridwright/internal/testcase"
)

// triangle is three regions in a ring, of two buses each. Its best plan builds a line in the east and a tie.
var triangle = map[string]string{
	"case.toml": "name = \"triangle\"\n",
	"buses.csv": "id,load_mw,region\ne1,0,east\ne2,21.731,east\nn1,83.917,north\nn2,40,north\nw1,50,west\nw2,127.353,west\n",
	"branches.csv": "id,from,to,x_pu,rating_mw\nown-east,e1,e2,0.1,120\nown-north,n1,n2,0.1,200\nown-west,w1,w2,0.1,200\n" +
		"e-n,e2,n1,0.2,150\nn-w,n2,w1,0.2,100\ne-w,e2,w2,0.2,70\n",
	"generators.csv":         "id,bus,pmax_mw,cost_per_mwh\nunit-east,e1,600,11.137\nunit-north,n1,300,33.719\nunit-west,w1,300,47.391\n",
	"candidate_branches.csv": "id,from,to,x_pu,rating_mw,annual_cost\nplan-east,e1,e2,0.05,250,1234567\nplan-west,w1,w2,0.1,200,9876543\nnew-e-w,e2,w2,0.1,140,3000000\n",
}

var regionNames = []string{"east", "north", "west"}

// federation is the triangle, split, with certificates and a loopback port for each region.
type federation struct {
	*testing.T
	program, folder string
	ports           map[string]*testcase.Port
}

type regionResult struct {
	Status    string
	Objective float64
	Plan      map[string]int
	Metrics   map[string]float64
}

func newFederation(t *testing.T) *federation {
	t.Parallel()
	f := &federation{T: t, program: filepath.Join(install(t), "bin", "gridwright"), folder: t.TempDir(), ports: map[string]*testcase.Port{}}
	for name, text := range triangle {
		f.write(filepath.Join("whole", name), text)
	}
	f.start("split", "whole", "parts").succeed()
	f.start(append([]string{"certs", "keys"}, regionNames...)...).succeed()
	for _, name := range regionNames {
		f.ports[name] = testcase.NewPort(t)
	}
	return f
}

func (f *federation) write(name, text string) {
	path := filepath.Join(f.folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		f.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		f.Fatal(err)
	}
}

func (f *federation) read(name string) string {
	text, _ := os.ReadFile(filepath.Join(f.folder, name)) // a missing file is an empty one
	return string(text)
}

type process struct {
	*testing.T
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func (f *federation) start(args ...string) *process {
	p := &process{T: f.T, Cmd: exec.CommandContext(f.Context(), f.program, args...)}
	p.Dir, p.Stdout, p.Stderr = f.folder, &p.stdout, &p.stderr
	p.Env = append(os.Environ(), "GRIDWRIGHT_HOME="+filepath.Join(f.folder, "home"))
	if err := p.Start(); err != nil {
		f.Fatal(err)
	}
	return p
}

// region starts one with nothing but its own folders.
func (f *federation) region(name string, options ...string) *process {
	var peers []string
	for other, port := range f.ports {
		peers = append(peers, fmt.Sprintf("%q", other+"="+port.Address))
	}
	f.ports[name].Release()
	args := []string{"solve", "dtep", filepath.Join("parts", name), "--json"}
	for _, option := range append([]string{
		"listen=" + f.ports[name].Address, "peers=[" + strings.Join(peers, ",") + "]", "certificates=" + filepath.Join("keys", name),
		"message_log=" + name + ".log", "wait_s=600",
	}, options...) {
		args = append(args, "--set", option)
	}
	return f.start(args...)
}

func (p *process) succeed() {
	p.Helper()
	if err := p.Wait(); err != nil {
		p.Fatalf("%v: %v\n%s", p.Args, err, &p.stderr)
	}
}

func (p *process) result() (r regionResult) {
	p.Helper()
	p.succeed()
	if err := json.Unmarshal(p.stdout.Bytes(), &r); err != nil {
		p.Fatal(err)
	}
	return r
}

func (p *process) refuse(words ...string) {
	p.Helper()
	_ = p.Wait() // the status says more
	unsaid := func(word string) bool { return !strings.Contains(p.stderr.String(), word) }
	if status := p.ProcessState.ExitCode(); status != 2 || slices.ContainsFunc(words, unsaid) {
		p.Errorf("%s exits with %d and says %q, want 2 and %q", p.Args[3], status, &p.stderr, words)
	}
}

func (f *federation) awaitLog(name string, lines int) {
	for deadline := time.Now().Add(time.Minute); strings.Count(f.read(name+".log"), "\n") < lines; time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			f.Fatalf("the log of %s never reached %d lines", name, lines)
		}
	}
}

// kill ends a region in the middle of the run.
func (f *federation) kill(p *process, name string, logLines int) {
	f.awaitLog(name, logLines)
	if err := p.Process.Kill(); err != nil {
		f.Fatal(err)
	}
	_ = p.Wait() // it was killed
	f.ports[name].Hold(f.T)
	if strings.Contains(f.read(name+".log"), `"end"`) {
		f.Fatal(name + " had finished before it was killed")
	}
}

// assertAsInOneProcess wants the very same rounds, to the last digit.
func (f *federation) assertAsInOneProcess(regions ...*process) {
	want, plan := f.start("solve", "dtep", "whole", "--json").result(), map[string]int{}
	for _, p := range regions {
		got := p.result()
		if maps.Copy(plan, got.Plan); got.Objective != want.Objective || got.Metrics["iterations"] != want.Metrics["iterations"] {
			f.Errorf("%s has %+v, want %+v", p.Args[3], got, want)
		}
	}
	if !reflect.DeepEqual(plan, want.Plan) || !reflect.DeepEqual(plan, map[string]int{"plan-east": 1, "new-e-w": 1}) {
		f.Errorf("the regions build %v, and one process %v", plan, want.Plan)
	}
}

func TestRegionsRejoin(t *testing.T) {
	f := newFederation(t)
	east, north := f.region("east"), f.region("north")
	f.awaitLog("east", 3) // it has heard from north, and waits for west
	west := f.region("west")
	for _, lines := range []int{100, 300} {
		if f.kill(north, "north", lines); lines == 300 {
			f.write("north.log", "") // the others' memory is enough
		}
		north = f.region("north")
	}
	f.assertAsInOneProcess(east, north, west)

	for name, secrets := range map[string][]string{
		"east": {"own-east", "unit-east", "plan-east", "e1,", "1234567,", "11.137,"}, "west": {"own-west", "unit-west", "plan-west", "127.353,"},
	} {
		seen := f.read("north.log") + f.read("parts/north/buses.csv") + f.read("parts/north/branches.csv") + f.read("parts/north/candidate_branches.csv")
		for _, secret := range secrets {
			if strings.Contains(seen, secret) {
				t.Errorf("north knows %s of %s", secret, name)
			}
		}
	}
	if log := f.read("north.log"); strings.Contains(log, "e-w") || !strings.Contains(log, `"e-n"`) {
		t.Error("north must hear of its own ties, and of no others")
	}
}

func TestRegionComesBackWithOtherData(t *testing.T) {
	f := newFederation(t)
	east, north, west := f.region("east"), f.region("north"), f.region("west")
	f.kill(north, "north", 100)
	f.write("north.log", "")
	f.write("parts/north/buses.csv", strings.Replace(f.read("parts/north/buses.csv"), "83.917", "90", 1))
	f.region("north").refuse("has started again with other data")
	east.refuse()
	west.refuse()
	if said := east.stderr.String() + west.stderr.String(); !strings.Contains(said, "has started again with other data") {
		t.Errorf("the others say %q", said)
	}
}

func TestRegionsWithACoordinator(t *testing.T) {
	f := newFederation(t)
	options := []string{"mode=coordinator", "coordinator=north"}
	f.assertAsInOneProcess(f.region("east", options...), f.region("north", options...), f.region("west", options...))
	if log := f.read("east.log"); strings.Contains(log, `"from":"west"`) || strings.Count(log, `"to":"west"`) > 1 {
		t.Error("east talked to west, beyond naming the coordinator")
	}
}

// West waits for east, which waits for north, which waits for west.
func TestRegionsNameOtherCoordinators(t *testing.T) {
	f := newFederation(t)
	options := []string{"mode=coordinator", "coordinator=north"}
	for _, p := range []*process{f.region("east", options...), f.region("north", options...), f.region("west", "mode=coordinator")} {
		p.refuse("disagree about option mode")
	}
}

func TestRegionNeverAnswers(t *testing.T) {
	f := newFederation(t)
	f.region("east", "wait_s=0.2").refuse("north at "+f.ports["north"].Address+" has not answered for 0.2 s", "wait_s")
}

func TestRegionHasTheWrongCertificate(t *testing.T) {
	f := newFederation(t)
	f.start("certs", "other", "east").succeed()
	f.region("east", "certificates=keys/west").refuse(`is that of "west", not of "east"`)
	f.region("east", "peers=north="+f.ports["north"].Address).refuse("tie e-w leads to region west, which option peers does not list")

	east, north := f.region("east", "certificates=other/east"), f.region("north")
	north.refuse("east at "+f.ports["east"].Address+" is refused: its certificate is not trusted", "ca.pem")
	east.refuse("north at " + f.ports["north"].Address + " is refused: its certificate is not trusted")
}

func TestRegionsDisagreeAboutATie(t *testing.T) {
	f := newFederation(t)
	f.write("parts/west/branches.csv", strings.Replace(f.read("parts/west/branches.csv"), "0.2,70", "0.2,75", 1))
	east, north, west := f.region("east"), f.region("north"), f.region("west")
	east.refuse("regions east and west disagree about tie e-w", "rated 70 MW", "rated 75 MW")
	west.refuse("regions west and east disagree about tie e-w")
	north.refuse("region east gave up", "tie e-w")
}
