package host_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/gridwright/gridwright/internal/testcase"
)

// TestScripts gives each script $CASES, the example cases; $PAIR, a case of two buses
// with its cheapest secure plan in $PLAN; $ROOT, the installation; and the test pack.
func TestScripts(t *testing.T) {
	root := install(t)
	highs := os.Getenv("GRIDWRIGHT_HIGHS")
	if built := filepath.Join(testcase.Root(), "build", "highs", "lib"); highs == "" && exists(built) {
		highs = built
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Cmds:                commands,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", filepath.Join(root, "bin")+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("ROOT", root)
			env.Setenv("GRIDWRIGHT_HOME", filepath.Join(root, "home"))
			env.Setenv("GRIDWRIGHT_HIGHS", highs)
			env.Setenv("CASES", filepath.Join(testcase.Root(), "cases"))
			env.Setenv("PAIR", filepath.Join(testcase.Root(), "host", "testdata", "pair"))
			env.Setenv("PLAN", filepath.Join(testcase.Root(), "host", "testdata", "pair-plan.csv"))
			return nil
		},
	})
}

// install lays the programs out as make does, with the test pack installed beside them.
func install(t *testing.T) (root string) {
	root = t.TempDir()
	testPack := filepath.Join(root, "home", "packs", "test")
	dependOnSources(t)
	build(t, filepath.Join(root, "bin"), module+"/host/cmd/...", module+"/plugins/...")
	build(t, testPack, "./host/internal/testplugin")
	copyManifest(t, testcase.Root(), root)
	copyManifest(t, filepath.Join("internal", "testplugin"), testPack)
	return root
}

func build(t *testing.T, folder string, packages ...string) {
	cmd := exec.Command("go", append([]string{"build", "-buildvcs=false", "-o", folder + string(os.PathSeparator)}, packages...)...)
	cmd.Dir, cmd.Env = testcase.Root(), append(os.Environ(), "CGO_ENABLED=0")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, output)
	}
}

func copyManifest(t *testing.T, from, to string) {
	text, err := os.ReadFile(filepath.Join(from, "plugin.toml"))
	if err == nil {
		err = os.WriteFile(filepath.Join(to, "plugin.toml"), text, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// dependOnSources reads every source folder, or go test would reuse a verdict on older programs.
func dependOnSources(t *testing.T) {
	err := filepath.WalkDir(testcase.Root(), func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != testcase.Root() && entry.IsDir() && isNotSource(entry.Name()) {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func isNotSource(folder string) bool {
	return folder == "bin" || folder == "build" || strings.HasPrefix(folder, ".")
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
