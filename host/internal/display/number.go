package display

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// money has cents only where the sum is small enough for them to matter.
func money(amount float64) string {
	if math.Abs(amount) >= 1e4 {
		return grouped(amount, 0)
	}
	return strings.TrimSuffix(grouped(amount, 2), ".00")
}

// quantity has one decimal, or two significant digits below 1.
func quantity(amount float64) string {
	if size := math.Abs(amount); size < 1 && size >= 1e-6 {
		return strconv.FormatFloat(amount, 'g', 2, 64)
	}
	return strings.TrimSuffix(grouped(amount, 1), ".0")
}

func grouped(amount float64, decimals int) string {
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

func percent(share float64) string {
	switch value := 100 * share; {
	case value == 0:
		return "0%"
	case value < 1e-4:
		return "<0.0001%"
	case value < 1:
		return strconv.FormatFloat(value, 'g', 2, 64) + "%"
	default:
		return grouped(value, 1) + "%"
	}
}

func duration(seconds float64) string {
	if seconds < 0.9995 {
		return fmt.Sprintf("%.0f ms", 1000*seconds)
	}
	return clock(seconds)
}

func clock(seconds float64) string {
	if seconds < 60 {
		return fmt.Sprintf("%.1f s", seconds)
	}
	return (time.Duration(seconds) * time.Second).String()
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return grouped(float64(n), 0) + " " + many
}
