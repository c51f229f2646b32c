//go:build !linux

package client

import "os/exec"

// dieWithThread has no counterpart here: the lifeline alone ends a plugin.
func dieWithThread(*exec.Cmd) {}
