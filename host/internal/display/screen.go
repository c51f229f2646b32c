// Package display shows progress and results to a person.
package display

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// Screen is standard output or standard error. Everything that it prints has its control characters escaped.
type Screen struct {
	out io.Writer
	// columns gives the terminal's present width, and is nil off a terminal.
	columns func() int
	colour  bool
}

type style string

const (
	plain  style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "1;32"
	yellow style = "1;33"
)

// NewScreen uses colour and live lines only where the file is a terminal that has them.
func NewScreen(file *os.File) *Screen {
	s := &Screen{out: file}
	if descriptor := int(file.Fd()); term.IsTerminal(descriptor) && os.Getenv("TERM") != "dumb" {
		s.colour = os.Getenv("NO_COLOR") == ""
		s.columns = func() int {
			if width, _, err := term.GetSize(descriptor); err == nil && width > 0 {
				return width
			}
			return 80
		}
	}
	return s
}

// Warn prints a warning.
func (s *Screen) Warn(text string) { s.message(yellow, "warning", text) }

// Fail prints an error.
func (s *Screen) Fail(text string) { s.message(red, "error", text) }

func (s *Screen) message(st style, label, text string) {
	lines := strings.Split(text, "\n")
	s.hanging(st, label+": ", lines[0])
	for _, line := range lines[1:] {
		s.line(plain, line)
	}
}

func (s *Screen) line(st style, text string) { fmt.Fprintln(s.out, s.paint(st, text)) }

func (s *Screen) blank() { fmt.Fprintln(s.out) }

func (s *Screen) paint(st style, text string) string {
	if text = clean(text); !s.colour || st == plain {
		return text
	}
	return "\x1b[" + string(st) + "m" + text + "\x1b[0m"
}

// hanging prints text after a lead, and on a terminal wraps it to stay clear of the lead.
func (s *Screen) hanging(st style, lead, text string) {
	const widest = 110
	lines := []string{text}
	if s.columns != nil {
		lines = wrap(clean(text), max(20, min(s.columns(), widest)-width(lead)-1))
	}
	for i, line := range lines {
		if i > 0 {
			st, lead = plain, strings.Repeat(" ", width(lead))
		}
		fmt.Fprintln(s.out, s.paint(st, lead)+clean(line))
	}
}

func wrap(text string, columns int) []string {
	lines := []string{""}
	for word := range strings.FieldsSeq(text) {
		switch last := &lines[len(lines)-1]; {
		case *last == "":
			*last = word
		case width(*last)+1+width(word) <= columns:
			*last += " " + word
		default:
			lines = append(lines, word)
		}
	}
	return lines
}

func width(text string) int { return utf8.RuneCountInString(clean(text)) }

// clean spells out what a terminal would obey or reorder. Bytes that are not UTF-8 become U+FFFD.
func clean(text string) string {
	var safe strings.Builder
	for _, r := range text {
		switch {
		case r == '\t':
			safe.WriteString(indent)
		case unicode.IsControl(r):
			fmt.Fprintf(&safe, `\x%02x`, r)
		case unicode.Is(unicode.Bidi_Control, r):
			fmt.Fprintf(&safe, `\u%04x`, r)
		default:
			safe.WriteRune(r)
		}
	}
	return safe.String()
}
