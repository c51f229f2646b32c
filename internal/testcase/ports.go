package testcase

import (
	"net"
	"testing"
	"time"
)

// Port is a loopback port that a test holds, and on which nothing answers, until a process of the test needs it.
type Port struct {
	Address string
	held    net.Listener
}

// NewPort opens a free one.
func NewPort(t testing.TB) *Port {
	t.Helper()
	p := &Port{Address: "127.0.0.1:0"}
	p.Hold(t)
	t.Cleanup(p.Release)
	p.Address = p.held.Addr().String()
	return p
}

// Hold takes the port back, once the process has let go of it.
func (p *Port) Hold(t testing.TB) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(5 * time.Millisecond) {
		listener, err := net.Listen("tcp", p.Address)
		if err == nil {
			p.held = listener
			return
		}
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

// Release frees the port. Doing so twice does no harm.
func (p *Port) Release() { p.held.Close() }
