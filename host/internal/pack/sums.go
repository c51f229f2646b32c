package pack

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
)

// SumsName is the file that lists a pack's other files, as sha256sum does.
const SumsName = "SHA256SUMS"

// Sums are SHA-256 digests in hexadecimal, by path within a pack.
type Sums map[string]string

// ParseSums reads what [Sums.Text] or sha256sum writes.
func ParseSums(text []byte) (Sums, error) {
	const digits = 2 * sha256.Size
	sums := Sums{}
	for i, line := range strings.Split(strings.TrimRight(string(text), "\r\n"), "\n") {
		if len(line) <= digits+2 {
			return nil, fmt.Errorf("%s:%d: this is not a checksum and a path", SumsName, i+1)
		}
		name := path.Clean(strings.TrimSuffix(line[digits+2:], "\r"))
		if !fs.ValidPath(name) {
			return nil, fmt.Errorf("%s:%d: %q is not a path inside the pack", SumsName, i+1, name)
		}
		sums[name] = strings.ToLower(line[:digits])
	}
	if sums[ManifestName] == "" {
		return nil, fmt.Errorf("%s does not list %s", SumsName, ManifestName)
	}
	return sums, nil
}

// SumFiles reads the named files.
func SumFiles(folder fs.FS, names []string) (Sums, error) {
	sums := Sums{}
	for _, name := range names {
		file, err := folder.Open(name)
		if err != nil {
			return nil, err
		}
		sum := sha256.New()
		_, err = io.Copy(sum, file)
		file.Close()
		if err != nil {
			return nil, err
		}
		sums[name] = hex.EncodeToString(sum.Sum(nil))
	}
	return sums, nil
}

// Names are sorted.
func (s Sums) Names() []string { return slices.Sorted(maps.Keys(s)) }

// Text is the content of a SHA256SUMS.
func (s Sums) Text() (text []byte) {
	for _, name := range s.Names() {
		text = fmt.Appendf(text, "%s  %s\n", s[name], name)
	}
	return text
}

// Check names the first file that is missing or differs.
func (s Sums) Check(folder fs.FS) error {
	found, err := SumFiles(folder, s.Names())
	if err != nil {
		return err
	}
	for _, name := range s.Names() {
		if found[name] != s[name] {
			return fmt.Errorf("%s does not match its checksum", name)
		}
	}
	return nil
}

// IsInstalled reports whether install made the pack's folder.
func (p *Pack) IsInstalled() bool { return p.verify != nil }

// Verify checks an installed pack's files, and gives one digest of them all. That is "" for any other pack.
func (p *Pack) Verify() (digest string, err error) {
	if !p.IsInstalled() {
		return "", nil
	}
	return p.verify()
}

func (p *Pack) verifySums() (string, error) {
	folder := os.DirFS(p.Folder)
	text, err := fs.ReadFile(folder, SumsName)
	var sums Sums
	if err == nil {
		sums, err = ParseSums(text)
	}
	if err == nil {
		err = sums.Check(folder)
	}
	if err != nil {
		return "", fmt.Errorf("pack %s has changed since it was installed in %s: %w; install it again", p.ID(), p.Folder, err)
	}
	return fmt.Sprintf("sha256:%x", sha256.Sum256(text)), nil
}
