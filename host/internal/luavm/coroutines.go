package luavm

import lua "github.com/yuin/gopher-lua"

func (vm *VM) repairCoroutines() {
	create, stockResume := vm.stock("coroutine", "create"), vm.stock("coroutine", "resume")
	resume := func(l *lua.LState) int {
		defer vm.enter(l)()
		return stockResume(l)
	}
	vm.replace("coroutine", "resume", resume)
	// The stock create ties a coroutine's life to that of the thread that makes it.
	detached := func(l *lua.LState) int {
		defer l.SetContext(l.RemoveContext())
		create(l)
		l.CheckThread(l.GetTop()).SetContext(vm.ctx)
		return 1
	}
	vm.replace("coroutine", "create", detached)
	// After an error, the stock wrap leaves the dead coroutine as the running one.
	vm.replace("coroutine", "wrap", func(l *lua.LState) int {
		detached(l)
		thread := l.Get(-1)
		return Push(l, l.NewFunction(func(l *lua.LState) int {
			l.Insert(thread, 1)
			count := resume(l)
			if l.Get(-count) == lua.LFalse {
				l.Error(l.Get(-1), 0)
			}
			return count - 1
		}))
	})
}
