package pack

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/suggest"
)

// Catalog is every method on this machine.
type Catalog struct {
	// Methods are those of the standard pack, then those of the installed packs.
	Methods []Method
	// Broken says why each pack that is left out could not be loaded.
	Broken []error
}

// Discover loads the pack beside the executable and those under GRIDWRIGHT_HOME.
func Discover() Catalog {
	var c Catalog
	if folder, err := standardFolder(); err != nil {
		c.Broken = append(c.Broken, err)
	} else {
		c.add(folder)
	}
	home, err := Home()
	if err != nil {
		return c // a user with no home has installed nothing
	}
	installed := filepath.Join(home, "packs")
	entries, err := os.ReadDir(installed)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.Broken = append(c.Broken, err)
	}
	for _, entry := range entries {
		if !entry.Type().IsRegular() && !strings.HasPrefix(entry.Name(), ".") {
			c.add(filepath.Join(installed, entry.Name()))
		}
	}
	return c
}

func (c *Catalog) add(folder string) {
	p, err := Load(folder)
	if err != nil {
		c.Broken = append(c.Broken, err)
		return
	}
	for _, name := range slices.Sorted(maps.Keys(p.Methods)) {
		c.Methods = append(c.Methods, Method{Name: name, Pack: p})
	}
}

func standardFolder() (string, error) {
	executable, err := os.Executable()
	if err == nil {
		executable, err = filepath.EvalSymlinks(executable)
	}
	if err != nil {
		return "", fmt.Errorf("find the standard pack: %w", err)
	}
	bin := filepath.Dir(executable)
	for _, folder := range []string{bin, filepath.Dir(bin)} {
		if _, err := os.Stat(filepath.Join(folder, manifestName)); err == nil {
			return folder, nil
		}
	}
	return "", fmt.Errorf("the standard pack's %s is neither in %s nor above it; link to the program rather than copy it", manifestName, bin)
}

// Home is the folder of installed packs and caches.
func Home() (string, error) {
	if home := os.Getenv("GRIDWRIGHT_HOME"); home != "" {
		return filepath.Abs(home)
	}
	data, err := dataFolder()
	return filepath.Join(data, "gridwright"), err
}

func dataFolder() (string, error) {
	if data := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(data) {
		return data, nil
	}
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return os.UserConfigDir()
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share"), err
}

// Names lists the methods' names.
func (c Catalog) Names() []string {
	names := make([]string, len(c.Methods))
	for i, m := range c.Methods {
		names[i] = m.Name
	}
	return names
}

// Find looks up METHOD or PACK/METHOD.
func (c Catalog) Find(name string) (Method, error) {
	var found []Method
	var fullNames []string
	for _, m := range c.Methods {
		if full := m.Pack.Name + "/" + m.Name; name == m.Name || name == full {
			found, fullNames = append(found, m), append(fullNames, full)
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return Method{}, grid.Faults{{Value: name, Problem: "is a method of several packs", Remedy: "write " + strings.Join(fullNames, " or ")}}
	case len(c.Methods) == 0:
		return Method{}, errors.New("no pack of methods could be loaded")
	}
	remedy := "choose from " + strings.Join(c.Names(), ", ")
	if near, isClose := suggest.Nearest(name, c.Names()); isClose {
		remedy = "did you mean " + near + "?"
	}
	return Method{}, grid.Faults{{Value: name, Problem: "is not a method", Remedy: remedy}}
}
