package bundle

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/ed25519"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func FuzzArchive(f *testing.F) {
	var zipped, plain, compressed bytes.Buffer
	z, t, g := zip.NewWriter(&zipped), tar.NewWriter(&plain), gzip.NewWriter(&compressed)
	err := errors.Join(z.AddFS(sound()), z.Close(), t.AddFS(sound()), t.Close())
	_, writeErr := g.Write(plain.Bytes())
	if err := errors.Join(err, writeErr, g.Close()); err != nil {
		f.Fatal(err)
	}
	f.Add(zipped.Bytes())
	f.Add(plain.Bytes())
	f.Add(compressed.Bytes())
	f.Fuzz(func(t *testing.T, archive []byte) {
		around := t.TempDir()
		inside := filepath.Join(around, "pack")
		must(t, os.Mkdir(inside, 0o700))
		_ = unpack(fileOf(t, archive), inside) // read or refused, it leaves only plain files within
		if entries, _ := os.ReadDir(around); len(entries) != 1 {
			t.Errorf("beside the pack lie %v", entries)
		}
		must(t, fs.WalkDir(os.DirFS(inside), ".", func(path string, entry fs.DirEntry, _ error) error {
			if !entry.IsDir() && !entry.Type().IsRegular() {
				t.Errorf("%s is no plain file", path)
			}
			return nil
		}))
	})
}

func FuzzKeysAndSignatures(f *testing.F) {
	f.Add(sign(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)), []byte("signed")))
	f.Fuzz(func(t *testing.T, text []byte) {
		if key, err := ReadPrivateKey(fileOf(t, text)); err == nil && len(key) != ed25519.PrivateKeySize {
			t.Errorf("accepted a key of %d bytes", len(key))
		}
		b := Bundle{listing: []byte("not what was signed"), signature: append([]byte{}, text...)}
		if signer, err := b.Signer(nil); err == nil {
			t.Errorf("another listing is %v", signer)
		}
	})
}
