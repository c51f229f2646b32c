// Package xlsx reads and writes the cells of an Office Open XML workbook (ECMA-376).
//
// It does without a spreadsheet library, whose tables would be built at every
// start of the program, and which would not tell a number from text that looks like one.
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
)

// The format's limits.
const (
	mostRows    = 1 << 20
	mostColumns = 1 << 14
)

// Sheet is the rows of one sheet that hold anything.
type Sheet struct {
	Name  string
	Lines []csvtable.Line
}

// ErrOldOrLocked is the error for the container of .xls files, which also holds workbooks that have a password.
var ErrOldOrLocked = errors.New("it has a password, or is in the old .xls format")

// book is what the sheets share.
type book struct {
	parts   map[string]*zip.File
	strings []string
	// isDate tells, for each style, whether it shows a number as a date.
	isDate   []bool
	from1904 bool
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// Read gives the stored values of each worksheet: of a formula, the one that was last computed.
func Read(raw []byte) ([]Sheet, error) {
	if bytes.HasPrefix(raw, []byte("\xd0\xcf\x11\xe0")) {
		return nil, ErrOldOrLocked
	}
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return nil, errors.New("it is no zip archive, or is cut short")
	}
	if err := checkSize(archive); err != nil {
		return nil, err
	}
	b := &book{parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		b.parts[partName(part.Name)] = part
	}
	roots, err := b.relationships("")
	for _, root := range roots {
		if path.Base(root.Type) == "officeDocument" {
			return b.readWorkbook(root.Target)
		}
	}
	return nil, errors.Join(err, errors.New("it holds no sheets"))
}

func partName(name string) string {
	return strings.ToLower(strings.TrimPrefix(path.Clean(strings.ReplaceAll(name, `\`, "/")), "/"))
}

// open hands the XML of a part to read.
func (b *book) open(name string, read func(*xml.Decoder) error) error {
	part := b.parts[partName(name)]
	if part == nil {
		return fmt.Errorf("its part %s is missing", name)
	}
	in, err := part.Open()
	if err == nil {
		defer in.Close()
		err = read(boundedDecoder(in))
	}
	if err == nil {
		_, err = io.Copy(io.Discard, in) // the checksum is tested at the end
	}
	if err != nil {
		return fmt.Errorf("its part %s is damaged: %w", name, err)
	}
	return nil
}

func (b *book) decode(name string, into any) error {
	return b.open(name, func(in *xml.Decoder) error { return in.Decode(into) })
}

// relationships lists the parts that a part refers to, each by its whole name.
func (b *book) relationships(owner string) ([]relationship, error) {
	folder, name := path.Split(owner)
	var all struct {
		List []relationship `xml:"Relationship"`
	}
	err := b.decode(folder+"_rels/"+name+".rels", &all)
	for i, r := range all.List {
		if !strings.HasPrefix(r.Target, "/") {
			all.List[i].Target = path.Join(folder, r.Target)
		}
	}
	return all.List, err
}

func (b *book) readWorkbook(name string) ([]Sheet, error) {
	var index struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			Part string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := b.decode(name, &index); err != nil {
		return nil, err
	}
	b.from1904 = index.Properties.From1904
	worksheets, err := b.readShared(name)
	if err != nil {
		return nil, err
	}
	var sheets []Sheet
	for _, entry := range index.Sheets {
		if part, isWorksheet := worksheets[entry.Part]; isWorksheet { // or else a chart
			delete(worksheets, entry.Part)
			s := sheetReader{book: b}
			if err := b.open(part, s.read); err != nil {
				return nil, err
			}
			sheets = append(sheets, Sheet{unescape(entry.Name), s.lines})
		}
	}
	return sheets, nil
}

// readShared reads the texts and styles, and gives the part of each worksheet.
func (b *book) readShared(workbook string) (worksheets map[string]string, err error) {
	related, err := b.relationships(workbook)
	worksheets = map[string]string{}
	for _, r := range related {
		switch kind := path.Base(r.Type); {
		case kind == "worksheet":
			worksheets[r.ID] = r.Target
		case b.parts[partName(r.Target)] == nil: // some writers list parts that they had no need of
		case kind == "sharedStrings":
			err = errors.Join(err, b.readStrings(r.Target))
		case kind == "styles":
			err = errors.Join(err, b.readStyles(r.Target))
		}
	}
	return worksheets, err
}

func (b *book) readStrings(part string) error {
	var all struct {
		Items []richText `xml:"si"`
	}
	err := b.decode(part, &all)
	b.strings = make([]string, len(all.Items))
	for i, item := range all.Items {
		b.strings[i] = item.String()
	}
	return err
}
