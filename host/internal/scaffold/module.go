package scaffold

import (
	"errors"
	"go/version"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/semver"

	"github.com/gridwright/gridwright"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/result"
)

const (
	sdkModule = "github.com/gridwright/gridwright"
	sdkFolder = "sdk"
)

// sdkNeeds are the modules that core is built from. A pack's go.mod is spared the rest, which serve the programs.
var sdkNeeds = []string{
	"github.com/BurntSushi/toml",
	"github.com/agnivade/levenshtein",
	"github.com/ebitengine/purego",
	"github.com/fatih/color",
	"github.com/golang/protobuf",
	"github.com/hashicorp/go-hclog",
	"github.com/hashicorp/go-plugin",
	"github.com/hashicorp/yamux",
	"github.com/mattn/go-colorable",
	"github.com/mattn/go-isatty",
	"github.com/oklog/run",
	"golang.org/x/net",
	"golang.org/x/sys",
	"golang.org/x/text",
	"gonum.org/v1/gonum",
	"google.golang.org/genproto/googleapis/rpc",
	"google.golang.org/grpc",
	"google.golang.org/protobuf",
}

// sdkModuleFile is this program's go.mod, cut down to the SDK's needs.
func sdkModuleFile() (*modfile.File, error) {
	whole, err := parseModule(gridwright.Source.ReadFile("go.mod"))
	if err != nil {
		return nil, err
	}
	sdk := &modfile.File{}
	err = errors.Join(sdk.AddModuleStmt(sdkModule), sdk.AddGoStmt(whole.Go.Version))
	for _, required := range whole.Require {
		if slices.Contains(sdkNeeds, required.Mod.Path) {
			sdk.AddNewRequire(required.Mod.Path, required.Mod.Version, required.Indirect)
		}
	}
	return sdk, err
}

// GoVersion is the oldest Go that builds a pack, such as "go1.26".
func GoVersion() (string, error) {
	sdk, err := sdkModuleFile()
	if err != nil {
		return "", err
	}
	return version.Lang("go" + sdk.Go.Version), nil
}

// moduleFiles are a pack's go.mod and go.sum with all that the SDK needs, so that it builds with no "go mod tidy".
func moduleFiles(folder string, ours *modfile.File) (files, error) {
	path := filepath.Join(folder, "go.mod")
	theirs, err := parseModule(os.ReadFile(path))
	if err != nil {
		return nil, grid.Faults{{Source: grid.Source{File: path}, Problem: "cannot be read: " + err.Error(), Remedy: "give the folder of a pack written in Go"}}
	}
	if theirs.Go == nil || version.Compare("go"+theirs.Go.Version, "go"+ours.Go.Version) < 0 {
		err = theirs.AddGoStmt(ours.Go.Version)
	}
	err = errors.Join(err, theirs.AddRequire(sdkModule, "v"+result.Version), theirs.AddReplace(sdkModule, "", "./"+sdkFolder, ""))
	for _, needed := range ours.Require {
		i := slices.IndexFunc(theirs.Require, func(r *modfile.Require) bool { return r.Mod.Path == needed.Mod.Path })
		if i < 0 {
			theirs.AddNewRequire(needed.Mod.Path, needed.Mod.Version, true)
		} else if semver.Compare(theirs.Require[i].Mod.Version, needed.Mod.Version) < 0 {
			err = errors.Join(err, theirs.AddRequire(needed.Mod.Path, needed.Mod.Version))
		}
	}
	theirs.SortBlocks()
	theirs.Cleanup()
	return files{"go.mod": modfile.Format(theirs.Syntax), "go.sum": mergedSums(folder)}, err
}

func parseModule(text []byte, err error) (*modfile.File, error) {
	if err != nil {
		return nil, err
	}
	return modfile.Parse("go.mod", text, nil)
}

func mergedSums(folder string) []byte {
	theirs, _ := os.ReadFile(filepath.Join(folder, "go.sum")) // a new pack has none
	ours, _ := gridwright.Source.ReadFile("go.sum")           // it is embedded
	lines := slices.Sorted(strings.Lines(string(slices.Concat(ours, theirs))))
	return []byte(strings.Join(slices.Compact(lines), ""))
}
