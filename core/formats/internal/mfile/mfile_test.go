package mfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
)

var testLibrary = Library{
	Functions: map[string][]Constant{"idx": {{"A", 1}, {"B", 2}, {"C", 3}}},
	Scripts:   map[string][]Constant{"define": {{"B", 2}}},
}

func evaluate(text string) (Workspace, error) {
	return Evaluate(textfile.File{Path: "c.m", Text: text}, testLibrary)
}

func shown(v Value) string {
	if v.Kind != Matrix {
		return fmt.Sprintf("%s %q", v.size(), v.Texts)
	}
	rows := make([]string, v.Rows)
	for i := range rows {
		rows[i] = strings.Trim(fmt.Sprintf("%.6g", v.Row(i)), "[]")
	}
	return strings.Join(rows, "; ")
}

// Each sets x. The values follow from MATLAB's documented rules.
var programs = []struct{ text, want string }{
	{"x = [1 -2]", "1 -2"},
	{"x = [1 - 2]", "-1"},
	{"x = [1-2, 1 +2, 1+ 2]", "-1 1 2 3"},
	{"x = [1 -.5 - 1 (2 -1) -(3)]", "1 -1.5 1 -3"},
	{"a = 2; x = [a (1) a(1) -a a' 3 *a]", "2 1 2 -2 2 6"},
	{"x = [1*10^-2*0 1*10^-2 -2^2 2^3^2 2^-1*4]", "0 0.01 -4 64 2"},
	{"x = [1. .5 1e3 1.5E-1 2d1 Inf -Inf 1./4]", "1 0.5 1000 0.15 20 +Inf -Inf 0.25"},
	{"x = [\n 1 2 % one\n\n 3, 4,; % 5 6\n]", "1 2; 3 4"},
	{"x = [1 ... more\n 2 ...\n -3]", "1 2 -3"},
	{"x = [1\n%{\n2\n %{\n3\n %}\n4\n%}\n5]", "1; 5"},
	{"x = 1; %{\nx = 2;", "2"},
	{"a = [1; 2]; x = [a [3; 4]; 5 6; []]", "1 3; 2 4; 5 6"},
	{"x = [1:3 10:-5:0 3:1]", "1 2 3 10 5 0"},
	{"x = 0:0.1:0.3", "0 0.1 0.2 0.3"},
	{"x = [1 2; 3 4]' .* [1 10]", "1 30; 2 40"},
	{"x = 100 * sin(acos(0.8)) + sqrt(16) * cos(pi)", "56"},
	{"x = max([1 5 NaN], 2) + ones(1, 3)", "3 6 3"},
	{"[P, ~, ...\n R] = idx; x = [1 2 3; 4 5 6]; x(:, [P R]) = x(:, [P, R]) / 2", "0.5 2 1.5; 2 5 3"},
	{"define\nx = [1 2; 3 4]; x(2:end, B) = 9", "1 2; 3 9"},
	{"x = [1 2; 3 4]; x(:, [2 1]) = x", "2 1; 4 3"},
	{"x = [1 2]; y = x; y(1) = 5;", "1 2"},
	{"x = [1 2]; x(end+1, :) = [3 4]; x(1, size(x, 2) + 1) = 7", "1 2 7; 3 4 0"},
	{"x = [1 2; 3 4; 5 6]; x(2, :) = []", "1 2; 5 6"},
	{"x = [1 0; 3 4; 5 0]; x(x(:, 2) == 0 & x(:, 1) > 1, 2) = 99", "1 0; 3 4; 5 99"},
	{"a = [5; 0; 7]; x = a(find(a))", "5; 7"},
	{"a = [5 6 7]; x = a([true false true])", "5 7"},
	{"function x = f()\nx = 1;\nreturn\nx = 2;", "1"},
	{"function x = f\ns = struct(); s.a.b = 3; x = s.a.b\nend\n% done", "3"},
	{"x = 'it''s 5% ... ok'", `1x1 ["it's 5% ... ok"]`},
	{"x = {'a; b' 'c'\n \"d\", -1.5;}", `2x2 ["a; b" "c" "d" "-1.5"]`},
}

func TestEvaluate(t *testing.T) {
	for _, tc := range programs {
		w, err := evaluate(tc.text)
		if err != nil {
			t.Errorf("%q: %v", tc.text, err)
		} else if got := shown(w.Variables["x"].Value); got != tc.want {
			t.Errorf("%q gives %s, want %s", tc.text, got, tc.want)
		}
	}
}

