// Package methodtest runs gridwright's conformance kit from go test.
//
// It drives the real program, so a pack is tested exactly as its users will run it.
package methodtest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Run tests the pack in a folder, which must have been built, as "gridwright pack test" does.
// Each check of each method is a subtest. With no names it tests every method.
//
// The program is the one that the variable GRIDWRIGHT names, or else the folder's file .gridwright, or else the one on PATH.
func Run(t *testing.T, folder string, methods ...string) {
	t.Helper()
	recorded, _ := os.ReadFile(filepath.Join(folder, ".gridwright")) // it is optional
	program := cmp.Or(os.Getenv("GRIDWRIGHT"), strings.TrimSpace(string(recorded)), "gridwright")

	var complaint bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, append([]string{"pack", "test", "--json", "--", folder}, methods...)...)
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	var checks []struct{ Method, Check, Outcome, Detail string }
	if json.Unmarshal(output, &checks) != nil || len(checks) == 0 {
		t.Fatalf("%s pack test did not run: %v\n%sGRIDWRIGHT names the program to use.", program, err, &complaint)
	}
	for _, c := range checks {
		t.Run(c.Method+"/"+c.Check, func(t *testing.T) {
			switch c.Outcome {
			case "passed":
			case "skipped":
				t.Skip(c.Detail)
			default:
				t.Error(c.Detail)
			}
		})
	}
}
