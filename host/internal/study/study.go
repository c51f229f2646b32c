// Package study runs a Lua study: it starts the script's process, and does that script's reading, writing and solving.
package study

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"unicode"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/display"
	"github.com/gridwright/gridwright/host/internal/pack"
	"github.com/gridwright/gridwright/host/internal/relay"
	"github.com/gridwright/gridwright/host/internal/remote"
	"github.com/gridwright/gridwright/host/internal/report"
	"github.com/gridwright/gridwright/host/internal/sandbox"
	"github.com/gridwright/gridwright/host/internal/settings"
	"github.com/gridwright/gridwright/internal/limits"
)

// Config is what the command line says of a study.
type Config struct {
	Script string
	Args   []string
	Out    string
	// Set holds each --set as NAME=VALUE.
	Set         []string
	JSON, Fresh bool
	Limits      relay.Limits
	// Command is all of it as it was typed.
	Command []string

	// Interpreter is the arguments with which this program serves package script.
	Interpreter []string
	Catalog     pack.Catalog
	// Check and Flow are the options of those commands. Check.Foreign are those that all methods share.
	Check, Flow settings.Schema
	Screen      *display.Screen
	// Cluster is nil where this machine solves.
	Cluster remote.Client
}

// host is one run of a study.
type host struct {
	Config
	box    *sandbox.Box
	pool   *pool
	report *report.Study
	// printed takes the script's own output.
	printed io.Writer

	mu     sync.Mutex
	warned map[string]bool
}

// Run gives a [*relay.Error] for an error that ended the script, and the context's error if that did.
func Run(ctx context.Context, config Config) error {
	source, err := limits.ReadFile(config.Script, limits.FileBytes)
	if err != nil {
		return grid.Faults{{Problem: err.Error(), Remedy: "give the path of a Lua file"}}
	}
	h := &host{Config: config, box: sandbox.New(config.Script, config.Args, config.Out), printed: os.Stdout, warned: map[string]bool{}}
	if h.JSON {
		h.printed = os.Stderr
	}
	h.report = report.NewStudy(filepath.Base(h.Script))
	h.pool = newPool(ctx, newCache(h.Fresh, h.Out, h.warn), h.Cluster)
	defer h.finish()
	if err := errors.Join(h.makeOut(), h.checkSet(ctx)); err != nil {
		return err
	}
	child, err := startChild(ctx, h.Interpreter)
	if err != nil {
		return err
	}
	defer child.kill()
	end, err := h.serve(ctx, child.line, relay.Setup{Path: h.Script, Source: string(source), Args: h.Args, Limits: h.Limits, JSON: h.JSON})
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return child.lost(err)
	case end.Error != nil:
		return end.Error
	case h.JSON:
		_, err = fmt.Fprintln(os.Stdout, end.Text)
	}
	return errors.Join(err, h.saveReport())
}

// makeOut refuses a bad folder before the work, and not after it.
func (h *host) makeOut() error {
	if h.Out == "" {
		return nil
	}
	if err := os.MkdirAll(h.Out, 0o777); err != nil {
		return grid.Faults{{Source: grid.Source{File: "--out"}, Value: h.Out, Problem: "cannot be written: " + err.Error(), Remedy: "choose another folder"}}
	}
	return nil
}

// serve answers the script until it ends.
func (h *host) serve(ctx context.Context, line *relay.Line, setup relay.Setup) (request relay.Request, err error) {
	for err = line.Send(setup); err == nil && ctx.Err() == nil; {
		if request, err = relay.Receive[relay.Request](line); err != nil {
			break
		}
		switch request.Op {
		case relay.End:
			return request, nil
		case relay.Print:
			fmt.Fprintln(h.printed, printable(request.Text))
		case relay.Log:
			fmt.Fprintln(os.Stderr, printable(request.Text))
		case relay.Warn:
			h.Screen.Warn(request.Text)
		default:
			reply, problem := h.answer(ctx, request)
			if problem != nil {
				_, isBadInput := errors.AsType[grid.Faults](problem)
				reply = relay.Reply{Error: &relay.Error{Message: problem.Error(), Failure: !isBadInput}}
			}
			err = line.Send(reply)
		}
	}
	return request, err
}

func (h *host) answer(ctx context.Context, request relay.Request) (relay.Reply, error) {
	switch request.Op {
	case relay.Module:
		return h.module(request.Path)
	case relay.Load:
		return h.load(ctx, request.Path)
	case relay.Read:
		return h.read(ctx, request.Path)
	case relay.Report:
		return relay.Reply{}, h.addToReport(request.Text)
	case relay.Compare:
		return relay.Reply{}, h.compare(request.Path, request.Text)
	case relay.Keep:
		return relay.Reply{}, h.saveResult(request.Path, request.Text)
	case relay.Write:
		h.noteTable(request.Path, request.Text)
		return relay.Reply{}, h.write(request.Path, request.Text)
	case relay.Save:
		return relay.Reply{}, h.save(ctx, request.Path, request.Case)
	case relay.Verify:
		return h.verify(ctx, request.Case)
	case relay.Methods:
		return relay.Reply{Names: h.Catalog.Names()}, nil
	case relay.Solve:
		return h.solve(ctx, request)
	case relay.Start:
		return h.start(ctx, request)
	case relay.Wait:
		return h.wait(ctx, request.Job)
	case relay.Check, relay.Flow:
		return h.evaluate(ctx, request)
	}
	return relay.Reply{}, fmt.Errorf("the script's process sent request %d, which is unknown", request.Op)
}

// printable drops what a terminal would obey, since the script may be a stranger's.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// warn shows each warning once: a sweep would repeat it for every solve.
func (h *host) warn(warnings ...string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, warning := range warnings {
		if !h.warned[warning] {
			h.warned[warning] = true
			h.Screen.Warn(warning)
		}
	}
}

func (h *host) finish() {
	t := h.pool.close()
	if t.stopped > 0 {
		h.warn(fmt.Sprintf("solves that were still running have been stopped: %d", t.stopped))
	}
	if t.kept > 0 {
		fmt.Fprintf(os.Stderr, "%d of %d solves were kept from before; --fresh repeats them\n", t.kept, t.kept+t.solved)
	}
}
