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
func (vm *VM) Stack(l *lua.LState) []Place {
	return slices.DeleteFunc(vm.levels(l), func(p Place) bool { return p.File == "" })
}

// levels has a blank place for each Go function.
func (vm *VM) levels(l *lua.LState) (places []Place) {
	for _, thread := range slices.Backward(append(slices.Clip(vm.callers), l)) {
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

// enter notes that l waits for another thread, until the function that it gives is called.
func (vm *VM) enter(l *lua.LState) (leave func()) {
	if len(vm.callers) >= mostNested {
		l.RaiseError("stack overflow")
	}
	vm.callers = append(vm.callers, l)
	return func() { vm.callers = vm.callers[:len(vm.callers)-1] }
}

// protect calls a function on another thread, and gives its results or what it threw. An error
// detaches the closures of its whole thread from their locals, so it must not be the caller's.
func (vm *VM) protect(l *lua.LState, call []lua.LValue) (values []lua.LValue, ok bool) {
	defer vm.enter(l)()
	if len(vm.idle) == 0 {
		vm.idle = append(vm.idle, vm.newThread())
	}
	thread := vm.idle[len(vm.idle)-1]
	vm.idle = vm.idle[:len(vm.idle)-1]
	Push(thread, call...)
	if err := thread.PCall(len(call)-1, lua.MultRet, nil); err != nil {
		if vm.ctx.Err() != nil {
			l.Error(errorValue(err), 0) // a limit cannot be caught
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

func arguments(l *lua.LState, first int) (values []lua.LValue) {
	for i := first; i <= l.GetTop(); i++ {
		values = append(values, l.Get(i))
	}
	return values
}

func (vm *VM) pcall(l *lua.LState) int {
	l.CheckAny(1)
	values, ok := vm.protect(l, arguments(l, 1))
	return Push(l, lua.LBool(ok)) + Push(l, values...)
}

func (vm *VM) xpcall(l *lua.LState) int {
	handler := l.CheckFunction(2)
	values, ok := vm.protect(l, append([]lua.LValue{l.Get(1)}, arguments(l, 3)...))
	if !ok {
		values, _ = vm.protect(l, []lua.LValue{handler, values[0]})
	}
	return Push(l, lua.LBool(ok)) + Push(l, values...)
}

// raise is error(message, level). The stock one names the same line at levels 1 and 2.
func (vm *VM) raise(l *lua.LState) int {
	thrown, level := l.Get(1), l.OptInt(2, 1)
	if text, isText := thrown.(lua.LString); isText && level > 0 {
		if place := vm.blamed(vm.levels(l), level); place.File != "" {
			thrown = lua.LString(place.String()+": ") + text
		}
	}
	l.Error(thrown, 0)
	return 0
}

// blamed is the line that an error of some level names, or a blank place.
func (vm *VM) blamed(places []Place, level int) Place {
	for i := level; i < len(places); i++ {
		if !vm.IsBuiltIn(places[i]) && (i == level || places[i].File != "") {
			return places[i]
		}
	}
	return Place{}
}

// assert throws its message as it is. The stock one takes only text.
func assert(l *lua.LState) int {
	switch {
	case lua.LVAsBool(l.CheckAny(1)):
	case l.Get(2) == lua.LNil:
		l.RaiseError("assertion failed!")
	default:
		l.Error(l.Get(2), 0)
	}
	return l.GetTop()
}
