package remote

import (
	"fmt"
	"os"
	"path/filepath"
)

const program = "gridwright-cluster"

// HandOver runs a command line in the program that has a [Backend], in this one's place. It returns only if it fails.
func HandOver(args []string) error {
	self, err := os.Executable()
	if err == nil {
		self, err = filepath.EvalSymlinks(self)
	}
	if err != nil {
		return fmt.Errorf("find %s: %w", program, err)
	}
	path := filepath.Join(filepath.Dir(self), program+executableSuffix)
	return fmt.Errorf("a cluster needs %s, which make builds: %w", path, become(path, args))
}
