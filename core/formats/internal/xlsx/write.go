package xlsx

import (
	"archive/zip"
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
)

const (
	declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	schemas     = "http://schemas.openxmlformats.org/"
	mainSpace   = schemas + "spreadsheetml/2006/main"
	relations   = schemas + "officeDocument/2006/relationships"
	contentType = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// The styles, in the order of the part below. Text has the format that keeps a retyped 1-2 from becoming a date.
const (
	styleText    = 1
	styleHeading = 2
	styles       = `<styleSheet xmlns="` + mainSpace + `"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>` +
		`<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
		`<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>` +
		`<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>` +
		`<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

// Unfit says why a workbook cannot hold the sheet, or is "".
func (s Sheet) Unfit() string {
	const longestName, longestText = 31, 1<<15 - 1
	length := func(text string) int { return len(utf16.Encode([]rune(text))) }
	if s.Name == "" || length(s.Name) > longestName || strings.ContainsAny(s.Name, `[]:*?/\`) || strings.Trim(s.Name, "'") != s.Name {
		return `a sheet's name has at most 31 characters, and none of []:*?/\`
	}
	for _, line := range s.Lines {
		for _, c := range line.Cells {
			if line.Number > mostRows || c.Column >= mostColumns {
				return "a sheet has at most 1,048,576 rows and 16,384 columns"
			}
			if len(c.Text) > longestText && length(c.Text) > longestText {
				return "a cell has at most 32,767 characters"
			}
		}
	}
	return ""
}

// Write writes sheets that are not [Sheet.Unfit]. The first line of each is a heading, which stays in view.
func Write(w io.Writer, sheets []Sheet) error {
	archive := zip.NewWriter(w)
	var err error
	add := func(name string, content func(io.Writer)) {
		var part io.Writer
		if err == nil {
			part, err = archive.Create(name)
		}
		if err == nil {
			out := bufio.NewWriter(part)
			fmt.Fprint(out, declaration)
			content(out)
			err = out.Flush()
		}
	}
	for _, part := range indexParts(sheets) {
		add(part[0], func(w io.Writer) { fmt.Fprint(w, part[1]) })
	}
	for i, sheet := range sheets {
		add(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), sheet.write)
	}
	if err != nil {
		return err
	}
	return archive.Close()
}

// indexParts gives the name and XML of each part but the sheets.
func indexParts(sheets []Sheet) [][2]string {
	var types, names, targets strings.Builder
	for i, sheet := range sheets {
		fmt.Fprintf(&types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, i+1, contentType)
		fmt.Fprintf(&names, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, escape(sheet.Name), i+1)
		fmt.Fprintf(&targets, `<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, relations)
	}
	related := func(list string) string {
		return `<Relationships xmlns="` + schemas + `package/2006/relationships">` + list + `</Relationships>`
	}
	return [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + contentType + `sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + contentType + `styles+xml"/>` + types.String() + `</Types>`},
		{"_rels/.rels", related(`<Relationship Id="rId1" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/>`)},
		{"xl/workbook.xml", `<workbook xmlns="` + mainSpace + `" xmlns:r="` + relations + `"><bookViews><workbookView/></bookViews>` +
			`<sheets>` + names.String() + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", related(targets.String() + `<Relationship Id="rId0" Type="` + relations + `/styles" Target="styles.xml"/>`)},
		{"xl/styles.xml", styles},
	}
}

func (s Sheet) write(w io.Writer) {
	fmt.Fprint(w, `<worksheet xmlns="`+mainSpace+`"><sheetViews><sheetView workbookViewId="0">`+
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`+
		`<sheetFormatPr defaultColWidth="15" defaultRowHeight="15"/><sheetData>`)
	style := styleHeading
	for _, line := range s.Lines {
		fmt.Fprintf(w, `<row r="%d">`, line.Number)
		for _, c := range line.Cells {
			if column := letters(int(c.Column)); c.Kind == csvtable.Exact {
				fmt.Fprintf(w, `<c r="%s%d"><v>%s</v></c>`, column, line.Number, c.Text)
			} else {
				fmt.Fprintf(w, `<c r="%s%d" s="%d" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`, column, line.Number, style, escape(c.Text))
			}
		}
		fmt.Fprint(w, "</row>")
		style = styleText
	}
	fmt.Fprint(w, "</sheetData></worksheet>")
}

// letters names a column that counts from 0.
func letters(column int) string {
	last := string(rune('A' + column%26))
	if column < 26 {
		return last
	}
	return letters(column/26-1) + last
}
