package rawfile

import (
	"fmt"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Lines splits a file's text, less the mark with which DOS ended it.
func Lines(text string) []string {
	return strings.Split(strings.TrimSuffix(strings.TrimRight(text, "\x1a"), "\n"), "\n")
}

// Parse divides a file into records. The error is a [grid.Faults] of one
// fault, because what follows a broken record cannot be told apart.
func Parse(file textfile.File) (*File, error) {
	s := &scanner{file: file, lines: Lines(file.Text), f: &File{}}
	if err := s.readHeader(); err != nil {
		return nil, err
	}
	for _, kind := range sectionsOf(s.f.Version) {
		if s.lacks(kind) {
			continue
		}
		if more, err := s.readSection(kind); err != nil {
			return nil, err
		} else if !more {
			return s.f, nil
		}
	}
	if err := s.readTail(); err != nil {
		return nil, err
	}
	return s.f, nil
}

type scanner struct {
	file  textfile.File
	lines []string
	at    int // lines read so far
	f     *File
}

func (s *scanner) fault(line int, value, problem, remedy string) error {
	return grid.Faults{{Source: s.file.At(line), Value: value, Problem: problem, Remedy: remedy}}
}

func isComment(text string) bool { return strings.HasPrefix(text[skipBlanks(text, 0):], "@!") }

// next is the next line that has fields.
func (s *scanner) next() (Line, bool) { return s.advance(false) }

// advance passes comments. Inside a record, a line without fields counts: all of them are at their defaults.
func (s *scanner) advance(insideRecord bool) (Line, bool) {
	for start := s.at; s.at < len(s.lines); {
		text := s.lines[s.at]
		if s.at++; isComment(text) {
			continue
		}
		if line := NewLine(s.at, text); line.Len() > 0 || insideRecord {
			line.before = s.lines[start : s.at-1 : s.at-1]
			return line, true
		}
	}
	return Line{}, false
}

func endsSection(line *Line) bool { return line.written(0) == "0" }

func endsFile(line *Line) bool { return strings.EqualFold(line.written(0), "Q") }

// lacks reports whether the file leaves out one of the sections that version 34 added, as some programs do.
func (s *scanner) lacks(kind Kind) bool {
	switch kind {
	case SystemWide:
		ahead := *s
		line, _ := ahead.next()
		number, _ := schema.Count(line.Field(0))
		return number > 0
	case Switch:
		return strings.Contains(strings.ToUpper(s.lines[s.at-1]), "BEGIN TRANSFORMER")
	}
	return false
}

// readSection reports whether the file goes on after the section.
func (s *scanner) readSection(kind Kind) (more bool, err error) {
	for {
		line, ok := s.next()
		switch {
		case !ok && s.f.records[kind] != nil:
			return false, s.cutShort(kind)
		case !ok:
			s.f.StopsBefore = kind
			return false, nil
		case endsFile(&line):
			s.f.tail = s.lines[s.at-1-len(line.before):]
			return false, nil
		case endsSection(&line):
			s.f.ends[kind] = append(line.before, line.Text)
			return true, nil
		}
		r := &Record{kind, []Line{line}, s.f.layout(kind)}
		if err := s.completeRecord(r); err != nil {
			return false, err
		}
		s.f.records[kind] = append(s.f.records[kind], r)
	}
}

func (s *scanner) cutShort(kind Kind) error {
	return s.fault(len(s.lines), "", fmt.Sprintf("ends inside the %s data", kind), "give the whole file, in which a line with 0 closes each section")
}

func (s *scanner) completeRecord(r *Record) error {
	for remaining := s.continuation(r); remaining(); {
		line, ok := s.advance(true)
		if !ok || endsFile(&line) {
			return s.fault(r.Lines[0].Number, "", fmt.Sprintf("the file ends inside this %s record", r.Kind), "give all its lines")
		}
		r.Lines = append(r.Lines, line)
	}
	for _, line := range r.Lines {
		if text := line.unclosed(); text != "" {
			return s.fault(line.Number, text, "lacks its closing quote", "add it, with a comma or a blank after it")
		}
	}
	return nil
}

// continuation tells, after each line, whether a record has another.
func (s *scanner) continuation(r *Record) func() bool {
	switch {
	case r.Kind == Correction && s.f.Version >= 34:
		return func() bool { return s.tableContinues(r) }
	case r.Kind == Substation:
		lists := 3 // nodes, switching devices and terminals
		return func() bool {
			if endsSection(&r.Lines[len(r.Lines)-1]) {
				lists--
			}
			return lists > 0
		}
	}
	lines := lineCount(r)
	return func() bool { return len(r.Lines) < lines }
}

func lineCount(r *Record) int {
	count := func(i int) int {
		n, _ := schema.Count(r.Lines[0].Field(i))
		return n
	}
	switch r.Kind {
	case Transformer:
		if third, _ := Number(r.Text("K")); third == 0 {
			return 4
		}
	case MultiTerminalDC: // converters, DC buses and DC links
		return 1 + count(1) + count(2) + count(3)
	case GNE: // real, whole and text values, ten to a line
		at := 3 + count(2)
		return 2 + (count(at)+9)/10 + (count(at+1)+9)/10 + (count(at+2)+9)/10
	}
	return len(r.layout.lines)
}

// tableContinues reports whether a correction table's last line is full, and lacks the point of zeros that closes it.
func (s *scanner) tableContinues(r *Record) bool {
	last := &r.Lines[len(r.Lines)-1]
	re, _ := Number(last.Field(last.Len() - 2))
	im, _ := Number(last.Field(last.Len() - 1))
	ahead := *s
	next, _ := ahead.next()
	return last.Len() >= 3*pointsPerLine && (re != 0 || im != 0) && next.Len() >= 3 && next.Len()%3 == 0
}

const pointsPerLine = 6

// readTail allows empty sections beyond those of the version.
func (s *scanner) readTail() error {
	start := s.at
	for {
		switch line, ok := s.next(); {
		case !ok:
			return nil
		case endsFile(&line):
			s.f.tail = s.lines[start:]
			return nil
		case !endsSection(&line):
			return s.fault(line.Number, "", fmt.Sprintf("has a record after the last section of version %d", s.f.Version),
				"check the version in the first line, and the lines with 0 that close the sections")
		}
	}
}
