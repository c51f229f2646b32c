package luavm

import (
	"errors"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

// Compile makes a function of a file's source. Its error begins with name:line.
func (vm *VM) Compile(name, source string) (*lua.LFunction, error) {
	source = strings.TrimPrefix(source, "\ufeff")
	if strings.HasPrefix(source, "#") {
		source = "--" + source
	}
	if strings.Contains(source, "\x00") {
		return nil, fmt.Errorf("%s: is not text in UTF-8; save it so", name)
	}
	if line := tooDeepAt(source); line > 0 {
		return nil, fmt.Errorf("%s:%d: brackets and blocks are nested deeper than the limit of %d levels", name, line, mostDepth)
	}
	body, err := parse.Parse(strings.NewReader(source), name)
	if err != nil {
		return nil, syntaxError(name, source, err)
	}
	proto, err := lua.Compile(withHelpers(repairBlock(body), lastLine(source)), name)
	if err != nil {
		return nil, syntaxError(name, source, err)
	}
	return vm.bindHelpers(proto), nil
}

// mostDepth is that of Lua's own compiler. This one has no bound, and recurses.
const mostDepth = 200

// tooDeepAt is the line on which the source passes mostDepth, or 0. Other errors are left to the parser.
func tooDeepAt(source string) int {
	scanner, state := parse.NewScanner(strings.NewReader(source), ""), &parse.Lexer{}
	for depth := 0; ; {
		token, err := scanner.Scan(state)
		if err != nil || token.Type < 0 {
			return 0
		}
		switch token.Type {
		case '(', '[', '{', parse.TDo, parse.TIf, parse.TFunction, parse.TRepeat:
			depth++
		case ')', ']', '}', parse.TEnd, parse.TUntil:
			depth--
		}
		if depth > mostDepth {
			return token.Pos.Line
		}
	}
}

// withHelpers wraps a chunk as: local (concat), (length), … = ...; return function(...) body end.
func withHelpers(body []ast.Stmt, last int) []ast.Stmt {
	function := &ast.FunctionExpr{ParList: &ast.ParList{HasVargs: true}, Stmts: body}
	function.SetLine(1)
	function.SetLastLine(last)
	return []ast.Stmt{
		at(function, &ast.LocalAssignStmt{Names: []string{concatName, lengthName, extendName, numberName}, Exprs: []ast.Expr{&ast.Comma3Expr{}}}),
		at(function, &ast.ReturnStmt{Exprs: []ast.Expr{function}}),
	}
}

func (vm *VM) bindHelpers(proto *lua.FunctionProto) *lua.LFunction {
	// The main thread may be in the middle of a call, and this one cannot fail.
	thread := vm.newThread()
	thread.Push(thread.NewFunctionFromProto(proto))
	helpers := []lua.LGFunction{vm.concat, length, extend, numberIfText}
	for _, helper := range helpers {
		thread.Push(thread.NewFunction(helper))
	}
	thread.Call(len(helpers), 1)
	return thread.Get(-1).(*lua.LFunction)
}

func lastLine(source string) int { return 1 + strings.Count(strings.TrimRight(source, "\r\n"), "\n") }

func syntaxError(name, source string, err error) error {
	if e, ok := errors.AsType[*lua.CompileError](err); ok {
		return fmt.Errorf("%s:%d: %s", name, e.Line, e.Message)
	}
	e, ok := errors.AsType[*parse.Error](err)
	switch {
	case !ok:
		return fmt.Errorf("%s: %w", name, err)
	case e.Pos.Line == parse.EOF:
		return fmt.Errorf("%s:%d: %s at the end of the file; an end, a bracket or a quotation mark may be missing", name, lastLine(source), e.Message)
	case e.Token == "!":
		return fmt.Errorf("%s:%d: syntax error near %q; write ~= for !=, and not for negation", name, e.Pos.Line, e.Token)
	}
	return fmt.Errorf("%s:%d: %s near %q", name, e.Pos.Line, e.Message, e.Token)
}
