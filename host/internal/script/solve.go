package script

import (
	lua "github.com/yuin/gopher-lua"

	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
)

// jobState lies behind a started solve.
type jobState struct {
	id int
	// result is nil until it has been waited for.
	result lua.LValue
}

func (s *session) solveRequest(L *lua.LState, op relay.Op) relay.Request {
	request := relay.Request{Op: op, Method: s.text(L, 1, `the name of a method, such as "sctep"`), Case: s.caseArgument(L, 2)}
	s.addOptions(L, 3, &request)
	return request
}

func (s *session) solve(L *lua.LState) int {
	return luavm.Push(L, s.resultOf(L, s.ask(L, s.solveRequest(L, relay.Solve))))
}

func (s *session) start(L *lua.LState) int {
	state := &jobState{id: s.ask(L, s.solveRequest(L, relay.Start)).Job}
	job := s.functions([]function{{"wait", s.wait}})
	job.Metatable = attach(L, s.closed("a job, whose result job:wait() gives", keys(job)), state)
	return luavm.Push(L, job)
}

func (s *session) wait(L *lua.LState) int {
	job := attached[jobState](L.Get(1))
	if job == nil {
		s.fail(L, "wait is called with a colon, as in job:wait()")
	}
	if job.result == nil {
		job.result = s.resultOf(L, s.ask(L, relay.Request{Op: relay.Wait, Job: job.id}))
	}
	return luavm.Push(L, job.result)
}

// evaluator is gw.check or gw.flow.
func (s *session) evaluator(op relay.Op) lua.LGFunction {
	return func(L *lua.LState) int {
		request := relay.Request{Op: op, Case: s.caseArgument(L, 1), Plan: s.plan(L, L.Get(2))}
		s.addOptions(L, 3, &request)
		return luavm.Push(L, s.resultOf(L, s.ask(L, request)))
	}
}
