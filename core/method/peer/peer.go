// Package peer carries messages between the machines of a method that runs in several places at
// once, over gRPC with mutual TLS. Each pair has two ordered streams, and nobody else can read them.
//
// A machine keeps all that it has sent, and the others fetch it. So one that starts late misses
// nothing, and one that is restarted catches up by running again from the beginning. For that the
// method must be repeatable: the same data and the same messages in give the same messages out.
// A machine that then says something else is found out.
package peer

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/x509"
	"fmt"
	"maps"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"google.golang.org/grpc"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/certs"
)

// Options say where the machines are. A method embeds them in its own options.
type Options struct {
	Listen       option.Address   `option:"listen" doc:"The HOST:PORT on which this machine answers the others. It listens nowhere else."`
	Peers        []option.Address `option:"peers" doc:"The other machines, each as NAME=HOST:PORT. One that is never called needs only its NAME."`
	Certificates option.Path      `option:"certificates" doc:"The folder with this machine's cert.pem and key.pem, and the ca.pem that it trusts."`
	MessageLog   option.Path      `option:"message_log" doc:"A file that gets every message, sent or received. An unfinished run resumes from it."`
	WaitS        float64          `option:"wait_s" default:"300" min:"0.1" max:"1e7" doc:"Give up on a machine that has not answered for this many seconds. One that is busy still answers."`
}

// Group is one machine's link to the others. One goroutine may use it at a time.
type Group struct {
	name     string
	identity *certs.Identity
	patience time.Duration
	others   map[string]*contact
	server   *grpc.Server
	listener net.Listener
	log      *journal
}

// Join starts to listen as the named machine. It calls nobody yet. Bad options are a [grid.Faults].
func Join(name string, o Options) (*Group, error) {
	g := &Group{name: name, patience: time.Duration(o.WaitS * float64(time.Second)), others: map[string]*contact{}}
	err := g.readOptions(o)
	if err != nil {
		return nil, err
	}
	if g.identity, err = certs.Load(string(o.Certificates)); err != nil {
		return nil, err
	}
	if g.identity.Name != name {
		return nil, fault(fmt.Sprintf("the certificate in %s is that of %q, not of %q", o.Certificates, g.identity.Name, name), "give this machine's own folder")
	}
	if g.listener, err = net.Listen("tcp", string(o.Listen)); err != nil {
		return nil, fault("option listen: "+err.Error(), "choose a free port, at an address of this machine")
	}
	if g.log, err = openJournal(string(o.MessageLog), name, g.others); err != nil {
		g.listener.Close()
		return nil, err
	}
	g.serve()
	return g, nil
}

func fault(problem, remedy string) error { return grid.Faults{{Problem: problem, Remedy: remedy}} }

func (g *Group) readOptions(o Options) error {
	var faults grid.Faults
	add := func(problem, remedy string) { faults = append(faults, grid.Fault{Problem: problem, Remedy: remedy}) }
	if !isAddress(string(o.Listen)) {
		add(fmt.Sprintf("option listen is %q", o.Listen), "give HOST:PORT, such as 192.0.2.7:7400")
	}
	if o.Certificates == "" {
		add("option certificates is missing", `give this machine's folder from "gridwright certs"`)
	}
	if len(o.Peers) == 0 {
		add("option peers is missing", `list the others, as in ["south=192.0.2.8:7400"]`)
	}
	for _, entry := range o.Peers {
		switch name, address, hasAddress := strings.Cut(string(entry), "="); {
		case name == "" || hasAddress && !isAddress(address) || !hasAddress && isAddress(name):
			add(fmt.Sprintf("option peers has %q", entry), "write NAME=HOST:PORT")
		case g.others[name] != nil:
			add(fmt.Sprintf("option peers names %s twice", name), "remove one")
		case name != g.name: // so that all machines can be given the same list
			g.others[name] = newContact(name, address)
		}
	}
	return faults.Err()
}

// isAddress wants the host spelled out: a bare port would mean every interface.
func isAddress(text string) bool {
	host, port, err := net.SplitHostPort(text)
	number, _ := strconv.ParseUint(port, 10, 16)
	return err == nil && host != "" && number > 0 && strconv.FormatUint(number, 10) == port && !strings.ContainsAny(host, "/ ")
}

// Names lists all machines, this one included, sorted.
func (g *Group) Names() []string {
	return slices.Sorted(slices.Values(append(slices.Collect(maps.Keys(g.others)), g.name)))
}

// Secret is known only to the holder of this machine's key, and is the same for the same label after a restart.
func (g *Group) Secret(label []byte) [32]byte {
	key, _ := x509.MarshalPKCS8PrivateKey(g.identity.Certificate.PrivateKey) // it was read from such a form
	mac := hmac.New(sha256.New, key)
	mac.Write(label)
	return [32]byte(mac.Sum(nil))
}

// Send leaves a message, which must be compact JSON, for another machine to fetch.
func (g *Group) Send(to string, message []byte) error {
	c, err := g.contact(to)
	if err != nil {
		return err
	}
	if number := c.outbox.len(); number >= len(c.loggedOut) {
		err = g.log.write(entry{From: g.name, To: to, Message: message})
	} else if !slices.Equal(c.loggedOut[number], message) {
		err = fault("the data or options have changed since the unfinished run in "+g.log.path, "start all machines again; that run is now closed")
	}
	if err == nil {
		c.outbox.add(message)
	}
	return err
}

// Receive waits for the next message from another machine. One that cannot be reached or trusted is a [grid.Faults].
func (g *Group) Receive(ctx context.Context, from string) (message []byte, err error) {
	c, err := g.contact(from)
	switch {
	case err != nil:
		return nil, err
	case c.received < len(c.loggedIn):
		message = c.loggedIn[c.received]
	default:
		if message, err = g.fetch(ctx, c); err == nil {
			err = g.log.write(entry{From: from, To: g.name, Message: message})
		}
		if err != nil {
			c.lost = true
			return nil, err
		}
	}
	c.received, c.digest = c.received+1, chain(c.digest, message)
	return message, nil
}

func (g *Group) contact(name string) (*contact, error) {
	if c := g.others[name]; c != nil {
		return c, nil
	}
	return nil, fault("option peers does not list "+name, "add it, as "+name+"=HOST:PORT")
}
