package luavm

import (
	"errors"
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

const (
	// mostNested bounds protected calls and coroutines within each other, as each takes Go's own stack.
	mostNested = 200
	// mostLevels bounds a walk of the call stack, whose cost is quadratic.
	mostLevels = 100
)

// Place is a line of a Lua file.
type Place struct {
	File string
	Line int
}

func (p Place) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// Stack lists the lines of the Lua functions that are running, innermost first.
func (vm *VM) Stack(L *lua.LState) []Place {
	return slices.DeleteFunc(vm.levels(L), func(p Place) bool { return p.File == "" })
}

// levels has a blank place for each Go function.
func (vm *VM) levels(L *lua.LState) (places []Place) {
	for _, thread := range slices.Backward(append(slices.Clip(vm.callers), L)) {
		for level := 0; len(places) < mostLevels; level++ {
			frame, ok := thread.GetStack(level)
			if !ok {
				break
			}
			_, _ = thread.GetInfo("Sl", frame, lua.LNil) // fails only for another first argument
			places = append(places, Place{frame.Source, frame.CurrentLine})
		}
	}
	return places
}

func (vm *VM) repairErrors() {
	vm.replace("_G", "pcall", vm.pcall)
	vm.replace("_G", "xpcall", vm.xpcall)
	vm.replace("_G", "error", vm.raise)
	vm.replace("_G", "assert", assert)
}

// newThread shares the main thread's context. A context of its own would end with the thread that made it.
func (vm *VM) newThread() *lua.LState {
	vm.L.RemoveContext()
	thread, _ := vm.L.NewThread()
	vm.L.SetContext(vm.ctx)
	thread.SetContext(vm.ctx)
	return thread
}

// enter notes that L waits for another thread, until the function that it gives is called.
func (vm *VM) enter(L *lua.LState) (leave func()) {
	if len(vm.callers) >= mostNested {
		L.RaiseError("stack overflow")
	}
	vm.callers = append(vm.callers, L)
	return func() { vm.callers = vm.callers[:len(vm.callers)-1] }
}

// protect calls a function on another thread, and gives its results or what it threw. An error
// detaches the closures of its whole thread from their locals, so it must not be the caller's.
func (vm *VM) protect(L *lua.LState, call []lua.LValue) (values []lua.LValue, ok bool) {
	defer vm.enter(L)()
	if len(vm.idle) == 0 {
		vm.idle = append(vm.idle, vm.newThread())
	}
	thread := vm.idle[len(vm.idle)-1]
	vm.idle = vm.idle[:len(vm.idle)-1]
	Push(thread, call...)
	if err := thread.PCall(len(call)-1, lua.MultRet, nil); err != nil {
		if vm.ctx.Err() != nil {
			L.Error(errorValue(err), 0) // a limit cannot be caught
		}
		return []lua.LValue{errorValue(err)}, false
	}
	values = arguments(thread, 1)
	thread.SetTop(0)
	vm.idle = append(vm.idle, thread)
	return values, true
}

func errorValue(err error) lua.LValue {
	if thrown, ok := errors.AsType[*lua.ApiError](err); ok {
		return thrown.Object
	}
	return lua.LString(err.Error())
}

func arguments(L *lua.LState, first int) (values []lua.LValue) {
	for i := first; i <= L.GetTop(); i++ {
		values = append(values, L.Get(i))
	}
	return values
}

func (vm *VM) pcall(L *lua.LState) int {
	L.CheckAny(1)
	values, ok := vm.protect(L, arguments(L, 1))
	return Push(L, lua.LBool(ok)) + Push(L, values...)
}

func (vm *VM) xpcall(L *lua.LState) int {
	handler := L.CheckFunction(2)
	values, ok := vm.protect(L, append([]lua.LValue{L.Get(1)}, arguments(L, 3)...))
	if !ok {
		values, _ = vm.protect(L, []lua.LValue{handler, values[0]})
	}
	return Push(L, lua.LBool(ok)) + Push(L, values...)
}

// raise is error(message, level). The stock one names the same line at levels 1 and 2.
func (vm *VM) raise(L *lua.LState) int {
	thrown, level := L.Get(1), L.OptInt(2, 1)
	if text, isText := thrown.(lua.LString); isText && level > 0 {
		if places := vm.levels(L); level < len(places) && places[level].File != "" {
			thrown = lua.LString(places[level].String()+": ") + text
		}
	}
	L.Error(thrown, 0)
	return 0
}

// assert throws its message as it is. The stock one takes only text.
func assert(L *lua.LState) int {
	switch {
	case lua.LVAsBool(L.CheckAny(1)):
	case L.Get(2) == lua.LNil:
		L.RaiseError("assertion failed!")
	default:
		L.Error(L.Get(2), 0)
	}
	return L.GetTop()
}
