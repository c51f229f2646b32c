// Package bundle moves packs about: it makes archives, signs them, and installs and removes them.
//
// An error that is the pack's or the user's fault is a [grid.Faults].
package bundle

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/pack"
	"github.com/gridwright/gridwright/internal/limits"
)

// Bundle is a pack that has been opened from a folder or an archive, and matches any checksums that it has.
type Bundle struct {
	*pack.Pack
	source string
	// root refuses a path or a link that leads out of the pack.
	root *os.Root
	// listing is the SHA256SUMS that came with the pack, and signature that file's. Either may be nil.
	listing, signature []byte
	unpacked           string
}

// Open opens a folder, or a .tar.gz, .tar or .zip file.
func Open(source string) (*Bundle, error) {
	b := &Bundle{source: source}
	if err := b.open(); err != nil {
		b.Close()
		return nil, b.fault(err)
	}
	return b, nil
}

func (b *Bundle) open() error {
	folder, err := b.findFolder()
	if err != nil {
		return err
	}
	if b.root, err = os.OpenRoot(folder); err != nil {
		return err
	}
	if b.listing, err = b.readOptional(pack.SumsName); err != nil {
		return err
	}
	if b.signature, err = b.readOptional(signatureName); err != nil {
		return err
	}
	if b.listing != nil {
		sums, err := pack.ParseSums(b.listing)
		if err == nil {
			err = sums.Check(b.root.FS())
		}
		if err != nil {
			return fmt.Errorf("%w, so the pack is damaged or was altered; get it again from its maker", err)
		}
	}
	if b.Pack, err = pack.Load(folder); err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), folder+string(filepath.Separator)))
	}
	return b.CheckProtocol()
}

// findFolder gives the absolute path of the folder that holds the manifest.
func (b *Bundle) findFolder() (string, error) {
	folder, err := filepath.Abs(b.source)
	if err != nil {
		return "", err
	}
	info, err := os.Stat(folder)
	if err != nil {
		return "", errors.New("cannot be opened; give a pack's folder or archive")
	}
	if !info.IsDir() {
		if b.unpacked, err = os.MkdirTemp("", "gridwright-pack"); err != nil {
			return "", err
		}
		if err := unpack(folder, b.unpacked); err != nil {
			return "", err
		}
		folder = b.unpacked
		if entries, _ := os.ReadDir(folder); len(entries) == 1 && entries[0].IsDir() {
			folder = filepath.Join(folder, entries[0].Name())
		}
	}
	if _, err := os.Stat(filepath.Join(folder, pack.ManifestName)); err != nil {
		return "", errors.New("is no pack, since it has no " + pack.ManifestName)
	}
	return folder, nil
}

func (b *Bundle) readOptional(name string) ([]byte, error) {
	file, err := b.root.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := limits.ReadAll(file, limits.FileBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return text, nil
}

// Close removes what was unpacked.
func (b *Bundle) Close() {
	if b.root != nil {
		b.root.Close()
	}
	if b.unpacked != "" {
		os.RemoveAll(b.unpacked)
	}
}

func (b *Bundle) fault(err error) error { return fault(b.source, err) }

func fault(file string, err error) error {
	return grid.Faults{{Source: grid.Source{File: file}, Problem: err.Error()}}
}
