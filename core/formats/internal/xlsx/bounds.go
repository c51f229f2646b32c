package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"io"

	"github.com/gridwright/gridwright/internal/limits"
)

const (
	mostParts = 10_000
	split     = "save only the case's sheets, or give the largest as CSV files"
)

// checkSize goes by the archive's directory. The zip reader holds each part to what that says.
func checkSize(archive *zip.Reader) error {
	if len(archive.File) > mostParts {
		return limits.TooMany(mostParts, "parts", split)
	}
	left := uint64(limits.UnpackedBytes)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return limits.TooMany(limits.UnpackedBytes>>20, "MB when unpacked", split)
		}
		left -= part.UncompressedSize64
	}
	return nil
}

// bounded refuses XML that is too deep or too wide, since an element takes far more memory than its text.
type bounded struct {
	in *xml.Decoder
	// room is the children that each open element may yet have.
	room []int
}

func boundedDecoder(in io.Reader) *xml.Decoder {
	return xml.NewTokenDecoder(&bounded{in: xml.NewDecoder(in), room: []int{limits.Lines}})
}

func (b *bounded) Token() (xml.Token, error) {
	token, err := b.in.RawToken()
	switch t := token.(type) {
	case xml.StartElement:
		if len(b.room) > limits.Depth {
			return nil, limits.TooDeep()
		}
		if b.room[len(b.room)-1]--; b.room[len(b.room)-1] < 0 {
			return nil, &limits.Error{Problem: "has a row or a list that is longer than the limit", Remedy: split}
		}
		if b.room = append(b.room, limits.Lines); t.Name.Local == "row" {
			b.room[len(b.room)-1] = mostColumns + 1 // and a list of extensions
		}
	case xml.EndElement:
		b.room = b.room[:max(len(b.room)-1, 1)]
	}
	return token, err
}
