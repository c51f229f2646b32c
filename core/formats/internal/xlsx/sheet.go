package xlsx

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/formats/internal/mfile"
	"github.com/gridwright/gridwright/core/internal/schema"
)

type storedRow struct {
	Number int          `xml:"r,attr"`
	Cells  []storedCell `xml:"c"`
}

type storedCell struct {
	Place   string   `xml:"r,attr"`
	Type    string   `xml:"t,attr"`
	Style   uint     `xml:"s,attr"`
	Formula *string  `xml:"f"`
	Value   string   `xml:"v"`
	Inline  richText `xml:"is"`
}

type sheetReader struct {
	*book
	lines []csvtable.Line
	row   int
}

func (s *sheetReader) read(in *xml.Decoder) error {
	for {
		token, err := in.Token()
		if start, ok := token.(xml.StartElement); ok {
			err = s.element(in, start)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (s *sheetReader) element(in *xml.Decoder, start xml.StartElement) error {
	switch start.Name.Local {
	case "worksheet", "sheetData", "mergeCells":
		return nil
	case "row":
		var row storedRow
		if err := in.DecodeElement(&row, &start); err != nil {
			return err
		}
		return s.addRow(row)
	case "mergeCell":
		if i := slices.IndexFunc(start.Attr, func(a xml.Attr) bool { return a.Name.Local == "ref" }); i >= 0 {
			s.fillMerged(start.Attr[i].Value)
		}
	}
	return in.Skip()
}

func (s *sheetReader) addRow(row storedRow) error {
	number := cmp.Or(row.Number, s.row+1)
	if number <= s.row || number > mostRows {
		return fmt.Errorf("row %d follows row %d", number, s.row)
	}
	s.row = number
	line := csvtable.Line{Number: number}
	column := -1
	for _, stored := range row.Cells {
		if column++; stored.Place != "" {
			column, _ = place(stored.Place)
		}
		text, kind, ok := s.value(stored)
		if !ok || column < 0 || column >= mostColumns {
			return fmt.Errorf("cell %q of row %d makes no sense", stored.Place, number)
		}
		if text != "" {
			line.Cells = append(line.Cells, csvtable.Cell{Text: text, Column: int32(column), Kind: kind})
		}
	}
	if len(line.Cells) > 0 {
		s.lines = append(s.lines, line)
	}
	return nil
}

func (b *book) value(c storedCell) (text string, kind csvtable.Kind, ok bool) {
	value := strings.TrimSpace(c.Value)
	switch {
	case c.Type == "inlineStr":
		return cmp.Or(c.Inline.String(), c.Value), csvtable.Text, true
	case c.Type == "str":
		return unescape(c.Value), csvtable.Text, true
	case value == "" && c.Formula != nil:
		return "=" + *c.Formula, csvtable.Uncomputed, true
	case value == "" || c.Type == "d":
		return value, csvtable.Text, true
	case c.Type == "e":
		return value, csvtable.Failed, true
	case c.Type == "b":
		return strconv.FormatBool(value == "1" || value == "true"), csvtable.Text, true
	case c.Type == "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(b.strings) {
			return "", 0, false
		}
		return b.strings[i], csvtable.Text, true
	}
	number, isNumber := schema.Number(value)
	if !isNumber {
		return value, csvtable.Text, true
	}
	if date := b.date(number, c.Style); date != "" {
		return date, csvtable.Text, true
	}
	return numberText(number), csvtable.Exact, true
}

// numberText makes id 7 of a stored 7.0, and 0.1 of 0.10000000000000001.
func numberText(number float64) string { return string(mfile.AppendNumber(nil, number)) }

// place reads B7 as column 1 and row 7. The column is -1 if there is none.
func place(name string) (column, row int) {
	letters := strings.TrimRight(name, "0123456789")
	row, _ = strconv.Atoi(name[len(letters):])
	for _, c := range strings.ToUpper(letters) {
		if c < 'A' || c > 'Z' || column > mostColumns {
			return -1, row
		}
		column = 26*column + int(c-'A') + 1
	}
	return column - 1, row
}

// fillMerged repeats the value of a merged range in each of its other rows that holds anything.
func (s *sheetReader) fillMerged(span string) {
	first, last, _ := strings.Cut(span, ":")
	column, top := place(first)
	_, bottom := place(last)
	i, found := slices.BinarySearchFunc(s.lines, top, func(l csvtable.Line, number int) int { return cmp.Compare(l.Number, number) })
	inColumn := func(c csvtable.Cell) bool { return int(c.Column) == column }
	if !found || !slices.ContainsFunc(s.lines[i].Cells, inColumn) {
		return
	}
	cell := s.lines[i].Cells[slices.IndexFunc(s.lines[i].Cells, inColumn)]
	cell.Kind = max(cell.Kind, csvtable.Merged)
	for i++; i < len(s.lines) && s.lines[i].Number <= bottom; i++ {
		if !slices.ContainsFunc(s.lines[i].Cells, inColumn) {
			s.lines[i].Cells = append(s.lines[i].Cells, cell)
		}
	}
}
