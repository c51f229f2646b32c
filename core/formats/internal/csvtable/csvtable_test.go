package csvtable

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
)

func parse(raw string) (grid.Table, []string, error) {
	file, err := textfile.Decode("t.csv", []byte(raw))
	if err != nil {
		return grid.Table{}, nil, err
	}
	return Parse(file, Layout{Key: "id", OtherNumbers: true})
}

// utf16 holds for characters below 256.
func utf16(text, format string) string {
	var out strings.Builder
	for _, c := range text {
		out.WriteString(strings.Replace(format, "c", string([]byte{byte(c)}), 1))
	}
	return out.String()
}

// Each holds the one row é, 1.5.
var spellings = []struct {
	name, raw string
	line      int
	warning   string
}{
	{"plain", "id,mw\né,1.5", 2, ""},
	{"mark and CRLF", "\ufeffid,mw\r\né,1.5\r\n", 2, ""},
	{"CR", "id,mw\ré,1.5\r", 2, ""},
	{"UTF-16 LE", "\xff\xfe" + utf16("id\tmw\r\né\t1.5\r\n", "c\x00"), 2, ""},
	{"UTF-16 BE, no mark", utf16("id,mw\né,1.5\n", "\x00c"), 2, ""},
	{"case, spaces, quotes", " ID , \"Mw\"\n é\u00a0, \"1.5\"\n", 2, ""},
	{"spaces after quotes", "\"id\" ,mw\n\"é\" ,1.5\u200b\n\x1a", 2, ""},
	{"blank rows", "\n,\nid,mw\n\n , \né,1.5\n,\n", 6, ""},
	{"empty columns", "id,,mw,,\né,,1.5\n", 2, ""},
	{"semicolons", "sep=;\nid;mw\né;1,5\n", 3, ""},
	{"Windows-1252", "id,mw\n\xe9,1.5", 2, "t.csv: is not UTF-8 and was read as Windows-1252; if names look wrong, save it as CSV UTF-8"},
	{"title", "Loads, 2030\n\nid;mw\né;1.5", 4, "t.csv:1: what stands above the header in line 3 is left out"},
	{"row numbers", ",id,mw\n0,é,1.5", 2, "t.csv:1: the first column has no name and is left out"},
}

func TestSpellings(t *testing.T) {
	for _, tc := range spellings {
		table, warnings, err := parse(tc.raw)
		got := fmt.Sprint(table.Columns, table.Rows, warnings, err)
		if want := fmt.Sprintf("[id mw] [{t.csv:%d [é 1.5] map[]}] [%s] <nil>", tc.line, tc.warning); got != want {
			t.Errorf("%s:\n got %s\nwant %s", tc.name, got, want)
		}
	}
}

func TestDecimalMarkIsProvenByOtherCells(t *testing.T) {
	for raw, want := range map[string]string{
		"id;a;b\n1,5;1,250;0,4":            "[1,5 1.250 0.4] []",
		"id;a;b\nx;1.250;0.4":              "[x 1.250 0.4] []",
		"id;a;x_pu\nx;1,250;1,025":         "[x 1.250 1.025] []",
		"id;a;b\nx;1.234.567;−1 234,5":     "[x 1234567 -1234.5] []",
		"id,a,b\nx,\"1,234.5\",1'000":      "[x 1234.5 1000] []",
		"id,a,b\nx,\"12,34,567\",1.250":    "[x 1234567 1.250] []",
		"id,a,b\nx,\"0,5\",\"1\u202f250\"": "[x 0.5 1250] []",
		"id;a;b\nx;1,2,3;12 34":            "[x 1,2,3 12 34] []",
		"id;a;b\nx;1.250;0,4":              `[x 1250 0.4] [t.csv:2: column a: "1.250" is read as 1250, since other cells have a decimal comma]`,
		"id,a,b\nx,\"1,250\",0.4":          `[x 1250 0.4] [t.csv:2: column a: "1,250" is read as 1250, since other cells have a decimal point]`,
		"id\ta\tb\nx\t\t1.250":             `[x  1.250] [t.csv:2: column b: "1.250" is read as 1.250, with a decimal point and no thousands separator]`,
	} {
		if table, warnings, err := parse(raw); err != nil || fmt.Sprint(table.Rows[0].Cells, warnings) != want {
			t.Errorf("%q gives %v, %v, %v; want %s", raw, table.Rows, warnings, err, want)
		}
	}
}

func TestHeaderIsFoundWithoutAKey(t *testing.T) {
	for text, want := range map[string]string{
		"Loads\n\nbus;mw\na;1\n":                "[bus mw]",
		"Loads,,\nby bus,,\nbus,mw,kv\na,1,2\n": "[bus mw kv]",
		"Loads, 2030\nbus;mw;kv\na;1;2\n":       "[bus mw kv]",
		"year,1,2\n2030,5,6\n":                  "[year 1 2]",
		",wind\n0,0.5\n":                        "[wind]",
		"bus,lines\na,b;c;d;e\nf,g;h;i;j\n":     "[bus lines]",
	} {
		if table, _, err := Parse(textfile.File{Text: text}, Layout{}); err != nil || fmt.Sprint(table.Columns) != want {
			t.Errorf("%q gives %v, %v; want %s", text, table.Columns, err, want)
		}
	}
}

var refused = map[string]string{
	"id,mw,MW\n":                   "t.csv:1: column mw: appears twice; remove or rename one",
	"id,mw,kv\na,1,5,\n":           "t.csv:2: the header has 3 columns, but this row has 4; look for a stray separator, a decimal comma, a thousands separator, or text that needs quotation marks",
	"id,mw\n\"a\nb\",1\nc\n":       "t.csv:4: the header has 2 columns, but this row has 1; give a cell for each column, blank ones included",
	"id,mw,\na,1,5\n":              `t.csv:2: "5" stands in column 3, which has no name; name the column in the header, or clear the cell`,
	"id,mw\na,1\n\"b,2\nc,3\n":     "t.csv:3: a quotation mark is out of place or never closed; put quotation marks around the whole cell, and double those inside it",
	"id;mw\na;1.250\n":             `t.csv:2: column mw: "1.250" could be a fraction or thousands; drop the thousands separator, or add a 0 to the fraction`,
	"id;mw\na;1.250\nb;0,5\nc;0.5": `t.csv:2: column mw: "1.250" could be a fraction or thousands; drop the thousands separator, or add a 0 to the fraction`,
	"id,mw\na,\"1,250\"\n":         `t.csv:2: column mw: "1,250" could be a fraction or thousands; drop the thousands separator, or add a 0 to the fraction`,
	"id\tmw\na\t1,250\n":           `t.csv:2: column mw: "1,250" could be a fraction or thousands; drop the thousands separator, or add a 0 to the fraction`,
	"PK\x03\x04\x00\x00":           "t.csv: is not a text file; save it as text in UTF-8",
}

func TestRefusals(t *testing.T) {
	for raw, want := range refused {
		if _, _, err := parse(raw); err == nil || err.Error() != want {
			t.Errorf("%q:\n got %v\nwant %s", raw, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, tc := range spellings {
		f.Add(tc.raw)
	}
	for raw := range refused {
		f.Add(raw)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		table, _, _ := parse(raw)
		for _, row := range table.Rows {
			if len(row.Cells) != len(table.Columns) || row.Source.Line <= table.Source.Line {
				t.Errorf("row %v under header %q at %v", row, table.Columns, table.Source)
			}
		}
	})
}
