package study

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/host/internal/report"
)

// stampSubfolders writes the name, size and time of each file in a case's subfolders. They are not read, as
// they may be large and of no concern to the method. What cannot be listed, no method can read either.
func stampSubfolders(sum io.Writer, caseFolder string, outputs []string) {
	entries, _ := os.ReadDir(caseFolder)
	for _, entry := range entries {
		folder := filepath.Join(caseFolder, entry.Name())
		if info, err := os.Stat(folder); err != nil || !info.IsDir() || strings.Contains(entry.Name(), ".") {
			continue // see otherFiles
		}
		_ = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, _ error) error {
			path := filepath.Join(folder, name)
			switch info, _ := os.Stat(path); {
			case info == nil:
			case entry.IsDir() && (isHidden(path) || holdsOutput(path, info, outputs)):
				return fs.SkipDir
			case !info.IsDir() && !isHidden(path) && !isScriptOrLog(path):
				fmt.Fprintf(sum, "%q %q %d %d\n", filepath.Base(folder), name, info.Size(), info.ModTime().UnixNano())
			}
			return nil //nolint:nilerr // see above: what cannot be listed is passed over
		})
	}
}

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

func isScriptOrLog(path string) bool {
	return slices.Contains([]string{".lua", ".log"}, strings.ToLower(filepath.Ext(path)))
}

func holdsOutput(folder string, info fs.FileInfo, outputs []string) bool {
	return slices.ContainsFunc(outputs, func(output string) bool {
		other, err := os.Stat(output)
		return err == nil && os.SameFile(info, other)
	}) || slices.ContainsFunc([]string{"result.json", report.RecordName}, func(name string) bool {
		_, err := os.Stat(filepath.Join(folder, name))
		return err == nil
	})
}
