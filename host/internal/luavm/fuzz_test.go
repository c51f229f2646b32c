package luavm

import (
	"strings"
	"testing"
)

func FuzzCompile(f *testing.F) {
	f.Add(`local a, b = 1, {2, x = #"s" .. 3, f(...)}; a, b = b, a; for i = 1, 2 do goto n; ::n:: end return function() return a and b end`)
	f.Add("#!x\nrepeat if a != 1 then --[[ c ]] end until [=[s]=]")
	f.Fuzz(func(t *testing.T, source string) {
		if _, err := New(t.Context(), 1<<24).Compile("s.lua", source); err != nil && !strings.HasPrefix(err.Error(), "s.lua:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
