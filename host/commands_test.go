package host_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// commands are those that scripts have besides testscript's own.
//
//	status N PROGRAM ARG...       runs a program, which must exit with status N
//	json FILE PATH VALUE [SHARE]  a field equals VALUE, which is JSON or a bare word; a
//	                              number may be off by SHARE (1e-6) of itself, or of 1
//	json FILE PATH <=|>= NUMBER   a field is a number on that side
//	await FILE                    waits until a file has something in it
//	gone FILE                     waits until the process whose id is in a file has ended
//
// FILE may be stdout. The steps of a PATH are joined by dots; in an array a step is
// an index, or COLUMN=TEXT for the first row that has it; len is the size of an
// array or object. So: json stdout tables.branches.id=A.flow_mw 50. "! json"
// passes if the field differs or is absent.
var commands = map[string]func(*testscript.TestScript, bool, []string){
	"status": runWithStatus, "json": assertJSON, "await": awaitFile, "gone": awaitExit,
}

func runWithStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARG...")
	}
	status, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

func assertJSON(ts *testscript.TestScript, negated bool, args []string) {
	if len(args) != 3 && len(args) != 4 {
		ts.Fatalf("usage: json FILE PATH VALUE [SHARE]")
	}
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &value))
	found := true
	for step := range strings.SplitSeq(args[1], ".") {
		if value, found = descend(value, step); !found {
			break
		}
	}
	switch {
	case !found && !negated:
		ts.Fatalf("%s has no %s", args[0], args[1])
	case found && matches(ts, value, args[2:]) == negated:
		ts.Fatalf("%s is %v", args[1], value)
	}
}

func descend(value any, step string) (any, bool) {
	switch v := value.(type) {
	case map[string]any:
		if step == "len" {
			return float64(len(v)), true
		}
		field, ok := v[step]
		return field, ok
	case []any:
		if step == "len" {
			return float64(len(v)), true
		}
		i, err := strconv.Atoi(step)
		if column, text, _ := strings.Cut(step, "="); err != nil {
			i = slices.IndexFunc(v, func(row any) bool {
				cell, ok := descend(row, column)
				return ok && fmt.Sprint(cell) == text
			})
		}
		if i >= 0 && i < len(v) {
			return v[i], true
		}
	}
	return nil, false
}

func matches(ts *testscript.TestScript, got any, args []string) bool {
	number, isNumber := got.(float64)
	operand := 1e-6
	if len(args) == 2 {
		var err error
		operand, err = strconv.ParseFloat(args[1], 64)
		ts.Check(err)
	}
	var want any
	switch {
	case args[0] == "<=":
		return isNumber && number <= operand
	case args[0] == ">=":
		return isNumber && number >= operand
	case json.Unmarshal([]byte(args[0]), &want) != nil:
		want = args[0]
	}
	if wanted, ok := want.(float64); ok {
		return isNumber && math.Abs(number-wanted) <= operand*max(1, math.Abs(wanted))
	}
	return reflect.DeepEqual(got, want)
}

func awaitFile(ts *testscript.TestScript, _ bool, args []string) {
	poll(ts, args[0]+" stays empty", func() bool {
		info, err := os.Stat(ts.MkAbs(args[0]))
		return err == nil && info.Size() > 0
	})
}

func awaitExit(ts *testscript.TestScript, _ bool, args []string) {
	pid, err := strconv.Atoi(ts.ReadFile(args[0]))
	ts.Check(err)
	process, err := os.FindProcess(pid)
	ts.Check(err)
	poll(ts, "the process lives on", func() bool {
		// An orphan stays a zombie where nothing reaps it, as in some containers.
		state, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		return process.Signal(syscall.Signal(0)) != nil || strings.Contains(string(state), ") Z ")
	})
}

func poll(ts *testscript.TestScript, complaint string, done func() bool) {
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			ts.Fatalf("%s", complaint)
		}
	}
}
