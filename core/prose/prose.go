// Package prose writes numbers and lists for people to read.
package prose

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Money has cents only where the sum is small enough for them to matter.
func Money(amount float64) string {
	if math.Abs(amount) >= 1e4 {
		return Grouped(amount, 0)
	}
	return strings.TrimSuffix(Grouped(amount, 2), ".00")
}

// Quantity has one decimal, or two significant digits below 1.
func Quantity(amount float64) string {
	if size := math.Abs(amount); size < 1 && size >= 1e-6 {
		return strconv.FormatFloat(amount, 'g', 2, 64)
	}
	return strings.TrimSuffix(Grouped(amount, 1), ".0")
}

// Decimals is [Grouped] without the zeros that end its decimals.
func Decimals(amount float64, most int) string {
	digits := Grouped(amount, most)
	if most <= 0 {
		return digits
	}
	return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
}

// Grouped has commas between its thousands.
func Grouped(amount float64, decimals int) string {
	if math.IsInf(amount, 0) {
		return strconv.FormatFloat(amount, 'f', 0, 64)
	}
	digits := strconv.FormatFloat(math.Abs(amount), 'f', decimals, 64)
	whole, _, _ := strings.Cut(digits, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if amount < 0 && strings.Trim(digits, "0.") != "" {
		return "-" + digits
	}
	return digits
}

// Percent writes a share.
func Percent(share float64) string {
	switch value := 100 * share; {
	case value == 0:
		return "0%"
	case value < 1e-4:
		return "<0.0001%"
	case value < 1:
		return strconv.FormatFloat(value, 'g', 2, 64) + "%"
	default:
		return Grouped(value, 1) + "%"
	}
}

// Count reads like: 1 bus, 2 buses.
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Grouped(float64(n), 0) + " " + many
}

// List reads like: a, b and c. Past so many items it counts the rest.
func List(items []string, most int) string {
	if len(items) > most+1 {
		items = append(items[:most:most], fmt.Sprintf("%d more", len(items)-most))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}
