// Package luavm is gopher-lua with its faults repaired, and with nothing that reaches outside the process.
//
// Stock gopher-lua computes wrong numbers without an error. Some repairs rewrite the syntax
// tree, so all source must go through [VM.Compile]; and a call is protected only by [VM.protect].
package luavm

import (
	"context"
	"fmt"

	lua "github.com/yuin/gopher-lua"
)

const (
	mostCalls = 16_000
	mostSlots = 4_000_000
	// mostItems bounds a table's array part, which one assignment fills up to its index.
	// It also ends a loop that appends for ever sooner than the memory limit would.
	mostItems = 1<<21 - 2
)

// VM is one interpreter.
type VM struct {
	// L is the main thread.
	L *lua.LState
	// IsBuiltIn tells the lines that are not the user's. An error raised there names the user's line that led to it.
	IsBuiltIn func(Place) bool

	ctx context.Context
	// mostBytes bounds the length of one string.
	mostBytes int
	// callers are the threads that wait for a protected call, outermost first.
	callers []*lua.LState
	// idle are threads whose protected calls went well, and which can serve again.
	idle []*lua.LState
}

// New makes an interpreter that stops when ctx ends, and refuses strings longer than mostBytes.
func New(ctx context.Context, mostBytes int) *VM {
	lua.MaxArrayIndex = mostItems + 2
	lua.CompatVarArg = false // or a local arg would hide the script's arguments in every function of ...
	vm := &VM{ctx: ctx, mostBytes: mostBytes, L: lua.NewState(lua.Options{
		SkipOpenLibs: true, CallStackSize: mostCalls,
		RegistrySize: 256, RegistryMaxSize: mostSlots, RegistryGrowStep: 4096,
	})}
	vm.IsBuiltIn = func(Place) bool { return false }
	// Further threads must be cheap. The main one keeps a fixed stack, whose overflow has a line.
	vm.L.Options.MinimizeStackMemory = true
	for _, open := range []lua.LGFunction{lua.OpenBase, lua.OpenTable, lua.OpenString, lua.OpenMath, lua.OpenCoroutine, lua.OpenOs} {
		vm.L.Push(vm.L.NewFunction(open))
		vm.L.Call(0, 0)
	}
	vm.closeDoors()
	vm.repairErrors()
	vm.repairCoroutines()
	vm.repairNumbers()
	vm.repairRandom()
	vm.repairStrings()
	vm.repairTables()
	vm.L.SetContext(ctx)
	return vm
}

func (vm *VM) closeDoors() {
	for _, name := range []string{
		"dofile", "loadfile", "load", "loadstring", "require", "module", "getfenv", "setfenv",
		"newproxy", "_printregs", "collectgarbage", "print",
	} {
		vm.L.SetGlobal(name, lua.LNil)
	}
	// The stock table stays in the registry, which no script can reach.
	safe := vm.L.NewTable()
	for _, name := range []string{"clock", "date", "time"} {
		safe.RawSetString(name, vm.library("os").RawGetString(name))
	}
	vm.L.SetGlobal("os", safe)
	vm.library("string").RawSetString("dump", lua.LNil)
}

func (vm *VM) library(name string) *lua.LTable { return vm.L.GetGlobal(name).(*lua.LTable) }

// stock is the function that a library has before [VM.replace].
func (vm *VM) stock(library, name string) lua.LGFunction {
	return vm.library(library).RawGetString(name).(*lua.LFunction).GFunction
}

func (vm *VM) replace(library, name string, f lua.LGFunction) {
	vm.library(library).RawSetString(name, vm.L.NewFunction(f))
}

// Failure is an error that a script did not catch.
type Failure struct {
	Message string
	// Stack holds the calls that led to it, innermost first.
	Stack []Place
}

func (f *Failure) Error() string { return f.Message }

// Run calls a compiled chunk and gives the first value that it returns. The error is a [*Failure].
func (vm *VM) Run(chunk *lua.LFunction, args ...lua.LValue) (lua.LValue, error) {
	failure := &Failure{}
	handler := vm.L.NewFunction(func(l *lua.LState) int {
		failure.Stack = vm.Stack(l)
		failure.Message = vm.describe(l, l.Get(1), failure.Stack)
		return 1
	})
	if err := vm.L.CallByParam(lua.P{Fn: chunk, NRet: 1, Protect: true, Handler: handler}, args...); err != nil {
		if failure.Message == "" { // a full stack leaves no room for the handler
			failure.Message = errorValue(err).String()
		}
		return nil, failure
	}
	defer vm.L.Pop(1)
	return vm.L.Get(-1), nil
}

func (vm *VM) describe(l *lua.LState, thrown lua.LValue, stack []Place) string {
	text := Text(l, thrown)
	if _, isText := thrown.(lua.LString); isText && text != "" || len(stack) == 0 {
		return text
	}
	return fmt.Sprintf("%s: error(%s)", stack[0], text)
}

// Push gives values as the results of a Go function.
func Push(l *lua.LState, values ...lua.LValue) int {
	for _, value := range values {
		l.Push(value)
	}
	return len(values)
}
