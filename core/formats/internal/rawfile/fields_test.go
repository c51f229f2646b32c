package rawfile

import (
	"slices"
	"testing"
)

func fieldsOfLine(text string) []string {
	line := NewLine(1, text)
	fields := []string{}
	for i := range line.Len() {
		fields = append(fields, line.Field(i))
	}
	return fields
}

func TestFields(t *testing.T) {
	for text, want := range map[string][]string{
		" 1 , 2,,\t4 5/ 6, 'x":     {"1", "2", "", "4", "5"},
		",1,":                      {"", "1"},
		"/ all comment":            {},
		"1,',/,',2 / it's":         {"1", ",/,", "2"},
		"'L'ILE','JONES'    ',3":   {"L'ILE", "JONES'", "3"},
		"'L' ILE',3":               {"L' ILE", "3"},
		`'A' 'B', '' ' ' "it's" 7`: {"A", "B", "", "", "it's", "7"},
		"1 'A' 230 / B's, too":     {"1", "A", "230"},
	} {
		if got := fieldsOfLine(text); !slices.Equal(got, want) {
			t.Errorf("%s has fields %q, want %q", text, got, want)
		}
	}
}

func FuzzQuote(f *testing.F) {
	for _, seed := range []string{"", "a',b", "\"' , /\n0", " ,"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, line := range []string{"1,'A'," + Quote(text) + ",7", "1 2 " + Quote(text) + " 7"} {
			if got := fieldsOfLine(line); len(got) != 4 || got[3] != "7" {
				t.Errorf("%s has fields %q", line, got)
			}
		}
	})
}
