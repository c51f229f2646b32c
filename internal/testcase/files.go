// Package testcase supplies cases to tests: files, and seeded random networks.
package testcase

import (
	"os"
	"path/filepath"
	"testing"
)

// root is found at start, before any test changes its folder. Source paths would not do: -trimpath removes them.
var root = func() string {
	folder, _ := os.Getwd()
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
	}
	return folder
}()

// Root is the folder of the checkout.
func Root() string { return root }

// Shared is the path of a benchmark or public data file kept beside the
// checkout. Where it is absent the test is skipped, or fails if CI is set.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("CI needs %s: %v", name, err)
		}
		t.Skipf("%s is not beside the checkout", name)
	}
	return path
}

// Long reports whether the long tests were asked for.
func Long() bool { return os.Getenv("GRIDWRIGHT_LONG_TESTS") != "" }

// Seeds is the number of seeds that a property test tries.
func Seeds() int {
	if Long() {
		return 600
	}
	return 36
}
