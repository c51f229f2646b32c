package mfile

import (
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
)

// scanner reads characters, not tokens: what a space or a quote means depends on where it stands.
type scanner struct {
	text      string
	pos, line int
	fault     *grid.Fault
}

// at is the byte so far ahead, or 0 past the end.
func (s *scanner) at(ahead int) byte {
	if i := s.pos + ahead; i < len(s.text) {
		return s.text[i]
	}
	return 0
}

func (s *scanner) done() bool { return s.pos >= len(s.text) }

func (s *scanner) accept(word string) bool {
	if !strings.HasPrefix(s.text[s.pos:], word) {
		return false
	}
	s.pos += len(word)
	return true
}

func (s *scanner) expect(word string) {
	if s.skipSpace(); !s.accept(word) {
		s.unexpected()
	}
}

func (s *scanner) restOfLine() string {
	line, _, _ := strings.Cut(s.text[s.pos:], "\n")
	return line
}

func (s *scanner) nextLine() {
	s.pos += len(s.restOfLine())
	if s.accept("\n") {
		s.line++
	}
}

func isBlank(c byte) bool   { return c == ' ' || c == '\t' }
func isDigit(c byte) bool   { return '0' <= c && c <= '9' }
func isLetter(c byte) bool  { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isComment(c byte) bool { return c == '%' || c == '#' }

// skipSpace skips blanks and continuations, and reports whether there were any.
func (s *scanner) skipSpace() bool {
	start := s.pos
	for {
		switch c := s.at(0); {
		case isBlank(c):
			s.pos++
		case c == '.' && s.accept("..."):
			s.nextLine()
		default:
			return s.pos > start
		}
	}
}

// skipComment skips to the end of a comment's last line, and returns the comment unless it is a block.
func (s *scanner) skipComment() string {
	comment := s.restOfLine()
	lineStart := strings.LastIndexByte(s.text[:s.pos], '\n') + 1
	if blockMark(s.text[lineStart:s.pos+len(comment)]) != 1 {
		s.pos += len(comment)
		return comment
	}
	opened := s.line
	for depth := 1; depth > 0; depth += blockMark(s.restOfLine()) {
		if s.nextLine(); s.done() {
			s.failAt(opened, "end it with %} on a line of its own", "the block comment is never closed")
			return ""
		}
	}
	s.pos += len(s.restOfLine())
	return ""
}

// blockMark is 1 for a line that opens a block comment, and -1 for one that closes it.
func blockMark(line string) int {
	switch strings.TrimSpace(line) {
	case "%{", "#{":
		return 1
	case "%}", "#}":
		return -1
	}
	return 0
}

// path reads a name with its fields, as in mpc.bus, or nothing.
func (s *scanner) path() string {
	start := s.pos
	if !isLetter(s.at(0)) {
		return ""
	}
	for c := s.at(0); isLetter(c) || isDigit(c) || c == '_' || c == '.' && isLetter(s.at(1)); c = s.at(0) {
		s.pos++
	}
	return s.text[start:s.pos]
}

func (s *scanner) quoted() Value {
	quote := s.text[s.pos : s.pos+1]
	s.pos++
	start := s.pos
	for !s.done() && s.at(0) != '\n' {
		switch {
		case s.accept(quote + quote):
		case s.accept(quote):
			return Value{Kind: Text, Rows: 1, Cols: 1, Texts: []string{strings.ReplaceAll(s.text[start:s.pos-1], quote+quote, quote)}}
		default:
			s.pos++
		}
	}
	return s.failAt(s.line, "add the closing "+quote, "the text is never closed")
}

// exactDigits is how many decimal digits a float64 always holds.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// number reads an unsigned number, if one is next.
func (s *scanner) number() (float64, bool) {
	start := s.pos
	mantissa, whole := s.digits(0)
	fraction := 0
	// In 1./x and 1... the point belongs to what follows.
	if next := s.at(1); s.at(0) == '.' && (isDigit(next) || whole > 0 && !strings.ContainsRune("*/^.", rune(next))) {
		s.pos++
		mantissa, fraction = s.digits(mantissa)
	}
	if whole+fraction == 0 {
		return 0, false
	}
	if !s.exponent() && whole+fraction <= exactDigits {
		return float64(mantissa) / powersOfTen[fraction], true // both are exact, so the quotient is rounded correctly
	}
	// The syntax is right, and a number out of range is Inf in MATLAB too.
	number, _ := strconv.ParseFloat(strings.Replace(strings.ToLower(s.text[start:s.pos]), "d", "e", 1), 64)
	return number, true
}

func (s *scanner) digits(before uint64) (number uint64, count int) {
	text, i := s.text, s.pos
	for number = before; i < len(text) && isDigit(text[i]); i++ {
		number = number*10 + uint64(text[i]-'0')
	}
	count, s.pos = i-s.pos, i
	return number, count
}

func (s *scanner) exponent() bool {
	if c := s.at(0) | 0x20; c != 'e' && c != 'd' {
		return false
	}
	length := 1
	if sign := s.at(1); sign == '+' || sign == '-' {
		length++
	}
	if !isDigit(s.at(length)) {
		return false
	}
	s.pos += length
	s.digits(0)
	return true
}
