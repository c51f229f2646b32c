// Package textfile reads text as the editors and spreadsheets of any platform save it.
package textfile

import (
	"bytes"
	"errors"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/internal/limits"
)

// File is a file's text in UTF-8, with no byte order mark and with lines that end in \n.
type File struct {
	Path, Text string
	// Guessed is set where the file was no Unicode, and was taken for Windows-1252.
	Guessed bool
}

// Read reads and decodes a file. The error is a [grid.Faults].
func Read(path string) (File, error) {
	raw, err := limits.ReadFile(path, limits.FileBytes)
	if err != nil {
		return File{}, Unreadable(path, err)
	}
	return Decode(path, raw)
}

// Unreadable is the fault for an error from the file system, or for a limit that is passed.
func Unreadable(path string, err error) error {
	f := grid.Fault{Source: grid.Source{File: path}, Problem: "does not exist", Remedy: "check the path"}
	if passed, ok := errors.AsType[*limits.Error](err); ok {
		f.Problem, f.Remedy = passed.Problem, passed.Remedy
	} else if !errors.Is(err, fs.ErrNotExist) {
		if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
			err = pathErr.Err
		}
		f.Problem, f.Remedy = "cannot be read: "+err.Error(), ""
	}
	return grid.Faults{f}
}

// Decode reads the bytes of a file.
func Decode(path string, raw []byte) (File, error) {
	file := File{Path: path}
	var err error
	if e := detect(raw); e != nil {
		file.Guessed = e == charmap.Windows1252
		raw, err = e.NewDecoder().Bytes(raw)
	}
	if err != nil || bytes.IndexByte(raw, 0) >= 0 {
		return File{}, grid.Faults{{Source: grid.Source{File: path}, Problem: "is not a text file", Remedy: "save it as text in UTF-8"}}
	}
	if bytes.Count(raw, []byte("\n"))+bytes.Count(raw, []byte("\r"))-bytes.Count(raw, []byte("\r\n")) > limits.Lines {
		return File{}, Unreadable(path, limits.TooMany(limits.Lines, "lines", "give only the part under study"))
	}
	file.Text = strings.TrimLeft(string(raw), "\ufeff")
	if strings.Contains(file.Text, "\r") {
		file.Text = strings.ReplaceAll(strings.ReplaceAll(file.Text, "\r\n", "\n"), "\r", "\n")
	}
	return file, nil
}

// detect is nil for UTF-8. Without a mark, UTF-16 shows by the zero half of its first character.
func detect(raw []byte) encoding.Encoding {
	switch {
	case len(raw) >= 2 && (raw[0] == 0xff && raw[1] == 0xfe || raw[0] != 0 && raw[1] == 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(raw) >= 2 && (raw[0] == 0xfe && raw[1] == 0xff || raw[0] == 0 && raw[1] != 0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(raw):
		return charmap.Windows1252
	}
	return nil
}

// At is a line of the file.
func (f File) At(line int) grid.Source { return grid.Source{File: f.Path, Line: line} }
