package cli

import (
	"context"
	"encoding/json"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/display"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/pack"
	"github.com/gridwright/gridwright/host/internal/result"
)

func (a *app) methodsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "methods [METHOD]",
		Short: "List the methods, or one method's options",
		Args:  cobra.MaximumNArgs(1),
		Run: a.action(func(ctx context.Context, args []string) error {
			if len(args) == 0 {
				return a.listMethods(ctx)
			}
			return a.describeMethod(ctx, args[0])
		}),
	}
	cmd.Flags().BoolVar(&a.json, "json", false, "print JSON")
	return cmd
}

// listMethods lists those that answer, so that one broken pack does not hide the others.
func (a *app) listMethods(ctx context.Context) error {
	var listings []display.Listing
	encoded := []methodJSON{}
	for _, m := range a.discover().Methods {
		listing, err := describe(ctx, m)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			a.stderr.Warn(err.Error())
		default:
			listings, encoded = append(listings, listing), append(encoded, encodeMethod(listing))
		}
	}
	switch {
	case len(listings) == 0:
		return errors.New("no method could be started")
	case a.json:
		return printJSON(encoded)
	}
	a.stdout.Methods(listings)
	return nil
}

func (a *app) describeMethod(ctx context.Context, name string) error {
	m, err := a.discover().Find(name)
	if err != nil {
		return err
	}
	listing, err := describe(ctx, m)
	switch {
	case err != nil:
		return err
	case a.json:
		return printJSON(encodeMethod(listing))
	}
	a.stdout.Method(listing)
	return nil
}

func describe(ctx context.Context, m pack.Method) (display.Listing, error) {
	executor := &job.Local{}
	defer executor.Close()
	description, err := executor.Describe(ctx, m)
	return display.Listing{Pack: m.Pack, Description: description}, err
}

type methodJSON struct {
	Name        string       `json:"name"`
	Version     string       `json:"version"`
	Pack        string       `json:"pack"`
	PackVersion string       `json:"pack_version"`
	Summary     string       `json:"summary"`
	Features    []string     `json:"features"`
	Options     []optionJSON `json:"options"`
}

type optionJSON struct {
	Name    string      `json:"name"`
	Kind    option.Kind `json:"kind"`
	List    bool        `json:"list"`
	Default any         `json:"default"`
	Min     any         `json:"min,omitempty"`
	Max     any         `json:"max,omitempty"`
	Choices []string    `json:"choices,omitempty"`
	Doc     string      `json:"doc"`
}

func encodeMethod(l display.Listing) methodJSON {
	encoded := methodJSON{
		Name: l.Name, Version: l.Version, Pack: l.Pack.Name, PackVersion: l.Pack.Version, Summary: l.Summary,
		Features: append([]string{}, l.Features...), Options: []optionJSON{},
	}
	limit := func(number *float64) any {
		if number == nil {
			return nil
		}
		return result.JSONValue(*number)
	}
	for _, s := range l.Options {
		encoded.Options = append(encoded.Options, optionJSON{
			Name: s.Name, Kind: s.Kind, List: s.List, Default: result.JSONValue(s.Default),
			Min: limit(s.Min), Max: limit(s.Max), Choices: s.Choices, Doc: s.Doc,
		})
	}
	return encoded
}

func printJSON(value any) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
