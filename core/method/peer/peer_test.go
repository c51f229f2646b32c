package peer

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/certs"
	"github.com/gridwright/gridwright/internal/testcase"
)

// trio gives the options of machines a, b and c, on loopback ports.
func trio(t *testing.T) map[string]Options {
	t.Parallel()
	authority, err := certs.NewTrial(time.Now().Add(time.Hour))
	if err != nil {
		t.Fatal(err)
	}
	folder, options := t.TempDir(), map[string]Options{}
	peers := make([]option.Address, 3)
	for i, name := range []string{"a", "b", "c"} {
		own, port := filepath.Join(folder, name), testcase.NewPort(t)
		address := port.Address
		defer port.Release()
		if err := authority.Issue(name, own); err != nil {
			t.Fatal(err)
		}
		peers[i] = option.Address(name + "=" + address)
		options[name] = Options{Listen: option.Address(address), Peers: peers, Certificates: option.Path(own), MessageLog: option.Path(own + ".log"), WaitS: 30}
	}
	return options
}

func join(t *testing.T, name string, o Options) *Group {
	t.Helper()
	g, err := Join(name, o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { leave(g, false) })
	return g
}

// leave waits for nobody.
func leave(g *Group, finished bool) {
	ended, end := context.WithCancel(context.Background())
	end()
	cause := ended.Err()
	if finished {
		cause = nil
	}
	_ = g.Close(ended, cause) // a second closing fails, and does no harm
}

func pass(t *testing.T, from, to *Group, message string) {
	t.Helper()
	if err := from.Send(to.name, []byte(message)); err != nil {
		t.Fatal(err)
	}
	if got, err := to.Receive(t.Context(), from.name); err != nil || string(got) != message {
		t.Fatalf("got %s and %v, want %s", got, err, message)
	}
}

func assertFault(t *testing.T, err error, want string) {
	t.Helper()
	if _, isFault := errors.AsType[grid.Faults](err); !isFault || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a fault with %q", err, want)
	}
}

func TestALogResumesWithoutTheOthers(t *testing.T) {
	o := trio(t)
	a, b := join(t, "a", o["a"]), join(t, "b", o["b"])
	pass(t, a, b, `"<first>"`)
	pass(t, b, a, `2`)
	leave(a, false)
	leave(b, false)
	log, _ := os.ReadFile(string(o["b"].MessageLog))
	if err := os.WriteFile(string(o["b"].MessageLog), append(log, `{"time":"20`...), 0o600); err != nil {
		t.Fatal(err)
	}

	b = join(t, "b", o["b"])
	if got, err := b.Receive(t.Context(), "a"); err != nil || string(got) != `"<first>"` {
		t.Errorf("got %s and %v from the log", got, err)
	}
	assertFault(t, b.Send("a", []byte(`3`)), "have changed since the unfinished run")
	leave(b, true)
	if err := join(t, "b", o["b"]).Send("a", []byte(`3`)); err != nil {
		t.Errorf("a finished run must not bind the next: %v", err)
	}
}

func TestARestartWithOtherMessagesIsFoundOut(t *testing.T) {
	o := trio(t)
	forgetful := o["a"]
	forgetful.MessageLog = ""
	a, b := join(t, "a", forgetful), join(t, "b", o["b"])
	pass(t, a, b, `1`)
	leave(a, false)
	a = join(t, "a", forgetful)
	if err := errors.Join(a.Send("b", []byte(`7`)), a.Send("b", []byte(`2`))); err != nil {
		t.Fatal(err)
	}
	_, err := b.Receive(t.Context(), "a")
	assertFault(t, err, "has started again with other data")
}

// Each has left a last message that nobody asks for. Their patience would outlast the test.
func TestMachinesThatAllFailDoNotWaitForEachOther(t *testing.T) {
	var groups []*Group
	for name, o := range trio(t) {
		o.WaitS = 1e6
		groups = append(groups, join(t, name, o))
	}
	for _, from := range groups {
		for _, to := range groups {
			if from != to {
				pass(t, from, to, `1`)
				if err := from.Send(to.name, []byte(`"quit"`)); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	closed := make(chan error)
	for _, g := range groups {
		go func() { closed <- g.Close(t.Context(), errors.New("they disagree")) }()
	}
	if err := errors.Join(<-closed, <-closed, <-closed); err != nil {
		t.Error(err)
	}
}

func TestCertificatesDecideWhoTalks(t *testing.T) {
	o := trio(t)
	narrow, misled := o["a"], o["b"]
	narrow.Peers = narrow.Peers[:2]
	misled.Peers, misled.WaitS = []option.Address{"c=" + narrow.Listen}, 1
	join(t, "a", narrow)
	_, err := join(t, "c", o["c"]).Receive(t.Context(), "a")
	assertFault(t, err, "does not count c among its peers")
	_, err = join(t, "b", misled).Receive(t.Context(), "c")
	assertFault(t, err, `its certificate is that of "a"`)
}

func TestAServerRefusesAnotherAuthority(t *testing.T) {
	o := trio(t)
	other, err := certs.NewTrial(time.Now().Add(time.Hour))
	if err != nil {
		t.Fatal(err)
	}
	stranger, folder := o["b"], filepath.Join(t.TempDir(), "b")
	trusted, _ := os.ReadFile(filepath.Join(string(stranger.Certificates), certs.AuthorityFile))
	if err := errors.Join(other.Issue("b", folder), os.WriteFile(filepath.Join(folder, certs.AuthorityFile), trusted, 0o600)); err != nil {
		t.Fatal(err)
	}
	stranger.Certificates = option.Path(folder)
	if err := join(t, "a", o["a"]).Send("b", []byte(`1`)); err != nil {
		t.Fatal(err)
	}
	_, err = join(t, "b", stranger).Receive(t.Context(), "a")
	assertFault(t, err, "refuses this machine's certificate")
}

func TestBadOptions(t *testing.T) {
	good := trio(t)["a"]
	for want, spoil := range map[string]func(*Options){
		`option listen is ":7400"`: func(o *Options) { o.Listen = ":7400" },
		`option listen is ""`:      func(o *Options) { o.Listen = "" },
		`peers has "b=nowhere"`:    func(o *Options) { o.Peers = []option.Address{"b=nowhere"} },
		"names b twice":            func(o *Options) { o.Peers = []option.Address{"b", "b"} },
		"ca.pem: cannot be read":   func(o *Options) { o.Certificates = option.Path(t.TempDir()) },
		"is not a log of messages": func(o *Options) { o.MessageLog = option.Path(filepath.Join(string(o.Certificates), certs.KeyFile)) },
	} {
		o := good
		spoil(&o)
		_, err := Join("a", o)
		assertFault(t, err, want)
	}
}
