package luavm

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// directive is one %flags[width][.precision]verb of a format.
type directive struct {
	flags string
	// precision is negative if there is none.
	width, precision int
	verb             byte
}

// format is string.format by C's rules. The stock one is Go's, and writes its errors into the text.
func format(l *lua.LState) int {
	var out strings.Builder
	for rest, n := l.CheckString(1), 1; ; {
		literal, after, found := strings.Cut(rest, "%")
		out.WriteString(literal)
		if !found {
			return Push(l, lua.LString(out.String()))
		}
		var d directive
		if d, rest = cutDirective(l, after); d.verb == '%' {
			out.WriteByte('%')
			continue
		}
		if n++; n > l.GetTop() {
			l.ArgError(n, "no value")
		}
		out.WriteString(d.apply(l, n))
	}
}

func cutDirective(l *lua.LState, text string) (d directive, rest string) {
	rest = strings.TrimLeft(text, "-+ #0")
	d.flags, d.precision = text[:len(text)-len(rest)], -1
	d.width, rest = cutDigits(rest)
	if after, found := strings.CutPrefix(rest, "."); found {
		d.precision, rest = cutDigits(after)
	}
	if rest == "" || strings.IndexByte("%cdiuoxXeEfgGqs", rest[0]) < 0 {
		l.RaiseError("invalid option '%%%s' to 'format'", text[:min(len(text), len(text)-len(rest)+1)])
	}
	d.verb = rest[0]
	return d, rest[1:]
}

// cutDigits takes two at most, as Lua does.
func cutDigits(text string) (int, string) {
	count := min(2, len(text)-len(strings.TrimLeft(text, "0123456789")))
	number, _ := strconv.Atoi(text[:count])
	return number, text[count:]
}

func (d directive) apply(l *lua.LState, n int) string {
	switch d.verb {
	case 's':
		return d.sprint(Text(l, l.Get(n)))
	case 'q':
		return `"` + strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`).Replace(l.CheckString(n)) + `"`
	case 'e', 'E', 'f', 'g', 'G':
		return d.float(checkNumber(l, n))
	}
	number := checkNumber(l, n)
	if number != math.Trunc(number) || math.Abs(number) >= 1<<63 {
		l.ArgError(n, numberText(number)+" is not a whole number; use %.0f to round it")
	}
	switch d.verb {
	case 'c':
		return string([]byte{byte(number)})
	case 'o', 'x', 'X':
		return d.sprint(uint64(int64(number)))
	}
	d.verb = 'd'
	return d.sprint(int64(number))
}

func (d directive) float(number float64) string {
	if math.IsInf(number, 0) || math.IsNaN(number) {
		return directive{strings.ReplaceAll(d.flags, "0", ""), d.width, -1, 's'}.sprint(numberText(number))
	}
	if d.precision < 0 {
		d.precision = 6
	}
	return d.sprint(number)
}

func (d directive) sprint(value any) string {
	layout := "%" + d.flags
	if d.width > 0 {
		layout += strconv.Itoa(d.width)
	}
	if d.precision >= 0 {
		layout += "." + strconv.Itoa(d.precision)
	}
	return fmt.Sprintf(layout+string(d.verb), value)
}
