package psse

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

// statement is one line of a list, which is read word by word.
type statement struct {
	source grid.Source
	text   string
	words  []string // those still to be read
	failed bool
}

func statementsOf(file textfile.File) []*statement {
	var statements []*statement
	for i, line := range rawfile.Lines(file.Text) {
		line = strings.TrimSpace(line)
		s := &statement{source: file.At(i + 1), text: line, words: rawfile.Words(line)}
		if len(s.words) == 0 || s.startsWith("COM") || strings.HasPrefix(line, "@!") || strings.ContainsAny(line[:1], "!#;") {
			continue
		}
		if at := slices.Index(s.words, "!"); at > 0 {
			s.words = s.words[:at]
		}
		statements = append(statements, s)
	}
	return statements
}

func (s *statement) startsWith(keywords ...string) bool {
	return len(s.words) > 0 && slices.ContainsFunc(keywords, func(k string) bool { return strings.EqualFold(k, s.words[0]) })
}

// accept takes the next word if it is one of the keywords, in any letter case.
func (s *statement) accept(keywords ...string) bool { return s.keyword(keywords...) != "" }

// keyword is accept, giving the word in capitals or "".
func (s *statement) keyword(keywords ...string) string {
	if !s.startsWith(keywords...) {
		return ""
	}
	return strings.ToUpper(s.word())
}

// word takes the next word, or gives "".
func (s *statement) word() string {
	if len(s.words) == 0 {
		return ""
	}
	word := s.words[0]
	s.words = s.words[1:]
	return word
}

// rest takes all remaining words, as one name.
func (s *statement) rest() string {
	name := strings.Join(s.words, " ")
	s.words = nil
	return name
}

func (l *lists) number(s *statement) float64 {
	value, ok := rawfile.Number(s.word())
	if !ok {
		l.fault(s, s.text, "lacks a number", "give one after each keyword, and two for a range")
	}
	return value
}
