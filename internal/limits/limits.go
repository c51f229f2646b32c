// Package limits holds the bounds on what is read, so that a wrong or damaged
// file is refused before it can exhaust the memory. docs/limits.md states them.
package limits

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// The bounds on one file.
const (
	FileBytes = 512 << 20
	// SettingsBytes is for TOML and keys, which people write by hand.
	SettingsBytes = 1 << 20
	Lines         = 5_000_000
	Columns       = 250_000
	// Cells are a table's rows times its columns.
	Cells = 100_000_000
	// Depth is how far brackets, keys and elements may nest.
	Depth = 32
	// UnpackedBytes is for a workbook or a gzip file when it is unpacked.
	UnpackedBytes = 1 << 30
)

// Error tells of a limit that is passed. It reads on from the name of a file.
type Error struct{ Problem, Remedy string }

func (e *Error) Error() string { return e.Problem + "; " + e.Remedy }

// TooMany is the error for more than most of what the plural names.
func TooMany(most int, plural, remedy string) *Error {
	return &Error{fmt.Sprintf("has more than the limit of %d %s", most, plural), remedy}
}

// TooDeep is the error for passing [Depth].
func TooDeep() *Error {
	return &Error{fmt.Sprintf("is nested deeper than the limit of %d levels", Depth), "check that it is the right file, and undamaged"}
}

func tooLarge(mostBytes int64) *Error {
	return &Error{fmt.Sprintf("is larger than the limit of %d MB", mostBytes>>20), "check that it is the right file, or give only the part under study"}
}

// ReadFile is [os.ReadFile] for a file of at most so many bytes. A longer one
// is not read, and gives an [*Error] within an [*fs.PathError].
func ReadFile(path string, mostBytes int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	content, err := read(file, info.Size(), mostBytes)
	if _, isPassed := errors.AsType[*Error](err); isPassed {
		return nil, &fs.PathError{Op: "read", Path: path, Err: err}
	}
	return content, err
}

// ReadAll is [io.ReadAll] for at most so many bytes.
func ReadAll(in io.Reader, mostBytes int64) ([]byte, error) { return read(in, 0, mostBytes) }

// read goes on past the expected size, which is 0 for a pipe. It joins the pieces only
// at the end, so that refusing takes no more memory than the limit.
func read(in io.Reader, expectedBytes, mostBytes int64) ([]byte, error) {
	const leastPiece, largestPiece = 512, 8 << 20
	var pieces [][]byte
	for total, size := int64(0), max(expectedBytes+1, leastPiece); max(total, expectedBytes) <= mostBytes; size = min(2*size, largestPiece) {
		piece, err := fill(in, make([]byte, size))
		pieces, total = append(pieces, piece), total+int64(len(piece))
		switch {
		case err == nil || total > mostBytes:
		case !errors.Is(err, io.EOF):
			return nil, err
		case len(pieces) == 1:
			return piece, nil
		default:
			return bytes.Join(pieces, nil), nil
		}
	}
	return nil, tooLarge(mostBytes)
}

// fill differs from [io.ReadFull] in that a stream which is cut short is not taken for one that has ended.
func fill(in io.Reader, buffer []byte) (filled []byte, err error) {
	n := 0
	for n < len(buffer) && err == nil {
		var more int
		more, err = in.Read(buffer[n:])
		n += more
	}
	return buffer[:n], err
}