var refused = []struct{ text, want string }{
	{"x = 1;\nif x\n x = 2;\nend", `2: cannot evaluate "if x"`},
	{"x = 1;\nscale_load(2, x);", `2: cannot evaluate "scale_load(2, x);"`},
	{"x = loadcase('case9');", `1: cannot evaluate "loadcase", which is not a known matrix or function`},
	{"%{\n%}\nx = [1 ...\n PD];", `4: cannot evaluate "PD", which is not a known matrix or number`},
	{"x = [1 2\n3 4\n5 - 6\n];", "3: this row has 1 elements, but the rows above have 2"},
	{"x = [1.2.3]", `1: cannot evaluate ".3]"`},
	{"x = [5MW]", `1: cannot evaluate "MW]"`},
	{"x = [1,,2]", `1: cannot evaluate ",2]"`},
	{"x = 1 2", `1: cannot evaluate "2"`},
	{"x = [1 2\n3 4\n", "1: the bracket is never closed"},
	{"x = 'a\n'", "1: the text is never closed"},
	{"x = 1\n%{\nx = 2", "2: the block comment is never closed"},
	{"x = 1 +", "1: the statement is incomplete"},
	{"x = sqrt(-1)", "1: the result is not a real number"},
	{"x = [1 2] * [3; 4]", "1: cannot evaluate 1x2 * 2x1 as matrix algebra"},
	{"x = [1 2] + [1 2 3]", "1: matrices of 1x2 and 1x3 do not match"},
	{"x = 'a' + 1", "1: text or a cell array stands where numbers are needed"},
	{"x = [1 2]; y = x(2, 1)", "1: subscript (2, 1) lies outside a matrix of 1x2"},
	{"x = [1 2]; x(1, 0) = 1", "1: subscript 0 is not a whole number from 1 up"},
	{"x = [1 2; 3 4]; x(3) = 1", "1: a matrix needs two subscripts, for rows and columns"},
	{"x = [1 2]; x(1, :) = [1 2 3]", "1: a matrix of 1x3 does not fit in 1x2 places"},
	{"x = 1; x(1e6, 1e6) = 1", "1: the file computes too many numbers"},
	{"x = 1:Inf", "1: the range has no end"},
	{"x = " + strings.Repeat("(", 1000), "1: brackets are nested too deeply"},
	{"function x = f\nx = 1;\nend\nx = 2;", `4: cannot evaluate "x = 2;"`},
}

func TestRefusalNamesTheLine(t *testing.T) {
	for _, tc := range refused {
		if _, err := evaluate(tc.text); err == nil || !strings.HasPrefix(err.Error(), "c.m:"+tc.want+"; ") {
			t.Errorf("%.60q: error is %v, want %s", tc.text, err, tc.want)
		}
	}
}

func TestRowsKeepTheirLines(t *testing.T) {
	w, err := evaluate("%column_names% a b\nx = [\n1 2\n% gone\n3 4\n5 6];\nx(1, :) = [];\nx(3, :) = 7;\ny = 2 * [x; 8 9];")
	if err != nil {
		t.Fatal(err)
	}
	x, y := w.Variables["x"], w.Variables["y"]
	if got := fmt.Sprint(x.Lines, x.ColumnNames, y.Lines, y.ColumnNames); got != "[5 6 8] [a b] [5 6 8 9] []" {
		t.Errorf("lines and names are %s", got)
	}
}

// The fast paths of reading and writing numbers must agree with strconv to the bit.
func TestNumbersSurviveExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		text := strconv.FormatFloat(random.Float64()*math.Pow10(random.IntN(24)-7), 'f', random.IntN(12), 64)
		want, _ := strconv.ParseFloat(text, 64)
		s := scanner{text: text}
		read, _ := s.number()
		written := string(AppendNumber(nil, -want))
		if again, err := strconv.ParseFloat(written, 64); read != want || again != -want || err != nil {
			t.Fatalf("%s reads as %v, and its negative is written %s", text, read, written)
		}
	}
}

func FuzzEvaluate(f *testing.F) {
	for _, tc := range append(programs, refused...) {
		f.Add(tc.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		w, _ := evaluate(text)
		for name, v := range w.Variables {
			if len(v.Numbers)+len(v.Texts) != v.Rows*v.Cols || v.Lines != nil && len(v.Lines) != v.Rows {
				t.Errorf("%s is %+v", name, v.Value)
			}
		}
	})
}
