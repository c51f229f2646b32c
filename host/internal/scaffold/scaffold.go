// Package scaffold writes a new pack: the starter example under its own name, and the SDK's source.
package scaffold

import (
	"bytes"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/gridwright/gridwright"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/pack"
)

const (
	starter = "examples/starter"
	// The starter is written for this name and platform.
	starterName, starterPlatform = "mymethod", "linux-amd64"
	// dormant ends the name of a file that works only in a pack of its own.
	dormant = ".txt"

	ignored = "/bin/\n/*.tar.gz\n/*.key\n/.gridwright\n"
)

// files are contents by slash-separated path.
type files map[string][]byte

// New writes a pack in a folder that is new or empty, and gives its name, which is the folder's.
func New(folder string) (name string, err error) {
	absolute, err := filepath.Abs(folder)
	if err != nil {
		return "", err
	}
	name = filepath.Base(absolute)
	if err := pack.CheckName(name); err != nil {
		return "", grid.Faults{{Problem: err.Error()}}
	}
	if entries, err := os.ReadDir(folder); len(entries) > 0 || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", grid.Faults{{Source: grid.Source{File: folder}, Problem: "is already in use", Remedy: "name a folder that is new or empty"}}
	}
	executable := "bin/" + name
	if runtime.GOOS == "windows" {
		executable += ".exe"
	}
	rename := strings.NewReplacer("bin/"+starterName, executable, starterName, name, starterPlatform, pack.Platform)
	written := files{".gitignore": []byte(ignored), "go.mod": []byte("module example.com/" + name + "-pack\n")}
	err = walk(starter, func(file string, content []byte) {
		written[strings.TrimSuffix(strings.TrimPrefix(file, starter+"/"), dormant)] = []byte(rename.Replace(string(content)))
	})
	if err == nil {
		err = written.write(folder)
	}
	if err != nil {
		return "", err
	}
	return name, RenewSDK(folder)
}

// RenewSDK puts this program's SDK in a pack's folder, and makes the pack's module require what that does.
func RenewSDK(folder string) error {
	ours, err := sdkModuleFile()
	if err != nil {
		return err
	}
	module, err := moduleFiles(folder, ours)
	if err != nil {
		return err
	}
	if program, err := os.Executable(); err == nil {
		module[".gridwright"] = []byte(program + "\n")
	}
	sdk := files{}
	err = walk(".", func(file string, content []byte) {
		if isSDK(file) {
			sdk[file] = content
		}
	})
	if err != nil {
		return err
	}
	sdk["go.mod"] = modfile.Format(ours.Syntax)
	target, staged := filepath.Join(folder, sdkFolder), filepath.Join(folder, ".saving-"+rand.Text())
	if _, err := os.Stat(target); err == nil && !holdsSDK(target) {
		return grid.Faults{{Source: grid.Source{File: target}, Problem: "is not gridwright's SDK", Remedy: "move it out of the way"}}
	}
	defer os.RemoveAll(staged)
	if err := sdk.write(staged); err != nil {
		return err
	}
	if err := os.RemoveAll(target); err != nil {
		return err
	}
	return errors.Join(os.Rename(staged, target), module.write(folder))
}

func isSDK(file string) bool {
	return !strings.HasPrefix(file, starter) && !strings.HasPrefix(file, "internal/testcase/") &&
		!strings.HasSuffix(file, "_test.go") && !strings.Contains(file, "/testdata/")
}

func holdsSDK(folder string) bool {
	text, _ := os.ReadFile(filepath.Join(folder, "go.mod"))
	return bytes.HasPrefix(text, []byte("module "+sdkModule+"\n"))
}

func walk(root string, visit func(file string, content []byte)) error {
	return fs.WalkDir(gridwright.Source, root, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := gridwright.Source.ReadFile(file)
		visit(file, content)
		return err
	})
}

func (f files) write(folder string) error {
	for file, content := range f {
		if err := os.MkdirAll(filepath.Join(folder, path.Dir(file)), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, file), content, 0o666); err != nil {
			return err
		}
	}
	return nil
}
