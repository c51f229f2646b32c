package host_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/core/method/methodtest"
	"github.com/gridwright/gridwright/internal/testcase"
)

func TestEveryStandardMethodConforms(t *testing.T) {
	root := install(t)
	if err := os.Symlink(filepath.Join(testcase.Root(), "cases"), filepath.Join(root, "cases")); err != nil && !os.IsExist(err) {
		t.Fatal(err)
	}
	t.Setenv("GRIDWRIGHT", filepath.Join(root, "bin", "gridwright"))
	methodtest.Run(t, root)
}
