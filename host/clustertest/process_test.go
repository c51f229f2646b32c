//go:build unix

package clustertest

import (
	"bytes"
	"net"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// output may be read while a process writes it.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(text []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(text)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// process ends with its test.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr output
	done           chan struct{}
}

func start(t *testing.T, env []string, program string, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.Command(program, args...), done: make(chan struct{})}
	p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = env, &p.stdout, &p.stderr
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		defer close(p.done)
		_ = p.cmd.Wait() // the status says how it ended
	}()
	t.Cleanup(func() {
		if p.end(syscall.SIGKILL); t.Failed() {
			log := p.stderr.String()
			t.Logf("%v:\n%s", p.cmd.Args, log[max(len(log)-2000, 0):])
		}
	})
	return p
}

func (p *process) hasEnded() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// end gives the exit status.
func (p *process) end(signal syscall.Signal) int {
	_ = p.cmd.Process.Signal(signal) // it may have ended
	<-p.done
	return p.cmd.ProcessState.ExitCode()
}

// finishes waits for an exit status, and gives the standard output.
func (p *process) finishes(status int) string {
	p.t.Helper()
	if eventually(p.t, "the end of a process", p.hasEnded); p.cmd.ProcessState.ExitCode() != status {
		p.t.Fatalf("%v: %v, want status %d", p.cmd.Args, p.cmd.ProcessState, status)
	}
	return p.stdout.String()
}

// says waits for some output.
func (p *process) says(pattern string) {
	p.t.Helper()
	wanted := regexp.MustCompile(pattern)
	eventually(p.t, "the output "+pattern, func() bool {
		hadEnded, isSaid := p.hasEnded(), wanted.MatchString(p.stdout.String()+p.stderr.String())
		if hadEnded && !isSaid {
			p.t.Fatalf("%v has ended without saying %s", p.cmd.Args, pattern)
		}
		return isSaid
	})
}

func count(text string, processes ...*process) (n int) {
	for _, p := range processes {
		n += strings.Count(p.stderr.String(), text)
	}
	return n
}

// eventually gives up just before the tests time out, which would leave their processes running.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline, isLimited := t.Deadline(); !holds(); time.Sleep(20 * time.Millisecond) {
		if isLimited && time.Until(deadline) < 10*time.Second {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func listen(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return listener
}

func freeAddress(t *testing.T) string {
	listener := listen(t)
	defer listener.Close()
	return listener.Addr().String()
}
