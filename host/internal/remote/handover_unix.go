//go:build unix

package remote

import (
	"os"
	"syscall"
)

const executableSuffix = ""

// become keeps the process, so that signals reach the new program.
func become(path string, args []string) error {
	return syscall.Exec(path, append([]string{path}, args...), os.Environ())
}
