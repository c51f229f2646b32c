package main

import (
	"fmt"
	"path/filepath"
)

// lossesRow times the check of every set of up to two losses on goc500, the worst of each size included.
type lossesRow struct {
	options []string
	// secure is the right verdict: with no price on load, the loss of a spur is not survived.
	secure bool
}

func init() {
	rows = append(rows,
		row{"check-k2", lossesRow{[]string{"k=2"}, false}.run},
		row{"check-k2-voll", lossesRow{[]string{"k=2", "voll=9000"}, true}.run},
	)
}

func (l lossesRow) run(b *bench) (report, error) {
	const mostSeconds = 10
	e, err := median(append([]string{"check", filepath.Join(b.data, "cases", "goc500"), "--json"}, sets(l.options...)...)...)
	if err != nil {
		return report{}, err
	}
	r, err := e.result()
	if err != nil {
		return report{}, err
	}
	if r.Secure == nil || *r.Secure != l.secure {
		return report{}, fmt.Errorf("the status is %s, but secure should be %t", r.Status, l.secure)
	}
	return report{
		measured: fmt.Sprintf("%.2f s; %.0f sets in each condition, %.0f LPs", e.seconds, r.Metrics["contingencies"], r.Metrics["contingencies_needing_lp"]),
		target:   fmt.Sprintf("%d s", mostSeconds), met: e.seconds <= mostSeconds,
	}, nil
}
