package luavm

import (
	"fmt"
	"strings"

	"github.com/yuin/gopher-lua/ast"
)

// Names that no script can spell.
const (
	concatName = "(concat)"
	lengthName = "(length)"
	extendName = "(extend)"
	numberName = "(number)"
)

// at gives a new node the lines of an old one.
func at[N ast.PositionHolder](old ast.PositionHolder, node N) N {
	node.SetLine(old.Line())
	node.SetLastLine(old.LastLine())
	return node
}

func repairBlock(block []ast.Stmt) []ast.Stmt {
	for i, statement := range block {
		block[i] = repairStatement(statement)
	}
	return block
}

func repairStatement(statement ast.Stmt) ast.Stmt {
	switch s := statement.(type) {
	case *ast.AssignStmt:
		repairList(s.Lhs)
		repairList(s.Rhs)
		if len(s.Lhs) > 1 || len(s.Rhs) > 1 || isLogical(s.Rhs[0]) {
			return assignInTurn(s)
		}
	case *ast.LocalAssignStmt:
		repairList(s.Exprs)
		hideFromItself(s)
	case *ast.FuncCallStmt:
		repair(&s.Expr)
	case *ast.DoBlockStmt:
		repairBlock(s.Stmts)
	case *ast.WhileStmt:
		repair(&s.Condition)
		repairBlock(s.Stmts)
	case *ast.RepeatStmt:
		repair(&s.Condition)
		repairBlock(s.Stmts)
	case *ast.IfStmt:
		repair(&s.Condition)
		repairBlock(s.Then)
		repairBlock(s.Else)
	case *ast.NumberForStmt:
		repairBounds(&s.Init, &s.Limit, &s.Step)
		repairBlock(s.Stmts)
	case *ast.GenericForStmt:
		repairList(s.Exprs)
		repairBlock(s.Stmts)
	case *ast.FuncDefStmt:
		repairBlock(s.Func.Stmts)
	case *ast.ReturnStmt:
		repairList(s.Exprs)
	}
	return statement
}

// assignInTurn evaluates the targets' tables and keys and all the values into fresh locals, and only then
// assigns. The compiler writes each value straight into its local, so that a, b = b, a would lose a;
// and x = t.k and y would leave x as it was when t.k is nil.
func assignInTurn(s *ast.AssignStmt) ast.Stmt {
	var block, stores []ast.Stmt
	local := func(role string, i int) *ast.IdentExpr {
		return at(s, &ast.IdentExpr{Value: fmt.Sprintf("(%s %d)", role, i)})
	}
	values := at(s, &ast.LocalAssignStmt{Exprs: s.Rhs})
	for i, target := range s.Lhs {
		if field, ok := target.(*ast.AttrGetExpr); ok {
			table, key := local("table", i), local("key", i)
			block = append(block, at(s, &ast.LocalAssignStmt{Names: []string{table.Value, key.Value}, Exprs: []ast.Expr{field.Object, field.Key}}))
			target = at(field, &ast.AttrGetExpr{Object: table, Key: key})
		}
		value := local("value", i)
		values.Names = append(values.Names, value.Value)
		stores = append(stores, at(s, &ast.AssignStmt{Lhs: []ast.Expr{target}, Rhs: []ast.Expr{value}}))
	}
	return at(s, &ast.DoBlockStmt{Stmts: append(append(block, values), stores...)})
}

func isLogical(expression ast.Expr) bool {
	_, ok := expression.(*ast.LogicalOpExpr)
	return ok
}

// hideFromItself keeps "local f = function" from compiling as "local function f", in whose body f is the new
// local. The parser gives only the second a last line, and the compiler treats only a lone function so.
func hideFromItself(s *ast.LocalAssignStmt) {
	if len(s.Exprs) != 1 || s.LastLine() != 0 {
		return
	}
	if _, ok := s.Exprs[0].(*ast.FunctionExpr); ok {
		s.Exprs = append(s.Exprs, at(s, &ast.NilExpr{}))
	}
}

// repairBounds lets a for loop count by text, such as arg[1], which Lua converts.
func repairBounds(bounds ...*ast.Expr) {
	for _, bound := range bounds {
		switch (*bound).(type) {
		case nil, *ast.NumberExpr, *ast.UnaryLenOpExpr, *ast.UnaryMinusOpExpr, *ast.ArithmeticOpExpr:
			repair(bound)
		default:
			*bound = callHelper(*bound, numberName, *bound)
		}
	}
}

func repairList(list []ast.Expr) {
	for i := range list {
		repair(&list[i])
	}
}

func repair(places ...*ast.Expr) {
	for _, place := range places {
		*place = repairExpression(*place)
	}
}

func repairExpression(expression ast.Expr) ast.Expr {
	switch e := expression.(type) {
	case *ast.NumberExpr:
		if len(e.Value) > 1 && strings.Trim(e.Value, "0123456789") == "" {
			e.Value += ".0" // or 010 would be octal
		}
	case *ast.StringConcatOpExpr:
		return callHelper(e, concatName, operands(e)...)
	case *ast.UnaryLenOpExpr:
		return callHelper(e, lengthName, e.Expr)
	case *ast.AttrGetExpr:
		repair(&e.Object, &e.Key)
	case *ast.TableExpr:
		return repairConstructor(e)
	case *ast.FuncCallExpr:
		repair(&e.Func, &e.Receiver)
		repairList(e.Args)
	case *ast.LogicalOpExpr:
		repair(&e.Lhs, &e.Rhs)
	case *ast.RelationalOpExpr:
		repair(&e.Lhs, &e.Rhs)
	case *ast.ArithmeticOpExpr:
		repair(&e.Lhs, &e.Rhs)
	case *ast.UnaryMinusOpExpr:
		repair(&e.Expr)
	case *ast.UnaryNotOpExpr:
		repair(&e.Expr)
	case *ast.FunctionExpr:
		repairBlock(e.Stmts)
	}
	return expression
}

// operands flattens a .. b .. c, which groups to the right.
func operands(e *ast.StringConcatOpExpr) []ast.Expr {
	if rest, ok := e.Rhs.(*ast.StringConcatOpExpr); ok {
		return append([]ast.Expr{e.Lhs}, operands(rest)...)
	}
	return []ast.Expr{e.Lhs, e.Rhs}
}

// callHelper stands for an operator: it takes one value of each operand, and gives one.
func callHelper(operator ast.Expr, name string, args ...ast.Expr) ast.Expr {
	repairList(args)
	keepOneValue(args[len(args)-1])
	return helperCall(operator, name, args...)
}

func helperCall(place ast.Expr, name string, args ...ast.Expr) ast.Expr {
	return at(place, &ast.FuncCallExpr{Func: at(place, &ast.IdentExpr{Value: name}), Args: args, AdjustRet: true})
}

// keepOneValue puts a call or ... in brackets.
func keepOneValue(expression ast.Expr) {
	switch e := expression.(type) {
	case *ast.FuncCallExpr:
		e.AdjustRet = true
	case *ast.Comma3Expr:
		e.AdjustRet = true
	}
}

func hasManyValues(expression ast.Expr) bool {
	switch e := expression.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}
