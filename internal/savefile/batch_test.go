package savefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

const folderVariable = "GRIDWRIGHT_TEST_SAVE_IN"

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error { _, err := io.WriteString(w, content); return err }
}

func oldFolder(t *testing.T) string {
	folder := t.TempDir()
	if err := os.CopyFS(folder, fstest.MapFS{"a": {Data: []byte("old")}, "b": {Data: []byte("old")}, "c": {Data: []byte("old")}}); err != nil {
		t.Fatal(err)
	}
	return folder
}

func wantFiles(t *testing.T, folder, pattern string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	paths, _ := filepath.Glob(filepath.Join(folder, pattern))
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		got[filepath.Base(path)] = string(content)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %.20q, want %q", got, want)
	}
}

func TestAKillWhileSavingLeavesTheOldFiles(t *testing.T) {
	if folder := os.Getenv(folderVariable); folder != "" {
		t.Fatal(Together(folder, saveUntilKilled))
	}
	folder := oldFolder(t)
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), folderVariable+"="+folder)
	_, inErr := child.StdinPipe()
	out, err := child.StdoutPipe()
	if err := errors.Join(inErr, err, child.Start()); err != nil {
		t.Fatal(err)
	}
	said, _ := bufio.NewReader(out).ReadString('\n')
	if err := child.Process.Kill(); err != nil || child.Wait() == nil || said != "halfway\n" {
		t.Fatalf("the child said %q, and the kill gave %v", said, err)
	}
	wantFiles(t, folder, "?", map[string]string{"a": "old", "b": "old", "c": "old"})

	// A later save clears away what was left.
	left, _ := filepath.Glob(filepath.Join(folder, stagedPrefix+"*"))
	for _, path := range left {
		err = errors.Join(err, os.Chtimes(path, time.Time{}, time.Now().Add(-2*abandonedAfter)))
	}
	err = errors.Join(err, Together(folder, func(b *Batch) error { b.Remove("c"); return b.Write("a", text("new")) }))
	if err != nil || len(left) != 2 {
		t.Fatal(left, err)
	}
	wantFiles(t, folder, "*", map[string]string{"a": "new", "b": "old"})
}

func saveUntilKilled(b *Batch) error {
	b.Remove("c")
	return errors.Join(b.Write("a", text("new")), b.Write("b", func(w io.Writer) error {
		fmt.Fprint(w, strings.Repeat("new", 10_000))
		fmt.Println("halfway")
		_, err := os.Stdin.Read(make([]byte, 1))
		return err
	}))
}

func TestAFileThatCannotBeMadeDoesNotKeepItsOldContent(t *testing.T) {
	folder, unfit := oldFolder(t), errors.New("too many rows")
	err := Together(folder, func(b *Batch) error {
		if err := b.Write("b", func(io.Writer) error { return unfit }); !errors.Is(err, unfit) {
			t.Errorf("writing gives %v", err)
		}
		return b.Write("a", text("new"))
	})
	if err != nil {
		t.Fatal(err)
	}
	wantFiles(t, folder, "*", map[string]string{"a": "new", "c": "old"})
}
