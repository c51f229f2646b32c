package csvtable

import (
	"strings"
	"unicode"

	"github.com/gridwright/gridwright/internal/csvtext"
	"github.com/gridwright/gridwright/internal/limits"
)

// scanner cuts text into records. Unlike encoding/csv it allows spaces around a
// quoted cell and an inch mark in a bare one, and still refuses a quote that is never closed.
type scanner struct {
	text      string // what is left
	line      int    // on which it begins
	separator byte
}

// record appends the next record's cells. It fails at a quotation mark that is out of place, and ends one cell past the limit.
func (s *scanner) record(cells []string) (_ []string, ok bool) {
	for {
		cell, ok := s.cell()
		if !ok {
			return cells, false
		}
		cells = append(cells, csvtext.Unguard(trim(cell)))
		if s.text == "" || len(cells) > limits.Columns {
			return cells, true
		}
		end := s.text[0]
		if s.text = s.text[1:]; end == '\n' {
			s.line++
			return cells, true
		}
	}
}

// cell reads up to the next separator or line end.
func (s *scanner) cell() (cell string, ok bool) {
	start := s.text
	cell = s.bare()
	quote := strings.IndexByte(cell, '"')
	if quote < 0 || trim(cell[:quote]) != "" {
		return cell, true
	}
	inside := start[quote+1:]
	for end := 0; ; end += 2 {
		next := strings.IndexByte(inside[end:], '"')
		if next < 0 {
			return "", false
		}
		if end += next; !strings.HasPrefix(inside[end:], `""`) {
			cell, s.text = inside[:end], inside[end+1:]
			s.line += strings.Count(cell, "\n")
			return strings.ReplaceAll(cell, `""`, `"`), trim(s.bare()) == ""
		}
	}
}

func (s *scanner) bare() (cell string) {
	end := 0
	for end < len(s.text) && s.text[end] != s.separator && s.text[end] != '\n' {
		end++
	}
	cell, s.text = s.text[:end], s.text[end:]
	return cell
}

// trim also drops what cannot be seen: the marks that come with pasted text, and the end-of-file character of DOS.
func trim(cell string) string {
	isPlain := func(c byte) bool { return c > ' ' && c < unicode.MaxASCII }
	if cell == "" || isPlain(cell[0]) && isPlain(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) || c == '\x1a' })
}
