// Package rawfile is the syntax of PSS/E RAW files, versions 30 to 35: sections, records and named fields.
//
// A file keeps its text, so that writing it changes only the fields that were set.
package rawfile

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// File is a RAW file.
type File struct {
	Version int
	// VersionInferred is set where the header names no version.
	VersionInferred bool
	// StopsBefore is the first section that a file without a final Q lacks, or Header.
	StopsBefore Kind
	Header      *Record
	titles      []string
	records     [kinds][]*Record
	// ends holds the line that closes each section, after any comments.
	ends    [kinds][]string
	tail    []string // what follows the sections
	layouts [kinds]*layout
}

// New is a file without records.
func New(version int, title string) *File {
	title = strings.Map(func(c rune) rune { return max(c, ' ') }, title)
	f := &File{Version: version, titles: []string{"Case " + title, ""}}
	f.Header = f.blank(Header, 1)
	f.Header.Set("REV", float64(version))
	f.closeSections()
	return f
}

func (f *File) layout(kind Kind) *layout {
	if f.layouts[kind] == nil {
		f.layouts[kind] = newLayout(kind, f.Version)
	}
	return f.layouts[kind]
}

// Records lists the records of a kind, in file order.
func (f *File) Records(kind Kind) []*Record { return f.records[kind] }

// Count is the number of records of the kinds.
func (f *File) Count(kinds ...Kind) int {
	n := 0
	for _, kind := range kinds {
		n += len(f.records[kind])
	}
	return n
}

// Add appends a record whose fields are at their defaults. A transformer has two windings.
func (f *File) Add(kind Kind) *Record {
	r := f.blank(kind, len(f.layout(kind).lines))
	if kind == Transformer {
		r.Lines = r.Lines[:4]
		r.Lines[1].setText("0,,")
		r.Lines[3].setText("1,0")
	}
	f.records[kind] = append(f.records[kind], r)
	return r
}

func (f *File) blank(kind Kind, lines int) *Record {
	r := &Record{Kind: kind, layout: f.layout(kind)}
	for _, fields := range r.layout.lines[:lines] {
		parts := make([]string, len(fields))
		for i, field := range fields {
			parts[i] = field.fallback
		}
		r.Lines = append(r.Lines, NewLine(0, strings.Join(parts, ",")))
	}
	return r
}

// closeSections gives every section the usual last line.
func (f *File) closeSections() {
	order := sectionsOf(f.Version)
	for i, kind := range order {
		f.ends[kind] = []string{closingLine(order, i)}
	}
}

func closingLine(order []Kind, i int) string {
	line := fmt.Sprintf("0 / END OF %s DATA", formats[order[i]].title)
	if i+1 < len(order) {
		line += fmt.Sprintf(", BEGIN %s DATA", formats[order[i+1]].title)
	}
	return line
}

// Write writes the file.
func (f *File) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	put := func(lines ...string) {
		for _, line := range lines {
			out.WriteString(line) //nolint:errcheck // Flush reports it
			out.WriteByte('\n')   //nolint:errcheck // Flush reports it
		}
	}
	putRecords := func(records ...*Record) {
		for _, r := range records {
			for _, line := range r.Lines {
				put(line.before...)
				put(line.Text)
			}
		}
	}
	putRecords(f.Header)
	put(f.titles...)
	order := sectionsOf(f.Version)
	for i, kind := range order[:f.sectionsInUse(order)] {
		putRecords(f.records[kind]...)
		if put(f.ends[kind]...); f.ends[kind] == nil {
			put(closingLine(order, i))
		}
	}
	if put(f.tail...); f.tail == nil {
		put("Q")
	}
	return out.Flush()
}

// sectionsInUse counts the sections up to the last that the file has.
func (f *File) sectionsInUse(order []Kind) int {
	n := len(order)
	for n > 0 && f.records[order[n-1]] == nil && f.ends[order[n-1]] == nil {
		n--
	}
	return n
}
