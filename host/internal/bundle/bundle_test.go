package bundle

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"crypto/ed25519"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/pack"
)

const manifest = "name = 'acme'\nversion = '1.0.0'\nprotocol = 1\nmethods.x.executables.any = 'bin/x'\n"

func sound() fstest.MapFS {
	return fstest.MapFS{"plugin.toml": {Data: []byte(manifest)}, "bin/x": {Data: []byte("#!/bin/sh\n")}}
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func folderOf(t *testing.T, files fstest.MapFS) string {
	folder := t.TempDir()
	must(t, os.CopyFS(folder, files))
	return folder
}

func fileOf(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "archive")
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

// install gives what is on the shelf afterwards, hidden folders included.
func install(t *testing.T, source string) (shelved []string, err error) {
	home := t.TempDir()
	t.Setenv("GRIDWRIGHT_HOME", home)
	b, err := Open(source)
	if err == nil {
		defer b.Close()
		if _, err = b.Signer(nil); err == nil {
			_, _, err = b.Install()
		}
	}
	shelved, _ = filepath.Glob(filepath.Join(home, "packs", "*"))
	return shelved, err
}

func refused(t *testing.T, source, want string) {
	t.Helper()
	shelved, err := install(t, source)
	if _, isBadInput := errors.AsType[grid.Faults](err); !isBadInput || !strings.Contains(err.Error(), want) || len(shelved) > 0 {
		t.Errorf("got %v and %v, want nothing installed and %q", err, shelved, want)
	}
}

func TestAnEntryThatIsNoPlainFileInsideIsRefused(t *testing.T) {
	outside := filepath.Join(t.TempDir(), "outside")
	for want, header := range map[string]tar.Header{
		`"../outside" leads outside`:    {Name: "../outside"},
		outside + `" leads outside`:     {Name: outside},
		`"soft" is a link`:              {Name: "soft", Typeflag: tar.TypeSymlink, Linkname: outside},
		`"hard" is a link`:              {Name: "hard", Typeflag: tar.TypeLink, Linkname: "plugin.toml"},
		`"pipe" is a link or a device`:  {Name: "pipe", Typeflag: tar.TypeFifo},
		"plugin.toml: file exists":      {Name: "./plugin.toml"},
		"holds over 200000 files or 8 ": {Name: "huge", Size: 9 << 30},
	} {
		var content bytes.Buffer
		archive := tar.NewWriter(&content)
		must(t, archive.AddFS(sound()), archive.WriteHeader(&header))
		refused(t, fileOf(t, content.Bytes()), want)
	}
	if _, err := os.Stat(outside); err == nil {
		t.Error("a file was written outside")
	}
}

func TestAFolderMayNotReachOutside(t *testing.T) {
	files := sound()
	files["lua/secret.lua"] = &fstest.MapFile{Mode: os.ModeSymlink, Data: []byte(fileOf(t, nil))}
	refused(t, folderOf(t, files), "not a plain file within the pack")

	files = sound()
	files["plugin.toml"].Data = []byte("files = ['../x']\n" + manifest)
	refused(t, folderOf(t, files), "../x cannot be packed")
	files["plugin.toml"].Data = []byte(strings.Replace(manifest, "acme", "../acme", 1))
	refused(t, folderOf(t, files), "cannot name a pack")
}

func TestAZipWithNoModesGivesAnExecutable(t *testing.T) {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	must(t, archive.AddFS(sound()), archive.Close())
	shelved, err := install(t, fileOf(t, content.Bytes()))
	must(t, err)
	if info, err := os.Stat(filepath.Join(shelved[0], "bin", "x")); err != nil || info.Mode()&0o100 == 0 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestATarFromMacOSInstalls(t *testing.T) {
	files := fstest.MapFS{"._acme": {}, "acme/._bin": {}}
	for name, file := range sound() {
		files["acme/"+name] = file
	}
	var content bytes.Buffer
	archive := tar.NewWriter(&content)
	must(t, archive.AddFS(files), archive.Close())
	if shelved, err := install(t, fileOf(t, content.Bytes())); err != nil || len(shelved) != 1 {
		t.Errorf("got %v, %v", shelved, err)
	}
}

func TestEnvListsPlainNames(t *testing.T) {
	for _, entry := range []string{"ACME_*", "ACME=1", "$ACME", "A, B", ""} {
		files := sound()
		files["plugin.toml"].Data = []byte("env = ['" + entry + "']\n" + manifest)
		refused(t, folderOf(t, files), "by its whole name alone")
	}
}

func TestDamageAndAlterationAreFound(t *testing.T) {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	var archives [2][]byte
	for i := range archives {
		b, err := Open(folderOf(t, sound()))
		must(t, err)
		path := fileOf(t, nil)
		must(t, b.Archive(path, key))
		b.Close()
		archives[i], _ = os.ReadFile(path)
	}
	if !bytes.Equal(archives[0], archives[1]) {
		t.Error("the same files give different archives")
	}
	refused(t, fileOf(t, archives[0][:len(archives[0])-4]), "cannot be unpacked")

	shelved, err := install(t, fileOf(t, archives[0]))
	must(t, err, os.WriteFile(filepath.Join(shelved[0], "bin", "x"), []byte("altered"), 0o600))
	refused(t, shelved[0], "bin/x does not match its checksum")

	sums, err := pack.SumFiles(os.DirFS(shelved[0]), []string{"plugin.toml", "bin/x"})
	must(t, err, os.WriteFile(filepath.Join(shelved[0], pack.SumsName), sums.Text(), 0o600))
	refused(t, shelved[0], "its signature does not match")
}
