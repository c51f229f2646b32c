package display

import (
	"strings"
	"testing"
	"time"

	"github.com/gridwright/gridwright/core/method"
)

func TestNumbersReadWell(t *testing.T) {
	for _, tc := range [][2]string{
		{money(322682181.82), "322,682,182"}, {money(-1234.5), "-1,234.50"}, {money(110), "110"}, {money(-1e-9), "0"},
		{quantity(0.004), "0.004"}, {quantity(999.96), "1,000"},
		{percent(0), "0%"}, {percent(1e-9), "<0.0001%"}, {percent(9.3e-5), "0.0093%"}, {percent(0.25), "25.0%"},
		{duration(0.04), "40 ms"}, {duration(2.34), "2.3 s"}, {duration(3725.5), "1h2m5s"},
	} {
		if tc[0] != tc[1] {
			t.Errorf("%s, want %s", tc[0], tc[1])
		}
	}
}

func searching() method.Step {
	return method.Step{Phase: "branching\x1b[2J", Best: &method.Incumbent{Objective: 2000}, Bound: new(1500.0)}
}

func TestTheLiveLineFitsTheTerminal(t *testing.T) {
	for columns, want := range map[int]string{
		80: `  2.0 s  best 2,000  bound 1,500  gap 25.0%  branching\x1b[2J`,
		33: "  2.0 s  best 2,000",
	} {
		var out strings.Builder
		live := &Live{screen: &Screen{out: &out, columns: func() int { return columns }}}
		live.show(searching(), 2*time.Second)
		if want = "\r⠋" + want + "\x1b[K"; out.String() != want {
			t.Errorf("%d columns: %q, want %q", columns, out.String(), want)
		}
	}
}

func TestOffATerminalProgressIsOccasionalAndPlain(t *testing.T) {
	var out strings.Builder
	live, state := &Live{screen: &Screen{out: &out}}, searching()
	for elapsed := redrawEvery; elapsed < 25*time.Second; elapsed += redrawEvery {
		live.show(state, elapsed)
	}
	if text := out.String(); strings.Count(text, "\n") != 3 || strings.ContainsAny(text, "\r\x1b") {
		t.Errorf("printed %q, want plain lines at 1, 11 and 21 s", text)
	}
}
