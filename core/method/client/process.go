// Package client starts a method's process and calls it. It is the host's side of the protocol.
package client

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/gridwright/gridwright/core/internal/wire"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

// Protocol is the version of the protocol that this package speaks.
const Protocol = wire.Version

const (
	startTimeout = 30 * time.Second
	// reapTimeout bounds the wait for a killed process, whose children may hold its pipes open.
	reapTimeout = 200 * time.Millisecond
	// maxSocketFolderBytes leaves room for a file's name within the 104 bytes of a socket's address.
	maxSocketFolderBytes = 60
)

// Command is how to start a plugin.
type Command struct {
	Path string
	// Env is the plugin's whole environment, as NAME=value.
	Env []string
}

// Description is what a method says about itself and its options.
type Description struct {
	method.Info
	Options []option.Spec
}

// Process is a running plugin. It ends with [Process.Kill], or with this process.
type Process struct {
	methods []Description
	plugin  *plugin.Client
	service wire.MethodsClient
	log     *logTail
	kill    context.CancelFunc
}

// Launch starts a plugin and asks for its methods. The context bounds only that.
func Launch(ctx context.Context, command Command) (*Process, error) {
	sockets, err := socketFolder()
	if err != nil {
		return nil, err
	}
	// A connection outlives its socket's file, so nothing is left to clear up after a crash.
	defer os.RemoveAll(sockets)

	life, kill := context.WithCancel(context.Background())
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	defer context.AfterFunc(ctx, kill)()

	cmd := exec.CommandContext(life, command.Path)
	cmd.Env = append(slices.Clone(command.Env), plugin.EnvUnixSocketDir+"="+sockets)
	p := &Process{log: &logTail{}, kill: kill}
	p.plugin = plugin.NewClient(p.config(cmd))
	if err := p.start(life, cmd); err != nil {
		return nil, p.failure(fmt.Errorf("start %s: %w", command.Path, err))
	}
	if err := p.describe(ctx); err != nil {
		return nil, p.failure(fmt.Errorf("ask %s for its methods: %w", command.Path, err))
	}
	return p, nil
}

func socketFolder() (string, error) {
	if temp := os.TempDir(); len(temp) <= maxSocketFolderBytes || runtime.GOOS == "windows" {
		if folder, err := os.MkdirTemp(temp, "gw"); err == nil {
			return folder, nil
		}
	}
	return os.MkdirTemp("/tmp", "gw")
}

func (p *Process) config(cmd *exec.Cmd) *plugin.ClientConfig {
	return &plugin.ClientConfig{
		HandshakeConfig:  wire.Handshake(),
		Plugins:          wire.Plugins(nil),
		Cmd:              cmd,
		SkipHostEnv:      true,
		AllowedProtocols: []plugin.Protocol{plugin.ProtocolGRPC},
		StartTimeout:     startTimeout,
		Logger:           hclog.NewNullLogger(),
		Stderr:           p.log,
		SyncStdout:       p.log,
		SyncStderr:       p.log,
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithInitialWindowSize(wire.WindowBytes), grpc.WithInitialConnWindowSize(wire.WindowBytes),
		},
	}
}

// start starts the process, tied to this one, and waits for its handshake.
func (p *Process) start(life context.Context, cmd *exec.Cmd) error {
	theirs, ours, err := os.Pipe()
	if err != nil {
		return err
	}
	defer theirs.Close()
	context.AfterFunc(life, func() { _ = ours.Close() })
	if runtime.GOOS != "windows" {
		cmd.ExtraFiles = []*os.File{theirs}
		cmd.Env = append(cmd.Env, wire.LifelineVariable+"=3")
	}
	dieWithThread(cmd)

	started := make(chan error, 1)
	go func() {
		// The starting thread is held, so that nothing else can end it early.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		_, err := p.plugin.Start()
		started <- err
		<-life.Done()
	}()
	select {
	case err := <-started:
		return err
	case <-life.Done():
		return errors.New("gave up waiting for its handshake")
	}
}

func (p *Process) describe(ctx context.Context) error {
	connection, err := p.plugin.Client()
	if err != nil {
		return err
	}
	service, err := connection.Dispense(wire.PluginName)
	if err != nil {
		return err
	}
	p.service = service.(wire.MethodsClient)
	response, err := p.service.Describe(ctx, &wire.DescribeRequest{})
	p.methods = wire.Each(response.GetMethods(), decodeDescription)
	return err
}

// Methods lists the methods that the process serves.
func (p *Process) Methods() []Description { return p.methods }

// Kill ends the process at once, without asking it. It may be called more than once, from any goroutine.
func (p *Process) Kill() {
	p.kill()
	reaped := make(chan struct{})
	go func() {
		p.plugin.Kill()
		close(reaped)
	}()
	select {
	case <-reaped:
	case <-time.After(reapTimeout):
	}
}

// failure kills the process, which drains its log, and adds the log's tail to err.
func (p *Process) failure(err error) error {
	p.Kill()
	if tail := p.log.String(); tail != "" {
		return fmt.Errorf("%w\nThe end of its log:\n%s", err, tail)
	}
	return err
}
