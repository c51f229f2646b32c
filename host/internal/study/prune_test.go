package study

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestPruningKeepsWhatWasUsedLast(t *testing.T) {
	for mostBytes, want := range map[int64]string{1000: "abce", 30: "abe", 0: "ae"} {
		folder := t.TempDir()
		for name, days := range map[string]int{"a": 0, "b": 2, "c": 3, "d": 100, "e": 100} {
			path := filepath.Join(folder, name)
			if err := errors.Join(os.WriteFile(path, make([]byte, 10), 0o600), os.Chtimes(path, time.Time{}, time.Now().AddDate(0, 0, -days))); err != nil {
				t.Fatal(err)
			}
		}
		markUsed(filepath.Join(folder, "e"))
		prune(folder, mostBytes)
		entries, _ := os.ReadDir(folder)
		left := ""
		for _, entry := range entries {
			left += entry.Name()
		}
		if left != want {
			t.Errorf("within %d bytes %s are left, want %s", mostBytes, left, want)
		}
	}
}
