package rawfile

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/gridwright/gridwright/core/internal/schema"
)

// versionInComment finds the version where files older than 31 keep it.
var versionInComment = regexp.MustCompile(`(?i)(?:PSS\S{0,4}E[- ]|RAW ?|REV(?:ISION)? ?)([23]\d)\b`)

func (s *scanner) readHeader() error {
	line, ok := s.next()
	if !ok {
		return s.fault(0, "", "is empty", "give a PSS/E RAW file")
	}
	switch change, isNumber := Number(line.Field(0)); {
	case change == 1:
		return s.fault(line.Number, "", "holds changes to another case, as IC is 1", "apply them and save the whole case")
	case change != 0 || !isNumber && line.Field(0) != "":
		return s.fault(line.Number, line.Field(0), "does not start a RAW file", "begin with a line such as 0, 100.0, 33")
	case line.unclosed() != "":
		return s.fault(line.Number, line.unclosed(), "has no closing quote", "begin with a line such as 0, 100.0, 33")
	}
	if err := s.readTitles(); err != nil {
		return err
	}
	if err := s.readVersion(&line); err != nil {
		return err
	}
	s.f.Header = &Record{Header, []Line{line}, s.f.layout(Header)}
	return nil
}

func (s *scanner) readTitles() error {
	for range 2 {
		if s.at == len(s.lines) {
			return s.fault(s.at, "", "ends before its two title lines", "give the whole file")
		}
		title := NewLine(s.at+1, s.lines[s.at])
		if isBusRecord(&title) {
			return s.fault(title.Number, "", "has a bus record where a title belongs", "put two title lines, which may be blank, below the first line")
		}
		s.f.titles = append(s.f.titles, title.Text)
		s.at++
	}
	return nil
}

func isBusRecord(line *Line) bool {
	_, numbered := schema.Count(line.Field(0))
	_, hasKV := Number(line.Field(2))
	kind, typed := schema.Count(line.Field(3))
	return numbered && line.IsQuoted(1) && hasKV && typed && kind <= 4
}

func (s *scanner) readVersion(header *Line) error {
	text := header.Field(2)
	if text == "" || text == "0" {
		text, s.f.VersionInferred = s.inferVersion(header), true
	}
	version, ok := schema.Count(text)
	if !ok || version < Oldest || version > Newest {
		return s.fault(header.Number, text, "is not a RAW version that can be read",
			fmt.Sprintf("save the case in a version from %d to %d", Oldest, Newest))
	}
	s.f.Version = version
	return nil
}

// inferVersion goes by the header's comment, or else by the first bus record, whose length differs between versions.
func (s *scanner) inferVersion(header *Line) string {
	if match := versionInComment.FindStringSubmatch(header.comment()); match != nil {
		return match[1]
	}
	ahead := *s
	first, _ := ahead.next()
	// The eleventh field is the owner in version 30, and a voltage limit in 33.
	if _, err := strconv.Atoi(first.Field(10)); first.Len() == 11 && err == nil {
		return "30"
	}
	return "33"
}
