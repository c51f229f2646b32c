package remote

import (
	"fmt"
	"os"
	"path/filepath"
)

const program = "gridwright-cluster"

// Program is the path of the program that has a [Backend], which lies beside this one.
func Program() (string, error) {
	self, err := os.Executable()
	if err == nil {
		self, err = filepath.EvalSymlinks(self)
	}
	if err != nil {
		return "", fmt.Errorf("find %s: %w", program, err)
	}
	return filepath.Join(filepath.Dir(self), program+executableSuffix), nil
}

// HandOver runs a command line in the program that has a [Backend], in this one's place. It returns only if it fails.
func HandOver(args []string) error {
	path, err := Program()
	if err != nil {
		return err
	}
	return fmt.Errorf("a cluster needs %s, which make builds: %w", path, become(path, args))
}
