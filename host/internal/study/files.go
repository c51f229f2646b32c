package study

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/background"
	"github.com/gridwright/gridwright/host/internal/relay"
	"github.com/gridwright/gridwright/host/internal/sandbox"
	"github.com/gridwright/gridwright/internal/limits"
)

// module finds one of the study's own modules.
func (h *host) module(name string) (relay.Reply, error) {
	stem := filepath.FromSlash(strings.ReplaceAll(strings.TrimPrefix(name, "./"), ".", "/"))
	if !filepath.IsLocal(stem) {
		return relay.Reply{}, grid.Faults{{Value: name, Problem: "leads outside the study's folder", Remedy: "put the module beside the study"}}
	}
	for _, path := range []string{h.box.Beside(stem + ".lua"), h.box.Beside(filepath.Join(stem, "init.lua"))} {
		if err := h.box.CheckFile(path); err != nil {
			return relay.Reply{}, err
		}
		if source, err := limits.ReadFile(path, limits.FileBytes); err == nil {
			return relay.Reply{Path: path, Text: string(source)}, nil
		} else if !errors.Is(err, fs.ErrNotExist) {
			return relay.Reply{}, grid.Faults{{Problem: err.Error()}}
		}
	}
	if path, err := h.Catalog.Module(name); err != nil {
		return relay.Reply{}, err
	} else if path != "" {
		source, err := limits.ReadFile(path, limits.FileBytes)
		return relay.Reply{Path: path, Text: string(source)}, err
	}
	return relay.Reply{}, grid.Faults{{Value: name, Problem: "is not a module", Remedy: "there is no " + h.box.Beside(stem+".lua")}}
}

// open validates a case that a script has sent, or reads the one that it names.
func (h *host) open(ctx context.Context, from relay.Case) (*grid.Case, error) {
	parse := func() (*grid.Case, error) { return grid.Parse(from.Data) }
	if from.Data == nil {
		path := h.box.Locate(from.Path)
		if err := h.box.CheckCase(path); err != nil {
			return nil, err
		}
		parse = func() (*grid.Case, error) { return formats.Load(path) }
	}
	c, err := background.Start(parse)(ctx)
	if err != nil {
		return nil, err
	}
	h.warn(c.Warnings...)
	if c.Data.Folder != "" { // a plugin is sent there
		err = h.box.CheckFile(c.Data.Folder)
	}
	return c, err
}

func (h *host) load(ctx context.Context, path string) (relay.Reply, error) {
	c, err := h.open(ctx, relay.Case{Path: path})
	if err != nil {
		return relay.Reply{}, err
	}
	return relay.Reply{Data: c.Data}, nil
}

func (h *host) verify(ctx context.Context, from relay.Case) (relay.Reply, error) {
	c, err := h.open(ctx, from)
	if err != nil {
		return relay.Reply{}, err
	}
	return relay.Reply{Names: c.Warnings}, nil
}

func (h *host) read(ctx context.Context, path string) (relay.Reply, error) {
	path = h.box.Locate(path)
	if err := h.box.CheckFile(path); err != nil {
		return relay.Reply{}, err
	}
	table, err := background.Start(func() (grid.Table, error) { return formats.ReadTable(path) })(ctx)
	return relay.Reply{Data: &grid.Data{Tables: []grid.Table{table}}}, err
}

// destination is "" where there is no --out.
func (h *host) destination(name string) (string, error) {
	path, err := h.box.Destination(name)
	if errors.Is(err, sandbox.ErrNoOut) {
		if folder, _, nested := strings.Cut(filepath.ToSlash(filepath.Clean(name)), "/"); nested { // a saved result has a dozen files or more
			name = "folder " + folder
		}
		h.warn(name + " is not saved; give --out DIR to keep it")
		return "", nil
	}
	return path, err
}

func (h *host) write(name, text string) error {
	path, err := h.destination(name)
	if path == "" {
		return err
	}
	return saveText(path, text)
}

func (h *host) save(ctx context.Context, name string, from relay.Case) error {
	c, err := h.open(ctx, from)
	if err != nil {
		return err
	}
	path, err := h.destination(name)
	if path == "" {
		return err
	}
	notes, err := formats.Write(path, c.Data)
	h.warn(notes...)
	return err
}

// plan gives nil for none.
func (h *host) plan(from *relay.Plan, c *grid.Case) (*grid.Plan, error) {
	switch {
	case from == nil:
		return nil, nil
	case from.Path == "":
		plan := grid.NewPlan(from.Builds...)
		if !c.Dated(plan).Equal(plan) {
			h.warn("what a plan builds with no year stands from the first year in which it can; to keep a result's years, give the result itself")
		}
		return new(c.Dated(plan)), c.CheckPlan(plan)
	}
	path := h.box.Locate(from.Path)
	if err := h.box.CheckFile(path); err != nil {
		return nil, err
	}
	plan, err := formats.ReadPlan(path, c)
	return &plan, err
}
