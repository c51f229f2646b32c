package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/background"
	"github.com/gridwright/gridwright/host/internal/split"
	"github.com/gridwright/gridwright/internal/certs"
)

func (a *app) splitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "split CASE DEST",
		Short: "Write a case folder for each region, with only its own data and its ties",
		Long: "Write DEST/REGION for each region of the case. It holds the region's own rows, its ties, and of each\n" +
			"tie's far bus only the id and the region. No folder is overwritten.",
		Example: "  gridwright split cases/ieee24-regions regions",
		Args:    operands("CASE", "DEST"),
		Run:     a.action(func(ctx context.Context, args []string) error { return a.split(ctx, args[0], args[1]) }),
	}
}

func (a *app) split(ctx context.Context, from, to string) error {
	c, err := background.Start(func() (*grid.Case, error) { return formats.Load(from) })(ctx)
	if err != nil {
		return err
	}
	parts, notes, err := split.ByRegion(c)
	if err != nil {
		return err
	}
	var names []string
	for _, part := range parts {
		names = append(names, part.Region)
	}
	a.warn(append(c.Warnings, notes...))
	return writeFolders(to, names, func(i int, folder string) error {
		notes, err := formats.Target{Format: formats.Folder}.Write(folder, parts[i].Data)
		a.warn(notes)
		return err
	})
}

func (a *app) certsCommand() *cobra.Command {
	var days int
	cmd := &cobra.Command{
		Use:   "certs DEST NAME...",
		Short: "Make trial certificates for machines that talk to each other",
		Long: "Write DEST/NAME for each name, with ca.pem, cert.pem and key.pem. Give each machine its own folder alone.\n" +
			"The authority's key is not kept, so no machine can be added later. Whoever runs this sees every key:\n" +
			"beyond a trial, let each machine make its own.",
		Example: "  gridwright certs keys north south",
		Args:    cobra.MinimumNArgs(2),
		Run: a.action(func(_ context.Context, args []string) error {
			const mostDays = 3650
			if days < 1 || days > mostDays {
				return grid.Faults{{Problem: fmt.Sprintf("--days is %d", days), Remedy: fmt.Sprintf("give 1 to %d", mostDays)}}
			}
			authority, err := certs.NewTrial(time.Now().AddDate(0, 0, days))
			if err != nil {
				return err
			}
			names := args[1:]
			return writeFolders(args[0], names, func(i int, folder string) error { return authority.Issue(names[i], folder) })
		}),
	}
	cmd.Flags().IntVar(&days, "days", 90, "let the certificates hold for `N` days")
	return cmd
}

// writeFolders makes a new folder for each name, or none if some name will not do.
func writeFolders(parent string, names []string, write func(i int, folder string) error) error {
	var faults grid.Faults
	if parent == "" {
		faults = append(faults, grid.Fault{Problem: "DEST is blank", Remedy: "name a folder"})
	}
	seen := map[string]bool{}
	for _, name := range names {
		folder := filepath.Join(parent, name)
		_, missing := os.Lstat(folder)
		switch {
		case !filepath.IsLocal(name) || name == "." || strings.ContainsAny(name, `/\:=`) || strings.ContainsFunc(name, unicode.IsControl):
			faults = append(faults, grid.Fault{Value: name, Problem: "cannot name a folder and a machine", Remedy: `use a name without / \ : and =`})
		case seen[strings.ToLower(name)]:
			faults = append(faults, grid.Fault{Value: name, Problem: "would share its folder with another name", Remedy: "rename one"})
		case missing == nil:
			faults = append(faults, grid.Fault{Source: grid.Source{File: folder}, Problem: "exists already", Remedy: "remove it, or choose another destination"})
		}
		seen[strings.ToLower(name)] = true
	}
	if len(faults) > 0 {
		return faults
	}
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return grid.Faults{{Problem: err.Error(), Remedy: "choose another destination"}}
	}
	for i, name := range names {
		folder := filepath.Join(parent, name)
		if err := write(i, folder); err != nil {
			return err
		}
		fmt.Println("Wrote " + folder)
	}
	return nil
}
