package bundle

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// An archive that unpacks to more than this is taken for damaged.
const (
	maxUnpackedBytes = 8 << 30
	maxEntries       = 200_000
)

type unpacker struct {
	root    *os.Root
	bytes   int64
	entries int
}

// unpack tells the kind of archive by its first bytes, and writes nothing but plain files within the folder.
func unpack(archive, folder string) error {
	file, err := os.Open(archive)
	if err != nil {
		return err
	}
	defer file.Close()
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer root.Close()

	u, in := &unpacker{root: root}, bufio.NewReader(file)
	switch magic, _ := in.Peek(2); string(magic) {
	case "PK":
		err = u.zip(archive)
	case "\x1f\x8b":
		err = u.tarGzip(in)
	default:
		err = u.tar(in)
	}
	if err != nil {
		return fmt.Errorf("cannot be unpacked: %w; give a pack's folder, or its .tar.gz or .zip file", err)
	}
	return nil
}

func (u *unpacker) tarGzip(in io.Reader) error {
	plain, err := gzip.NewReader(in)
	if err != nil {
		return err
	}
	if err := u.tar(plain); err != nil {
		return err
	}
	_, err = io.Copy(io.Discard, io.LimitReader(plain, maxUnpackedBytes)) // gzip's own checksum comes last
	return err
}

func (u *unpacker) tar(in io.Reader) error {
	for archive := tar.NewReader(in); ; {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case header.Typeflag == tar.TypeXGlobalHeader:
			continue
		case header.Typeflag == tar.TypeLink:
			return fmt.Errorf("%q is a link", header.Name)
		}
		if err := u.add(header.Name, header.FileInfo(), archive); err != nil {
			return err
		}
	}
}

func (u *unpacker) zip(path string) error {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return err
	}
	defer archive.Close()
	for _, file := range archive.File {
		if strings.HasPrefix(file.Name, "__MACOSX/") {
			continue
		}
		content, err := file.Open()
		if err != nil {
			return err
		}
		if err := errors.Join(u.add(strings.ReplaceAll(file.Name, `\`, "/"), file.FileInfo(), content), content.Close()); err != nil {
			return err
		}
	}
	return nil
}

func (u *unpacker) add(name string, info fs.FileInfo, content io.Reader) error {
	u.entries, u.bytes = u.entries+1, u.bytes+min(info.Size(), maxUnpackedBytes+1)
	switch {
	case !filepath.IsLocal(name):
		return fmt.Errorf("%q leads outside the pack", name)
	case u.entries > maxEntries || u.bytes > maxUnpackedBytes:
		return fmt.Errorf("it holds over %d files or %d GB", maxEntries, maxUnpackedBytes>>30)
	case info.IsDir() || strings.HasPrefix(path.Base(name), "._"): // macOS's tar adds such a file for each
		return nil
	case !info.Mode().IsRegular():
		return fmt.Errorf("%q is a link or a device", name)
	}
	return create(u.root, path.Clean(name), plainMode(info.Mode()), content)
}

// create refuses a file that is already there.
func create(root *os.Root, name string, mode fs.FileMode, content io.Reader) error {
	if err := root.MkdirAll(path.Dir(name), 0o755); err != nil {
		return err
	}
	file, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}
