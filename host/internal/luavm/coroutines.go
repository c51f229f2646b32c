package luavm

import lua "github.com/yuin/gopher-lua"

func (vm *VM) repairCoroutines() {
	create, stockResume := vm.stock("coroutine", "create"), vm.stock("coroutine", "resume")
	resume := func(L *lua.LState) int {
		defer vm.enter(L)()
		return stockResume(L)
	}
	vm.replace("coroutine", "resume", resume)
	// The stock create ties a coroutine's life to that of the thread that makes it.
	detached := func(L *lua.LState) int {
		defer L.SetContext(L.RemoveContext())
		create(L)
		L.CheckThread(L.GetTop()).SetContext(vm.ctx)
		return 1
	}
	vm.replace("coroutine", "create", detached)
	// After an error, the stock wrap leaves the dead coroutine as the running one.
	vm.replace("coroutine", "wrap", func(L *lua.LState) int {
		detached(L)
		thread := L.Get(-1)
		return Push(L, L.NewFunction(func(L *lua.LState) int {
			L.Insert(thread, 1)
			count := resume(L)
			if L.Get(-count) == lua.LFalse {
				L.Error(L.Get(-1), 0)
			}
			return count - 1
		}))
	})
}
