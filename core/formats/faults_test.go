package formats_test

import (
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
)

func TestAllFaultsComeInOneRunAndNoneFollowsFromAnother(t *testing.T) {
	const (
		negative = `candidate_branches.csv:2: column annual_cost: "-5" is negative; give 0 or more`
		quote    = "a quotation mark is out of place or never closed; put quotation marks around the whole cell, and double those inside it"
	)
	for name, tc := range map[string]struct {
		changed files
		want    []string
	}{
		"a ragged row still names its bus": {
			files{"case.toml": "base_mva = 0", "buses.csv": "id,load_mw\n1,\n2,x,5\n", "generators.csv": "id,bus,pmax_mw\nG,3,5\n"},
			[]string{
				"buses.csv:3: the header has 2 columns, but this row has 3; look for a stray separator, a decimal comma, a thousands separator, or text that needs quotation marks",
				negative, "case.toml:1: base_mva cannot be 0; give a positive number, such as 100",
				`generators.csv:2: column bus: "3" is not a known bus; correct the id or add it to buses.csv`,
			},
		},
		"buses that break off": {files{"buses.csv": "id\n\"1\n2\n"}, []string{"buses.csv:2: " + quote, negative}},
		"conditions that are no text": {
			files{"buses.csv": "id,profile\n1,town\n2,\n", "conditions.csv": "PK\x03\x04\x00"},
			[]string{negative, "conditions.csv: is not a text file; save it as text in UTF-8"},
		},
		"an ambiguous number": {
			files{"buses.csv": "id;load_mw\n1;1,250\n2;\n"},
			[]string{`buses.csv:2: column load_mw: "1,250" could be a fraction or thousands; drop the thousands separator, or add a 0 to the fraction`, negative},
		},
		"overrides of a network that is missing": {
			files{"case.toml": "network = 'gone.m'", "branches.csv": "id,rating_mw\n1-2-1,5\n", "contingencies.csv": "id,element\nc,2-1-2\n"},
			[]string{negative, `case.toml:1: "gone.m" cannot be found; give its path from the case folder`},
		},
	} {
		t.Run(name, func(t *testing.T) {
			tc.changed["candidate_branches.csv"] = "id,from,to,x_pu,annual_cost\nN,1,2,0.1,-5\n"
			enter(t, tc.changed)
			_, err := formats.Load(".")
			wantFaults(t, err, strings.Join(tc.want, "\n"))
		})
	}
}
