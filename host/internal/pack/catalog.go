package pack

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/mod/semver"
)

// Catalog is every method on this machine.
type Catalog struct {
	// Packs are the standard one, then the others by name, newest first. Methods are in their order.
	Packs   []*Pack
	Methods []Method
	// Standard is nil if it could not be loaded.
	Standard *Pack
	// Broken says why each pack that is left out could not be loaded.
	Broken []error
}

// Discover loads the pack beside the executable and those under GRIDWRIGHT_HOME.
func Discover() Catalog {
	var c Catalog
	folder, err := standardFolder()
	if err == nil {
		c.Standard, err = Load(folder)
	}
	if err != nil {
		c.Broken = append(c.Broken, err)
	} else {
		c.add(c.Standard)
	}
	for _, p := range c.loadShelf() {
		c.add(p)
	}
	return c
}

func (c *Catalog) loadShelf() (packs []*Pack) {
	shelf, err := Shelf()
	if err != nil {
		return nil // a user with no home has installed nothing
	}
	entries, err := os.ReadDir(shelf)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.Broken = append(c.Broken, err)
	}
	for _, entry := range entries {
		if entry.Type().IsRegular() || strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		if p, err := loadInstalled(filepath.Join(shelf, entry.Name())); err != nil {
			c.Broken = append(c.Broken, err)
		} else {
			packs = append(packs, p)
		}
	}
	slices.SortStableFunc(packs, func(a, b *Pack) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), semver.Compare("v"+b.Version, "v"+a.Version))
	})
	return packs
}

func (c *Catalog) add(p *Pack) {
	if i := slices.IndexFunc(c.Packs, func(other *Pack) bool { return other.ID() == p.ID() }); i >= 0 {
		c.Broken = append(c.Broken, fmt.Errorf("%s is left out, since %s holds %s too", p.Folder, c.Packs[i].Folder, p.ID()))
		return
	}
	c.Packs = append(c.Packs, p)
	for _, name := range p.MethodNames() {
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
		if _, err := os.Stat(filepath.Join(folder, ManifestName)); err == nil {
			return folder, nil
		}
	}
	return "", fmt.Errorf("the standard pack's %s is neither in %s nor above it; link to the program rather than copy it", ManifestName, bin)
}

// Home is the folder of installed packs and caches.
func Home() (string, error) {
	if home := os.Getenv("GRIDWRIGHT_HOME"); home != "" {
		return filepath.Abs(home)
	}
	data, err := dataFolder()
	return filepath.Join(data, "gridwright"), err
}

// Shelf is the folder in which each installed pack has its own.
func Shelf() (string, error) {
	home, err := Home()
	return filepath.Join(home, "packs"), err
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
