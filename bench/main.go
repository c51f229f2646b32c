// Command bench times whole gridwright processes against the project's targets.
// Run it from the top of the checkout, by make bench.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// row is one benchmark.
type row struct {
	name string
	run  func(*bench) (report, error)
}

// report is what a row measured, in words, and whether that meets its target.
type report struct {
	measured, target string
	met              bool
}

// rows holds every benchmark. Each file of rows adds its own.
var rows []row

// bench holds the command line's choices.
type bench struct {
	// data is the folder that holds cases/ and data/.
	data string
	// slow asks for the baselines that take many minutes.
	slow bool
	// scratch is a folder that is removed at the end.
	scratch string
}

func main() {
	b := &bench{}
	flag.StringVar(&b.data, "data", "../shared", "folder of the benchmark cases and public data")
	flag.BoolVar(&b.slow, "slow", false, "let the baselines run for up to half an hour each")
	list := flag.Bool("list", false, "list the rows and stop")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, `usage: make bench ARGS="[flags] [ROW...]"; a ROW is a name or a regular expression for whole names`)
		flag.PrintDefaults()
	}
	flag.Parse()
	chosen, err := choose(flag.Args())
	switch {
	case err != nil:
	case *list:
		for _, r := range chosen {
			fmt.Println(r.name)
		}
	default:
		err = b.runAll(chosen)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func choose(patterns []string) ([]row, error) {
	if len(patterns) == 0 {
		return rows, nil
	}
	wanted, err := regexp.Compile("^(" + strings.Join(patterns, "|") + ")$")
	if err != nil {
		return nil, err
	}
	chosen := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !wanted.MatchString(r.name) })
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no row matches %s; -list names them", strings.Join(patterns, " "))
	}
	return chosen, nil
}

// runAll fails for a wrong answer or a broken run. A missed target is only shown.
func (b *bench) runAll(chosen []row) (err error) {
	if b.scratch, err = os.MkdirTemp("", "gridwright-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	// Studies keep their solves, which must not join the user's own.
	if err := os.Setenv("GRIDWRIGHT_HOME", filepath.Join(b.scratch, "home")); err != nil {
		return err
	}
	fmt.Printf("%s, %d cores, %s\n\n", processor(), runtime.NumCPU(), runtime.Version())
	failed := 0
	for _, r := range chosen {
		result, err := r.run(b)
		switch {
		case err != nil:
			failed++
			fmt.Printf("%-20s FAILED  %v\n", r.name, err)
		case result.target == "":
			fmt.Printf("%-20s         %s\n", r.name, result.measured)
		case result.met:
			fmt.Printf("%-20s met     %s  [target: %s]\n", r.name, result.measured, result.target)
		default:
			fmt.Printf("%-20s MISSED  %s  [target: %s]\n", r.name, result.measured, result.target)
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d rows failed", failed)
	}
	return nil
}

func processor() string {
	text, _ := os.ReadFile("/proc/cpuinfo") // absent off Linux
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return runtime.GOARCH
}
