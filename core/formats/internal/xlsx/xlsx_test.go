package xlsx

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
)

// packed is a workbook of one sheet with this content, stored without compression so that fuzzing can reach its XML.
func packed(t testing.TB, content string) []byte {
	var raw bytes.Buffer
	archive := zip.NewWriter(&raw)
	for _, part := range append(indexParts([]Sheet{{Name: "s"}}), [2]string{"xl/worksheets/sheet1.xml", "<worksheet>" + content + "</worksheet>"}) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: part[0]})
		if err == nil {
			_, err = io.WriteString(w, part[1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return raw.Bytes()
}

// Each cell reads as {text column kind}.
var contents = map[string]string{
	`<row r="3"><c r="B3"><f>1/10</f><v>0.10000000000000001</v></c><c><v>7.0</v></c></row><row><c t="b"><v>1</v></c></row>`: "[{3 [{0.1 1 1} {7 2 1}]} {4 [{true 0 0}]}]",
	`<row><c><f>A2</f><v/></c><c t="str"><f>""</f><v></v></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c></row>`:                   "[{1 [{=A2 0 3} {#DIV/0! 2 4}]}]",
	`<row><c r="AA1" t="inlineStr"><is><r><t>a</t></r><r><t>_x0062_</t></r><rPh><t>c</t></rPh></is></c></row>`:              "[{1 [{ab 26 0}]}]",
	`<row><c><v>1</v></c></row><row><c r="B2"><v>2</v></c></row><mergeCell ref="A1:A9"/>`:                                   "[{1 [{1 0 1}]} {2 [{2 1 1} {1 0 2}]}]",
	`<row><c r="A1" t="s"><v>5</v></c></row>`:                                                                               `cell "A1" of row 1 makes no sense`,
	`<row r="2"/><row r="1"/>`: "row 1 follows row 2",
	`<row><c><v>1</v></c>`:     "XML syntax error",
}

func TestCells(t *testing.T) {
	for content, want := range contents {
		sheets, err := Read(packed(t, content))
		if err != nil && !strings.Contains(err.Error(), "is damaged: "+want) || err == nil && fmt.Sprint(sheets[0].Lines) != want {
			t.Errorf("%s gives %v, %v; want %s", content, sheets, err, want)
		}
	}
}

func TestChangedDigitFailsTheChecksum(t *testing.T) {
	raw := bytes.Replace(packed(t, "<row><c><v>1234</v></c></row>"), []byte("1234"), []byte("1235"), 1)
	if sheets, err := Read(raw); err == nil {
		t.Errorf("read %v", sheets)
	}
}

func checkSheets(t *testing.T, raw []byte) {
	sheets, _ := Read(raw)
	for _, sheet := range sheets {
		table, _, _ := csvtable.FromSheet("s", sheet.Lines, csvtable.LayoutOf("conditions"))
		for _, row := range table.Rows {
			if len(row.Cells) != len(table.Columns) || row.Source.Line <= table.Source.Line {
				t.Errorf("row %v under header %q at %v", row, table.Columns, table.Source)
			}
		}
	}
}

func FuzzSheet(f *testing.F) {
	for content := range contents {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) { checkSheets(t, packed(t, content)) })
}

func FuzzArchive(f *testing.F) {
	f.Add(packed(f, "<row><c><v>1</v></c></row>"))
	f.Fuzz(checkSheets)
}

func FuzzTextSurvives(f *testing.F) {
	for _, text := range []string{" a\r\n<b>\x00", "_x0041_", "_x005F_x0041\x01"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if text == "" || !utf8.ValidString(text) {
			return
		}
		var raw bytes.Buffer
		if err := Write(&raw, []Sheet{{"s", []csvtable.Line{{Number: 1, Cells: []csvtable.Cell{{Text: text}}}}}}); err != nil {
			t.Fatal(err)
		}
		if sheets, err := Read(raw.Bytes()); err != nil || sheets[0].Lines[0].Cells[0].Text != text {
			t.Errorf("%q comes back as %v, %v", text, sheets, err)
		}
	})
}
