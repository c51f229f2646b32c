// Package script is a study's own process: the interpreter and the gridwright module.
// It touches no file. For all else it asks the host, by the messages of package relay.
package script

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
)

// session is one run of a script.
type session struct {
	vm      *luavm.VM
	line    *relay.Line
	replies chan relay.Reply
	// waiting is held while a reply is due.
	waiting sync.Mutex
	began   time.Time
	// stretchBegan is the CPU time at the host's latest reply, in nanoseconds.
	stretchBegan atomic.Int64

	// sources and modules are those loaded so far, by file and by name.
	sources map[string]string
	modules map[string]lua.LValue
	// failures are the errors raised so far that were no fault of the script or its input.
	failures []string

	knownColumns map[string][]string
	shapes       map[string]*shape
	caseMethods  *lua.LTable
}

// Serve runs the script that the host sends. It returns once the host hangs up, even if the script
// is still running, so the process must then exit.
func Serve(in io.Reader, out io.Writer) error {
	line := relay.NewLine(in, out)
	setup, err := relay.Receive[relay.Setup](line)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	s := newSession(ctx, line, setup.Limits)
	go s.enforce(ctx, setup.Limits, func(breach error) {
		stop(breach)
		// The interpreter stops between instructions and tells the line. One instruction may never end.
		time.Sleep(breachGrace)
		s.tell(relay.Request{Op: relay.End, Error: &relay.Error{Message: setup.Path + ": " + breach.Error()}})
	})
	go func() { s.tell(s.run(ctx, setup)) }()
	for {
		reply, err := relay.Receive[relay.Reply](line)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		s.replies <- reply
	}
}

func newSession(ctx context.Context, line *relay.Line, limits relay.Limits) *session {
	mostBytes := math.MaxInt
	if limits.MemoryMB > 0 {
		mostBytes = limits.MemoryMB << 20 / 2 // a string is made from others
	}
	s := &session{
		vm: luavm.New(ctx, mostBytes), line: line, replies: make(chan relay.Reply, 1), began: time.Now(),
		sources: map[string]string{}, modules: map[string]lua.LValue{},
		knownColumns: grid.KnownColumns(), shapes: map[string]*shape{},
	}
	s.vm.IsBuiltIn = isStandard
	s.caseMethods = s.functions([]function{{"copy", s.copyCase}, {"find", s.find}, {"save", s.saveCase}, {"validate", s.validate}})
	s.vm.L.SetGlobal("print", s.vm.L.NewFunction(s.printer(relay.Print, "\t")))
	s.vm.L.SetGlobal("require", s.vm.L.NewFunction(s.require))
	s.vm.L.SetField(s.vm.L.GetGlobal("os"), "clock", s.vm.L.NewFunction(func(l *lua.LState) int {
		return luavm.Push(l, lua.LNumber(cpuTime().Seconds())) // the stock one is a wall clock
	}))
	return s
}

// run gives the message that ends the study.
func (s *session) run(ctx context.Context, setup relay.Setup) relay.Request {
	end := relay.Request{Op: relay.End}
	chunk, err := s.compile(setup.Path, setup.Source)
	if err != nil {
		end.Error = &relay.Error{Message: s.explain(err.Error(), nil)}
		return end
	}
	value, err := s.vm.Run(chunk, s.setArguments(setup)...)
	if failure, ok := errors.AsType[*luavm.Failure](err); ok {
		end.Error = s.report(failure, context.Cause(ctx))
	} else if setup.JSON {
		if end.Text, err = toJSON(value); err != nil {
			end.Error = &relay.Error{Message: fmt.Sprintf("%s: what it returns %v", setup.Path, err)}
		}
	}
	return end
}

func (s *session) compile(path, source string) (*lua.LFunction, error) {
	path = filepath.ToSlash(path)
	s.sources[path] = source
	return s.vm.Compile(path, source)
}

func (s *session) setArguments(setup relay.Setup) (args []lua.LValue) {
	table := s.vm.L.NewTable()
	table.RawSetInt(0, lua.LString(setup.Path))
	for _, text := range setup.Args {
		args = append(args, lua.LString(text))
		table.Append(lua.LString(text))
	}
	s.vm.L.SetGlobal("arg", table)
	return args
}

// tell ignores a broken line: Serve is then about to return.
func (s *session) tell(request relay.Request) { _ = s.line.Send(request) }

// ask raises the host's error in the script.
func (s *session) ask(l *lua.LState, request relay.Request) relay.Reply {
	s.tell(request)
	s.waiting.Lock()
	reply := <-s.replies
	s.stretchBegan.Store(int64(cpuTime()))
	s.waiting.Unlock()
	switch e := reply.Error; {
	case e == nil:
	case e.Failure:
		s.failures = append(s.failures, e.Message)
		s.fail(l, "%s", e.Message)
	default:
		s.fail(l, "%s", strings.ReplaceAll(e.Message, "\n", "\n"+s.where(l)+": "))
	}
	return reply
}

// fail raises an error at the user's line.
func (s *session) fail(l *lua.LState, format string, args ...any) {
	l.Error(lua.LString(s.where(l)+": "+fmt.Sprintf(format, args...)), 0)
}

func (s *session) where(l *lua.LState) string { return userPlace(s.vm.Stack(l)).String() }

// userPlace is the innermost line that is not in a standard module.
func userPlace(stack []luavm.Place) (place luavm.Place) {
	for _, place = range stack {
		if !isStandard(place) {
			break
		}
	}
	return place
}
