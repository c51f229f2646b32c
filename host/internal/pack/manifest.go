// Package pack finds method packs and says how to start their methods.
package pack

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/BurntSushi/toml"

	"github.com/gridwright/gridwright/core/method/client"
)

const (
	manifestName = "plugin.toml"
	anyPlatform  = "any"
	platform     = runtime.GOOS + "-" + runtime.GOARCH
)

// Pack is a folder with a plugin.toml.
type Pack struct {
	Name     string           `toml:"name"`
	Version  string           `toml:"version"`
	Protocol int              `toml:"protocol"`
	Env      []string         `toml:"env"`
	Methods  map[string]Entry `toml:"methods"`
	Folder   string           `toml:"-"`
}

// Entry is what a manifest says of one method.
type Entry struct {
	// Executables are paths within the pack, by platform.
	Executables map[string]string `toml:"executables"`
	Env         []string          `toml:"env"`
}

// Method is a method of a pack.
type Method struct {
	Name string
	Pack *Pack
}

// Load reads the manifest in a folder.
func Load(folder string) (*Pack, error) {
	path := filepath.Join(folder, manifestName)
	p := &Pack{Folder: folder}
	meta, err := toml.DecodeFile(path, p)
	if err == nil {
		err = p.validate(meta.Undecoded())
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

func (p *Pack) validate(unknown []toml.Key) error {
	switch {
	case p.Name == "" || p.Version == "" || p.Protocol == 0:
		return errors.New("name, version and protocol are all required")
	case len(unknown) > 0 && p.Protocol == client.Protocol:
		// Another protocol may have other keys; Command says what to upgrade.
		return fmt.Errorf("%s is not a known key", unknown[0])
	case len(p.Methods) == 0:
		return errors.New("there is no [methods.NAME] table")
	}
	return nil
}

// Command is how to start the method on this machine.
func (m Method) Command() (client.Command, error) {
	if err := m.Pack.checkProtocol(); err != nil {
		return client.Command{}, err
	}
	entry := m.Pack.Methods[m.Name]
	executable, ok := entry.Executables[platform]
	if !ok {
		executable, ok = entry.Executables[anyPlatform]
	}
	switch {
	case !ok:
		return client.Command{}, fmt.Errorf("pack %s has no executable of %s for %s", m.Pack.Name, m.Name, platform)
	case !filepath.IsLocal(executable):
		return client.Command{}, fmt.Errorf("pack %s: executable %q is not inside its folder", m.Pack.Name, executable)
	}
	return client.Command{Path: filepath.Join(m.Pack.Folder, executable), Env: environment(slices.Concat(m.Pack.Env, entry.Env))}, nil
}

func (p *Pack) checkProtocol() error {
	if p.Protocol == client.Protocol {
		return nil
	}
	older := "the pack"
	if p.Protocol > client.Protocol {
		older = "gridwright"
	}
	return fmt.Errorf("pack %s speaks protocol %d and gridwright speaks %d; upgrade %s", p.Name, p.Protocol, client.Protocol, older)
}

// passedVariables are what any program needs, and what finds the solver. The rest may hold secrets.
var passedVariables = []string{
	"PATH", "HOME", "TMPDIR", "TEMP", "SYSTEMROOT", "LANG", "LC_ALL", "TZ",
	"GRIDWRIGHT_HIGHS", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "DYLD_FALLBACK_LIBRARY_PATH",
	"GOMAXPROCS", "GOGC", "GOMEMLIMIT",
}

func environment(asked []string) []string {
	var env []string
	for _, name := range slices.Concat(passedVariables, asked) {
		if value, ok := os.LookupEnv(name); ok {
			env = append(env, name+"="+value)
		}
	}
	return env
}
