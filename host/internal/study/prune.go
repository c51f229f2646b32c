package study

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"
)

// A kept file goes once it has lain unused for long, or does not fit. One that was used lately stays
// whatever its size, so that a large study can be resumed.
const (
	mostKeptBytes = 1 << 30
	longestUnused = 90 * 24 * time.Hour
	lately        = 24 * time.Hour
)

// prune removes first what was used longest ago. What it cannot remove is only space lost.
func prune(folder string, mostBytes int64) {
	entries, _ := os.ReadDir(folder)
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, file := range files {
		mostBytes -= file.Size()
		if unused := time.Since(file.ModTime()); unused > longestUnused || mostBytes < 0 && unused > lately {
			_ = os.Remove(filepath.Join(folder, file.Name()))
		}
	}
}

// markUsed puts a file last in line for pruning.
func markUsed(path string) { _ = os.Chtimes(path, time.Time{}, time.Now()) }
