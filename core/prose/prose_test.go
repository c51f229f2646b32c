package prose_test

import (
	"math"
	"testing"

	"github.com/gridwright/gridwright/core/prose"
)

func TestWords(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{prose.Money(23114160.45), "23,114,160"},
		{prose.Money(1234.5), "1,234.50"},
		{prose.Money(-0.001), "0"},
		{prose.Quantity(3241200), "3,241,200"},
		{prose.Quantity(0.01234), "0.012"},
		{prose.Decimals(-5235.701, 2), "-5,235.7"},
		{prose.Decimals(1000, 2), "1,000"},
		{prose.Decimals(1000, 0), "1,000"},
		{prose.Decimals(math.Inf(-1), 2), "-Inf"},
		{prose.Percent(0.354), "35.4%"},
		{prose.Count(1, "bus", "buses"), "1 bus"},
		{prose.Count(2000, "bus", "buses"), "2,000 buses"},
		{prose.List([]string{"a", "b", "c"}, 2), "a, b and c"},
		{prose.List([]string{"a", "b", "c", "d"}, 2), "a, b and 2 more"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
