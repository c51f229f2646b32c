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

func (s *session) solveRequest(l *lua.LState, op relay.Op) relay.Request {
	request := relay.Request{Op: op, Method: s.text(l, 1, `the name of a method, such as "sctep"`), Case: s.caseArgument(l, 2)}
	s.addOptions(l, 3, &request)
	return request
}

func (s *session) solve(l *lua.LState) int {
	return luavm.Push(l, s.resultOf(l, s.ask(l, s.solveRequest(l, relay.Solve))))
}

func (s *session) start(l *lua.LState) int {
	state := &jobState{id: s.ask(l, s.solveRequest(l, relay.Start)).Job}
	job := s.functions([]function{{"wait", s.wait}})
	job.Metatable = attach(l, s.closed("a job, whose result job:wait() gives", keys(job)), state)
	return luavm.Push(l, job)
}

func (s *session) wait(l *lua.LState) int {
	job := receiver[jobState](s, l, "job:wait()")
	if job.result == nil {
		job.result = s.resultOf(l, s.ask(l, relay.Request{Op: relay.Wait, Job: job.id}))
	}
	return luavm.Push(l, job.result)
}

// evaluator is gw.check or gw.flow.
func (s *session) evaluator(op relay.Op) lua.LGFunction {
	return func(l *lua.LState) int {
		request := relay.Request{Op: op, Case: s.caseArgument(l, 1), Plan: s.plan(l, l.Get(2))}
		s.addOptions(l, 3, &request)
		return luavm.Push(l, s.resultOf(l, s.ask(l, request)))
	}
}
