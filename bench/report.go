package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gridwright/gridwright/internal/browser"
)

func init() {
	rows = append(rows, row{"report-goc2000", largeReport}, row{"report-overhead", reportOverhead})
}

// largeReport times the page from a new tab to its first full drawing.
func largeReport(b *bench) (report, error) {
	out := filepath.Join(b.scratch, "report")
	solve := []string{"solve", "sctep", filepath.Join(b.data, "cases/goc2000"), "--explain", "--out", out}
	if _, err := execute(nil, append(solve, sets("redispatch_mw=0", "voll=9000")...)...); err != nil {
		return report{}, err
	}
	path := filepath.Join(out, "report.html")
	info, err := os.Stat(path)
	if err != nil {
		return report{}, err
	}
	ctx, stop, err := browser.Start(context.Background())
	if err != nil {
		return report{}, err
	}
	defer stop()
	start := time.Now()
	page, err := browser.Open(ctx, path, 1200)
	if err != nil {
		return report{}, err
	}
	seconds, mb := time.Since(start).Seconds(), float64(info.Size())/1e6
	if problems := page.Problems(); len(problems) > 0 {
		return report{}, fmt.Errorf("the page has problems: %q", problems)
	}
	return report{fmt.Sprintf("%.1f MB, drawn in %.2f s", mb, seconds), "10 MB, 3 s", mb < 10 && seconds <= 3}, nil
}

// reportOverhead compares a long solve with the same one under --out, which explains it and writes every file.
func reportOverhead(b *bench) (report, error) {
	solve := slices.Concat([]string{"solve", "sctep", filepath.Join(b.data, "cases/ieee300-scenarios")}, sets("redispatch_mw=0", "voll=9000"))
	bare, err := median(solve...)
	if err != nil {
		return report{}, err
	}
	saved, err := median(append(solve, "--out", filepath.Join(b.scratch, "overhead"))...)
	added := saved.seconds/bare.seconds - 1
	return report{fmt.Sprintf("%.2f s, and %.2f s with --out: %+.0f%%", bare.seconds, saved.seconds, 100*added), "+25%", added <= 0.25}, err
}
