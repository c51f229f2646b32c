package result

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"
	"unicode"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/method/option"
)

func FuzzJSONIsValidAndKeepsItsValues(f *testing.F) {
	f.Add("plain", 180e6)
	f.Add("\"quoted\\\" \x1b[2J \u009b\x7f\n", math.NaN())
	f.Add("caf\xe9", math.Inf(-1))
	f.Add("", 1e-300)
	f.Fuzz(func(t *testing.T, text string, number float64) {
		table := method.NewTable("cells", method.Text("text"), method.Number("number", ""))
		table.Add(text, number)
		r := Result{Case: text, Metrics: map[string]float64{text: number}, Options: option.Values{"list": []any{number}}, Tables: []method.Table{table}}
		var written bytes.Buffer
		if err := r.WriteJSON(&written); err != nil {
			t.Fatal(err)
		}
		if strings.ContainsFunc(written.String(), func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
			t.Errorf("a control character is in %q", &written)
		}
		var read struct {
			Tables map[string][]struct {
				Text   string
				Number *float64
			}
		}
		if err := json.Unmarshal(written.Bytes(), &read); err != nil {
			t.Fatalf("%v in %s", err, &written)
		}
		row := read.Tables["cells"][0]
		if row.Text != string([]rune(text)) || (row.Number == nil) != (finite(number) == nil) || row.Number != nil && *row.Number != number {
			t.Errorf("%q and %g became %s", text, number, &written)
		}
	})
}
