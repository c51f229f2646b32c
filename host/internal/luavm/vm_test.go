package luavm

import (
	"context"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

// evaluate gives what a script returns as text, or its error.
func evaluate(ctx context.Context, source string) string {
	vm := New(ctx, 1<<24)
	chunk, err := vm.Compile("s.lua", source)
	if err != nil {
		return err.Error()
	}
	value, err := vm.Run(chunk)
	if err != nil {
		return err.Error()
	}
	return Text(vm.L, value)
}

func ones(count int) string { return strings.Repeat("1, ", count) }

// The expected values follow from the Lua 5.1 manual and from C's printf.
func TestRepairs(t *testing.T) {
	const show = `local function show(...) local t = {} for i = 1, select("#", ...) do t[i] = tostring((select(i, ...))) end return table.concat(t, " ") end `
	for _, tc := range []struct{ name, source, want string }{
		{"swap", `local a, b = 1, 2; a, b = b, a; return show(a, b)`, "2 1"},
		{"fibonacci", `local a, b = 0, 1; for _ = 1, 10 do a, b = b, a + b end; return a`, "55"},
		{"swap of fields", `local t, i = {1, 2, 3}, 1; t[i], t[3] = t[3], t[i]; return show(unpack(t))`, "3 2 1"},
		{"key before assignment", `local t, i = {}, 1; i, t[i] = i + 1, 20; return show(i, t[1], t[2])`, "2 20 nil"},
		{"swap of upvalue and global", `local a = 1; g = 2; (function() a, g = g, a end)(); return show(a, g)`, "2 1"},
		{"swap in every kind of block", `local n = 0
			local t = { f = function(a, b) a, b = b, a; return a end }
			function t.g(a, b) repeat if false then else a, b = b, a end until true; return a end
			for _ in pairs{1} do while n == 0 do local a, b = 1, 2; do a, b = b, a end; n = b end end
			return show(t.f(1, 2), t.g(1, 2), n)`, "2 2 1"},
		{"too few and too many values", `local a, b, c = 1, 2, 3; a, b, c = unpack{b, a}; local d = 1; d = 5, d + 1; return show(a, b, c, d)`, "2 1 nil 5"},
		{"and into a local", `local t, x, y = {}, 1, 2; x = t.k and 3; y = not x and false and 4; return show(x, y)`, "nil false"},
		{"a local is not in scope of its value", `local f = function() return 1 end; local f = function() return f() + 1 end; return f()`, "2"},
		{"a local function is", `local function f(n) return n < 2 and 1 or n * f(n - 1) end; return f(5)`, "120"},
		{"goto", `local n = 0; for i = 1, 4 do if i == 2 then goto next end; n, i = n + i, 0; ::next:: end; return n`, "8"},

		{"call under the last key", `local function f() return 7, 8 end; local t = { 1, 2, x = f() }; return show(t.x, unpack(t))`, "7 1 2"},
		{"key after 50 items", `local n = 7; local t = { ` + ones(50) + `x = n + 1, 2 }; return show(#t, t[1], t[50], t[51], t.x)`, "51 1 1 2 8"},
		{"call after 50 items", `local t = { ` + ones(50) + `unpack{ 7, 8 } }; return show(#t, t[1], t[51], t[52])`, "52 1 7 8"},
		{"30,000 items", `local t = { ` + ones(30000) + `2, unpack{ 7, 8 } }; return show(#t, t[0], t[25551], t[30001], t[30003])`, "30003 nil 1 2 8"},
		{"loop by text", `local n, last = 0, "010"; for i = "2", last, "4" do n = n + i end; return n`, "18"},
		{"loop by nil", `for i = 1, last do end`, "s.lua:1: for statement limit must be a number"},
		{"numbers in gsub", `return show((("a"):gsub("a", 1234567.5)), (("ab"):gsub(".", { a = 1234567.5 })), ("a"):gsub("a", function() return 1234567.5 end))`,
			"1234567.5 1234567.5b 1234567.5 1"},
		{"later Lua", `return show(math.log(8, 2), math.log(1000, 10), math.log(1), table.unpack{ 5 })`, "3 3 0 5"},

		{"closure after pcall", `local n = 0; local function up() n = n + 1 end; up(); pcall(error, "x"); up(); return n`, "2"},
		{"closure after a failed operation", `local n = 0; local function up() n = n + 1 end; pcall(function() up(); return {} + 1 end); up(); return n`, "2"},
		{"closure from a failed xpcall", `local get; xpcall(function() local v = 42; get = function() return v end; error("x") end, tostring)
			local a, b, c, d = 1, 2, 3, 4; return get()`, "42"},
		{"pcall's results", `return show(pcall(function(...) return ... end, 1, nil, 3)) .. ";" .. show(pcall(function() end))`, "true 1 nil 3;true"},
		{"xpcall's handler", `return show(xpcall(function() error({ code = 7 }) end, function(e) return e.code end))`, "false 7"},
		{"closures of calls that share a thread", `local function counter(n) return function() n = n + 1; return n end end
			local _, a = pcall(counter, 10); local _, b = pcall(counter, 20); pcall(error); return show(a(), b(), a())`, "11 21 12"},
		{"pcall in a callback", `local n, t = 0, {3, 1, 2}; table.sort(t, function(a, b) pcall(error); n = 1; return a < b end); return show(n, unpack(t))`, "1 1 2 3"},
		{"endless pcalls", `local function f() return assert(pcall(f)) end; return (select(2, pcall(f)):match("stack overflow"))`, "stack overflow"},
		{"coroutine made in a pcall", `local _, next = pcall(coroutine.wrap, function(a) while true do a = a + coroutine.yield(a) end end); return show(next(1), next(2))`, "1 3"},
		{"error in a wrapped coroutine", `local n = 0; local function up() n = n + 1 end
			local ok, e = pcall(coroutine.wrap(function() up(); error("x", 0) end)); up(); return show(ok, e, n)`, "false x 2"},

		{"error at level 1", "\nerror('100%')", "s.lua:2: 100%"},
		{"error at level 2", "local function f() error('x', 2) end\n\nf()", "s.lua:3: x"},
		{"error of a table", "\nerror(setmetatable({}, { __tostring = function() return 'x' end }))", "s.lua:2: error(x)"},
		{"assert", `return show(select(2, pcall(assert, false, { 5 }))[1], select(2, pcall(assert, nil, "x")))`, "5 x"},

		{"tonumber", `return show(tonumber("1e6"), tonumber(" 010 "), tonumber("0x1F"), tonumber("-.5"), tonumber("ff", 16), tonumber("99999999999999999999"))`, "1000000 10 31 -0.5 255 1e+20"},
		{"not numbers", `return show(tonumber(""), tonumber("1_0"), tonumber("nan"), tonumber("inf"), tonumber("0b1"), tonumber("1e"), tonumber({}))`, "nil nil nil nil nil nil nil"},
		{"no octal", `return show("010" + 0, 2 * "010", -"010", "010" % 3, 010, math.floor("010"), 0x10)`, "10 20 -10 1 10 10 16"},
		{"arithmetic on a word", `return "x" + 1`, `s.lua:1: cannot do arithmetic on the text "x"`},
		{"huge", `return show(math.huge == 1/0, math.huge, -math.huge)`, "true inf -inf"},
		{"numbers as text", `return show(1234567.5, "" .. 1234567.5, table.concat{ 1234567.5 }, 0.1 + 0.2, 1e15, 1e100)`, "1234567.5 1234567.5 1234567.5 0.3 1000000000000000 1e+100"},
		{"concat", `local o = setmetatable({}, { __concat = function(a, b) return "o" end }); local function two() return 1, 2 end
			return show("a" .. 1 .. o .. "b" .. 2, "x" .. two(), #{two()})`, "a1o x1 2"},
		{"concat of nil", `return "a" .. nil`, "s.lua:1: attempt to concatenate a nil value"},
		{"format", `return ("%g %g %5.1f|%-4d|%04d %x %s %5s %.2s %e %c %% %i"):format(1/3, 1e6, 2.26, 7, 42, 255, 1234567.5, true, "abc", 1.5, 65, "3")`,
			"0.333333 1e+06   2.3|7   |0042 ff 1234567.5  true ab 1.500000e+00 A % 3"},
		{"format of infinity", `return ("%.1f %q"):format(math.huge, 'a"')`, `inf "a\""`},
		{"same numbers for a seed", `math.randomseed(7); local a = math.random(); math.randomseed(8); local b = math.random(); math.randomseed(7); return show(a == math.random(), a == b)`, "true false"},
		{"range of random", `local seen = {}; for _ = 1, 200 do seen[math.random(3)] = 1; seen[math.random(5, 6)] = 1 end; return show(unpack(seen, 0, 7))`, "nil 1 1 1 nil 1 1 nil"},

		{"long lists", `local t = {}; for i = 1, 100000 do t[i] = "x" end; return show(#table.concat(t, ","), select("#", unpack(t)))`, "199999 100000"},
		{"deep calls", `local function f(n) return n == 0 and 0 or 1 + f(n - 1) end; return f(10000)`, "10000"},
		{"a far index", `local t = { 1 }; t[5000000] = 2; return show(#t, t[5000000])`, "1 2"},
		{"list shortened by nil", `local t = { 3, 2, 1, 0 }; t[#t] = nil; table.sort(t); return show(table.remove(t), #t)`, "3 2"},
		{"stable sort", `local t = {}; for i = 1, 30 do t[i] = i end; table.sort(t, function(a, b) return a % 2 < b % 2 end); return show(t[1], t[15], t[16], t[30])`, "2 30 1 29"},
		{"arg in a function of ...", `arg = { "a" }; return (function(...) return arg[1] end)("b")`, "a"},
		{"doors", `return show(io, debug, package, load, loadstring, dofile, loadfile, getfenv, setfenv, module, os.execute, os.getenv, os.remove)`, strings.TrimSpace(strings.Repeat("nil ", 13))},
	} {
		t.Run(tc.name, func(t *testing.T) {
			if got := evaluate(t.Context(), show+tc.source); got != tc.want {
				t.Errorf("got %q, want %q", got, tc.want)
			}
		})
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		"\ufeffx = 1\nx = = 2":                         `s.lua:2: syntax error near "="`,
		"#!/bin/gridwright\nif x then\n\n":             "s.lua:2: syntax error at the end of the file; an end",
		"if a != b then end":                           "write ~= for !=",
		"\nbreak":                                      "s.lua:2: no loop to break",
		"x\x00=\x001\x00":                              "is not text in UTF-8",
		`("%d"):format(2.5)`:                           "2.5 is not a whole number",
		`("%d %d"):format(2)`:                          "no value",
		`("%f"):format("x")`:                           "number expected",
		`("%v"):format(1)`:                             "invalid option '%v'",
		`("x"):rep(1e12)`:                              "not enough memory",
		`local s = "x" while true do s = s .. s end`:   "not enough memory",
		`local t = {} while true do t[#t + 1] = t end`: "a list holds at most 2097150 items",
		`local function f() return 1 + f() end f()`:    "s.lua:1: stack overflow",
	} {
		if got := evaluate(t.Context(), source); !strings.Contains(got, want) {
			t.Errorf("%q gives %q, want %q in it", source, got, want)
		}
	}
}

func TestRandomNumbersRepeat(t *testing.T) {
	const source = `return math.random() .. " " .. math.random()`
	first, second := evaluate(t.Context(), source), evaluate(t.Context(), source)
	if draws := strings.Fields(first); first != second || draws[0] == draws[1] {
		t.Errorf("two runs drew %s and %s", first, second)
	}
}

func TestAStopCannotBeCaught(t *testing.T) {
	for _, catch := range []string{"pcall(loop)", "xpcall(loop, loop)", "coroutine.resume(coroutine.create(loop))"} {
		ctx, cancel := context.WithCancel(t.Context())
		vm := New(ctx, 1<<20)
		vm.L.SetGlobal("stop", vm.L.NewFunction(func(*lua.LState) int { cancel(); return 0 }))
		chunk, err := vm.Compile("s.lua", "local function loop() while true do stop() end end; while true do "+catch+" end")
		if err != nil {
			t.Fatal(err)
		}
		if _, err := vm.Run(chunk); err == nil || !strings.Contains(err.Error(), "canceled") {
			t.Errorf("%s ended with %v", catch, err)
		}
		cancel()
	}
}
