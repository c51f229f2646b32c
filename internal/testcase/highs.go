package testcase

import (
	"os"
	"path/filepath"
)

// init lets a bare "go test" find the HiGHS that make installed.
func init() {
	folder := filepath.Join(Root(), "build", "highs", "lib")
	if _, err := os.Stat(folder); err == nil && os.Getenv("GRIDWRIGHT_HIGHS") == "" {
		_ = os.Setenv("GRIDWRIGHT_HIGHS", folder) // on failure the solver says that it is missing
	}
}
