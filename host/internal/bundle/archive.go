package bundle

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/ed25519"
	"errors"
	"io"
	"io/fs"

	"github.com/gridwright/gridwright/host/internal/pack"
	"github.com/gridwright/gridwright/internal/savefile"
)

// sink takes one file of a pack.
type sink func(name string, mode fs.FileMode, size int64, content io.Reader) error

// copyTo gives a sink the listing, the signature if there is one, and each file.
func (b *Bundle) copyTo(put sink, sums pack.Sums, listing, signature []byte) error {
	err := put(pack.SumsName, 0o644, int64(len(listing)), bytes.NewReader(listing))
	if err == nil && signature != nil {
		err = put(signatureName, 0o644, int64(len(signature)), bytes.NewReader(signature))
	}
	for _, name := range sums.Names() {
		if err == nil {
			err = b.copyFile(put, name)
		}
	}
	return err
}

func (b *Bundle) copyFile(put sink, name string) error {
	file, err := b.root.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return put(name, b.mode(name, info), info.Size(), file)
}

// ArchiveName is the usual name of the pack's archive.
func (b *Bundle) ArchiveName() string { return b.Name + "-" + b.Version + ".tar.gz" }

// Archive writes the pack as a .tar.gz, signed if there is a key. The same files give the same bytes.
func (b *Bundle) Archive(path string, key ed25519.PrivateKey) error {
	sums, listing, err := b.contents(false)
	if err != nil {
		return b.fault(err)
	}
	signature := b.signature
	if key != nil {
		signature = sign(key, listing)
	}
	return savefile.Write(path, func(w io.Writer) error {
		compressed := gzip.NewWriter(w)
		archive := tar.NewWriter(compressed)
		err := b.copyTo(func(name string, mode fs.FileMode, size int64, content io.Reader) error {
			if err := archive.WriteHeader(&tar.Header{Name: b.Name + "-" + b.Version + "/" + name, Mode: int64(mode), Size: size}); err != nil {
				return err
			}
			_, err := io.Copy(archive, content)
			return err
		}, sums, listing, signature)
		return errors.Join(err, archive.Close(), compressed.Close())
	})
}
