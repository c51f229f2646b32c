package client

import (
	"os/exec"
	"syscall"
)

// dieWithThread covers a plugin that is frozen, or does not watch its lifeline.
func dieWithThread(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
