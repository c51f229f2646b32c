package bundle

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/host/internal/pack"
)

// contents gives the checksums of the files that belong to the pack, and their listing. A pack that came
// with one is exactly what that lists. With onlyHere, other platforms' executables need not have been built.
func (b *Bundle) contents(onlyHere bool) (pack.Sums, []byte, error) {
	executables, err := b.executables(onlyHere)
	if err != nil {
		return nil, nil, err
	}
	if b.listing != nil {
		sums, err := pack.ParseSums(b.listing)
		if i := slices.IndexFunc(executables, func(name string) bool { return sums[name] == "" }); i >= 0 {
			err = fmt.Errorf("%s does not list the executable %s", pack.SumsName, executables[i])
		}
		return sums, b.listing, err
	}
	names, err := b.otherFiles()
	if err != nil {
		return nil, nil, err
	}
	sums, err := pack.SumFiles(b.root.FS(), append(names, executables...))
	return sums, sums.Text(), err
}

func (b *Bundle) executables(onlyHere bool) (names []string, err error) {
	for _, name := range b.MethodNames() {
		here, err := pack.Method{Name: name, Pack: b.Pack}.Executable()
		if err != nil && onlyHere {
			return nil, err
		}
		for _, executable := range b.Methods[name].Executables {
			switch _, err := b.root.Stat(executable); {
			case err == nil:
				names = append(names, path.Clean(executable))
			case !errors.Is(err, fs.ErrNotExist):
				return nil, fmt.Errorf("executable %s cannot be used: %w", executable, err)
			case !onlyHere || executable == here:
				return nil, fmt.Errorf("executable %s is missing; build the pack first, with make", executable)
			}
		}
	}
	return names, nil
}

// CheckBuilt reports a method that has no executable for this machine.
func (b *Bundle) CheckBuilt() error {
	if _, err := b.executables(true); err != nil {
		return b.fault(err)
	}
	return nil
}

func (b *Bundle) otherFiles() (names []string, err error) {
	roots := slices.Concat([]string{pack.ManifestName}, b.Files)
	for _, entry := range b.Methods {
		roots = append(roots, entry.Cases...)
	}
	for _, usual := range []string{pack.LuaFolder, pack.CasesFolder, "README*", "LICEN[CS]E*", "NOTICE*"} {
		found, _ := fs.Glob(b.root.FS(), usual) // the patterns are well formed
		roots = append(roots, found...)
	}
	for _, root := range roots {
		err := fs.WalkDir(b.root.FS(), path.Clean(root), func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case strings.HasPrefix(entry.Name(), ".") && name != path.Clean(root):
				return skip(entry)
			case entry.IsDir():
				return nil
			}
			if info, err := b.root.Stat(name); err != nil || !info.Mode().IsRegular() || strings.ContainsAny(name, "\r\n") {
				return fmt.Errorf("%q is not a plain file within the pack", name)
			}
			names = append(names, name)
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("%s cannot be packed: %w", root, err)
		}
	}
	return names, nil
}

func skip(entry fs.DirEntry) error {
	if entry.IsDir() {
		return fs.SkipDir
	}
	return nil
}

// mode keeps only whether a file may be run. An archive made on Windows does not say, so the manifest does.
func (b *Bundle) mode(name string, info fs.FileInfo) fs.FileMode {
	for _, entry := range b.Methods {
		for _, executable := range entry.Executables {
			if path.Clean(executable) == name {
				return 0o755
			}
		}
	}
	return plainMode(info.Mode())
}

func plainMode(mode fs.FileMode) fs.FileMode {
	if mode&0o100 != 0 {
		return 0o755
	}
	return 0o644
}
