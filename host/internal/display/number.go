package display

import (
	"fmt"
	"time"

	"github.com/gridwright/gridwright/core/prose"
)

var money, quantity, grouped, percent, count = prose.Money, prose.Quantity, prose.Grouped, prose.Percent, prose.Count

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
