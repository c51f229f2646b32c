package cli

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/pack"
)

// addCompletions teaches the shell methods, packs and options. Any other argument is a path, which it knows.
func addCompletions(cmd *cobra.Command) {
	switch cmd.Name() {
	case "solve", "methods":
		cmd.ValidArgsFunction = firstOf(methodNames)
	case "remove":
		cmd.ValidArgsFunction = firstOf(packNames)
	}
	if cmd.Flags().Lookup("set") != nil {
		_ = cmd.RegisterFlagCompletionFunc("set", completeOption) // it fails only for an unknown flag
	}
	for _, child := range cmd.Commands() {
		addCompletions(child)
	}
}

func firstOf(names func(pack.Catalog) []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveDefault
		}
		return starting(typed, names(pack.Discover())), cobra.ShellCompDirectiveNoFileComp
	}
}

func starting(typed string, words []string) []string {
	return slices.DeleteFunc(words, func(word string) bool { return !strings.HasPrefix(word, typed) })
}

// methodNames has the pack's name before each that two packs share.
func methodNames(catalog pack.Catalog) (names []string) {
	for _, m := range catalog.Methods {
		if _, err := catalog.Find(m.Name); err != nil {
			names = append(names, m.Pack.Name+"/"+m.Name)
		} else {
			names = append(names, m.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func packNames(catalog pack.Catalog) (names []string) {
	for _, p := range catalog.Packs {
		if p.IsInstalled() {
			names = append(names, p.ID())
		}
	}
	return names
}

// completeOption offers NAME=, and after that the option's choices.
func completeOption(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var words []string
	hasName, directive := strings.Contains(typed, "="), cobra.ShellCompDirectiveNoFileComp
	if !hasName {
		directive |= cobra.ShellCompDirectiveNoSpace
	}
	for _, spec := range optionsOf(cmd.Context(), cmd.Name(), args) {
		values := spec.Choices
		switch {
		case !hasName:
			values = []string{""}
		case spec.Kind == option.KindBoolean:
			values = []string{"true", "false"}
		}
		for _, value := range values {
			words = append(words, spec.Name+"="+value)
		}
	}
	return starting(typed, words), directive
}

func optionsOf(ctx context.Context, command string, args []string) []option.Spec {
	switch {
	case command == "check":
		return checkSchema().Specs
	case command == "flow":
		return flowSchema().Specs
	case command == "run":
		return slices.Concat(job.Specs[grid.Rules](), job.Specs[method.Controls]())
	case command != "solve" || len(args) == 0:
		return nil
	}
	m, err := pack.Discover().Find(args[0])
	if err != nil {
		return nil
	}
	listing, _ := describe(ctx, m) // a method that does not start has no options to offer
	return listing.Options
}
