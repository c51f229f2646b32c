package pack

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/suggest"
)

// Names lists the methods' names, each once.
func (c Catalog) Names() (names []string) {
	for _, m := range c.Methods {
		if !slices.Contains(names, m.Name) {
			names = append(names, m.Name)
		}
	}
	return names
}

// Find looks up [PACK/]METHOD[@VERSION]. With no version it takes the newest that has the method.
func (c Catalog) Find(name string) (Method, error) {
	unversioned, version, hasVersion := strings.Cut(name, "@")
	var found []Method
	var others []string
	for _, m := range c.Methods {
		switch {
		case unversioned != m.Name && unversioned != m.fullName():
		case hasVersion && version != m.Pack.Version:
			others = append(others, m.fullName()+"@"+m.Pack.Version)
		case !slices.ContainsFunc(found, func(newer Method) bool { return newer.Pack.Name == m.Pack.Name }):
			found = append(found, m)
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		var fullNames []string
		for _, m := range found {
			fullNames = append(fullNames, m.fullName())
		}
		return Method{}, grid.Faults{{Value: name, Problem: "is a method of several packs", Remedy: "write " + strings.Join(fullNames, " or ")}}
	case len(others) > 0:
		return Method{}, grid.Faults{{Value: name, Problem: "is not installed", Remedy: "choose from " + strings.Join(others, ", ")}}
	case len(c.Methods) == 0:
		return Method{}, errors.New("no pack of methods could be loaded")
	}
	remedy := "choose from " + strings.Join(c.Names(), ", ")
	if near, isClose := suggest.Nearest(unversioned, c.Names()); isClose {
		remedy = "did you mean " + near + "?"
	}
	return Method{}, grid.Faults{{Value: name, Problem: "is not a method", Remedy: remedy}}
}

func (m Method) fullName() string { return m.Pack.Name + "/" + m.Name }

// Module gives the file of the Lua module PACK.NAME or PACK@VERSION/NAME, or "" if no pack has it.
// A pack's own name stands for its init.lua.
func (c Catalog) Module(name string) (string, error) {
	for _, p := range c.Packs {
		for _, prefix := range []string{p.ID() + "/", p.Name + "."} {
			inner, ok := strings.CutPrefix(name, prefix)
			if name+"/" == prefix || name+"." == prefix {
				inner, ok = "init", true
			}
			stem := filepath.FromSlash(strings.ReplaceAll(inner, ".", "/"))
			if !ok || !filepath.IsLocal(stem) {
				continue
			}
			path := filepath.Join(p.Folder, LuaFolder, stem+".lua")
			if _, err := os.Stat(path); err == nil {
				_, err = p.Verify()
				return path, err
			}
		}
	}
	return "", nil
}
