package job

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/host/internal/result"
)

// addFilesDigest identifies a case that the host does not parse, by its files' names and bytes.
func addFilesDigest(r *result.Result, root string) {
	r.Case = filepath.Base(root)
	if manifest, err := formats.ReadManifest(root); err == nil {
		r.Case = manifest.Name
	}
	sum := sha256.New()
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if info, broken := os.Stat(path); err != nil || broken != nil || !info.Mode().IsRegular() { // a link counts as its file
			return err
		}
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		size, err := io.Copy(sum, file)
		fmt.Fprintf(sum, "\x00%s\x00%d\x00", filepath.ToSlash(strings.TrimPrefix(path, root)), size)
		return err
	})
	if err != nil {
		r.Warn("the result has no digest: " + err.Error())
		return
	}
	r.Digest = fmt.Sprintf("%x", sum.Sum(nil))
}
