package schema

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Number reads a decimal number, or inf with an optional sign. NaN and hexadecimal are not numbers.
func Number(cell string) (float64, bool) {
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsNaN(value) {
		return 0, false
	}
	for i := range len(cell) {
		if c := cell[i]; c == 'x' || c == 'X' || c == '_' {
			return 0, false
		}
	}
	if value == 0 {
		return 0, true // never -0, which would show in results
	}
	return value, true
}

// Huge is where solvers begin to take a number for infinity.
const Huge = 1e18

// Unbounded is like [Number], but gives infinity from [Huge] up.
func Unbounded(cell string) (float64, bool) {
	value, ok := Number(cell)
	if math.Abs(value) >= Huge {
		return math.Copysign(math.Inf(1), value), true
	}
	return value, ok
}

// Count reads a whole number from 0 up, which may be written as 2.0.
func Count(cell string) (int, bool) {
	value, ok := Number(cell)
	if !ok || value < 0 || value > math.MaxInt32 || value != math.Trunc(value) {
		return 0, false
	}
	return int(value), true
}

// Flag reads a truth value.
func Flag(cell string) (value, ok bool) {
	switch strings.ToLower(cell) {
	case "true", "yes", "y", "1", "1.0":
		return true, true
	case "false", "no", "n", "0", "0.0":
		return false, true
	}
	return false, false
}

// IsOptionValue reports whether a value from TOML is a truth value, a number, text, or a list of those.
func IsOptionValue(value any) bool {
	if items, isList := value.([]any); isList {
		return !slices.ContainsFunc(items, func(item any) bool { return !isScalar(item) })
	}
	return isScalar(value)
}

func isScalar(value any) bool {
	switch v := value.(type) {
	case bool, int64, string:
		return true
	case float64:
		return !math.IsNaN(v)
	}
	return false
}
