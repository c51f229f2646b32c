//go:build unix

package clustertest

import (
	"cmp"
	"encoding/json"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/gridwright/gridwright/internal/testcase"
)

// testPack is the folder of the pack whose methods misbehave on request.
var testPack string

func TestMain(m *testing.M) {
	var err error
	if testPack, err = os.MkdirTemp("", "gridwright-test"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(testPack)
	m.Run()
}

var buildTestPack = sync.OnceValue(func() error {
	source := inCheckout("host", "internal", "testplugin")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", testPack, source).CombinedOutput(); err != nil {
		return errors.New(string(output))
	}
	return os.Symlink(filepath.Join(source, "plugin.toml"), filepath.Join(testPack, "plugin.toml"))
})

func inCheckout(names ...string) string {
	return filepath.Join(testcase.Root(), filepath.Join(names...))
}

// cluster is a server and a store. Each machine of it has a home of its own.
type cluster struct {
	t               *testing.T
	address, folder string
	server          *process
	// files is where the store's files lie, whether it is a folder or a bucket.
	files string
	// env holds nothing of the user's, so no credentials and no proxy.
	env []string
}

func newCluster(t *testing.T) *cluster {
	if os.Getenv("GRIDWRIGHT_CLUSTER_TESTS") == "" {
		t.Skip("make test-cluster installs the servers that this needs")
	}
	t.Parallel()
	if err := buildTestPack(); err != nil {
		t.Fatal(err)
	}
	c := &cluster{t: t, address: freeAddress(t), folder: t.TempDir()}
	c.files = filepath.Join(c.folder, "buckets", "studies")
	c.env = []string{"HOME=" + c.folder, "TMPDIR=" + c.folder, "GRIDWRIGHT_STORE=" + c.files, "AWS_EC2_METADATA_DISABLED=true"}
	for _, name := range []string{"PATH", "GRIDWRIGHT_HIGHS", "TEMPORAL"} {
		c.env = append(c.env, name+"="+os.Getenv(name))
	}
	c.startServer()
	return c
}

func (c *cluster) startServer() {
	_, port, _ := net.SplitHostPort(c.address)
	c.server = start(c.t, c.env, inCheckout("tools", "dev-server"), port, c.folder)
	c.server.says("Temporal Server:")
}

// useS3 puts the store in a bucket.
func (c *cluster) useS3() {
	if err := os.MkdirAll(c.files, 0o700); err != nil {
		c.t.Fatal(err)
	}
	address, rclone := freeAddress(c.t), cmp.Or(os.Getenv("RCLONE"), inCheckout("build", "rclone", "bin", "rclone"))
	start(c.t, c.env, rclone, "serve", "s3", filepath.Dir(c.files), "--addr", address, "--auth-key", "planner,trial-secret", "--config", "").says("Starting s3 server")
	c.env = append(c.env, "AWS_ACCESS_KEY_ID=planner", "AWS_SECRET_ACCESS_KEY=trial-secret",
		"GRIDWRIGHT_STORE=s3://studies?region=local&use_path_style=true&endpoint=http://"+address)
}

// machine is the environment of one.
type machine struct {
	*cluster
	home string
	env  []string
}

// bareMachine has only the standard pack.
func (c *cluster) bareMachine(env ...string) machine {
	home := c.t.TempDir()
	return machine{c, home, slices.Concat(c.env, []string{"GRIDWRIGHT_HOME=" + home}, env)}
}

func (c *cluster) machine() machine {
	m := c.bareMachine()
	shelf := filepath.Join(m.home, "packs")
	if err := errors.Join(os.Mkdir(shelf, 0o700), os.Symlink(testPack, filepath.Join(shelf, "test"))); err != nil {
		c.t.Fatal(err)
	}
	return m
}

func (m machine) gridwright(args ...string) *process {
	return start(m.t, m.env, inCheckout("bin", "gridwright"), args...)
}

func (m machine) worker(cores string, flags ...string) *process {
	m.t.Helper()
	p := m.gridwright(append([]string{"worker", "--cluster", m.address, "--cores", cores}, flags...)...)
	p.says("is ready")
	return p
}

func (c *cluster) write(name, text string) (path string) {
	path = filepath.Join(c.folder, "study", name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		c.t.Fatal(err)
	}
	return path
}

// study gives the arguments that run a script here, with gw and Garver's case at hand.
func (c *cluster) study(source string, more ...string) []string {
	path := c.write("study.lua", `local gw = require("gridwright"); local garver = gw.load(arg[1]);`+source)
	return append([]string{"run", path, inCheckout("cases", "garver15"), "--json"}, more...)
}

func (c *cluster) onCluster(args []string, more ...string) []string {
	return slices.Concat(args, []string{"--cluster", c.address}, more)
}

func (c *cluster) stored(kind string) int {
	entries, _ := os.ReadDir(filepath.Join(c.files, kind)) // it may not be there yet
	return len(slices.DeleteFunc(entries, func(e os.DirEntry) bool { return strings.Contains(e.Name(), ".") }))
}

func decode[T any](t *testing.T, text string) (decoded T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &decoded); err != nil {
		t.Fatalf("%v in %.200s", err, text)
	}
	return decoded
}

type result = map[string]any

// untimed removes all that a clock decides.
func untimed(r result) result {
	delete(r, "seconds")
	delete(r, "cached")
	if tables, has := r["tables"].(result); has {
		delete(tables, "iterations")
	}
	return r
}
