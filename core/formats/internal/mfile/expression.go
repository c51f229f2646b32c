package mfile

import (
	"math"
	"strings"
)

// binaryLevels lists the operators from the loosest to the tightest. Signs and powers are tighter still.
var binaryLevels = [][]string{{"|"}, {"&"}, {"==", "~=", "<=", ">=", "<", ">"}, {":"}, {"+", "-"}, {"*", "/", ".*", "./"}}

func (e *evaluator) expression() Value {
	if e.depth++; e.depth > mostDepth {
		e.fail("brackets are nested too deeply")
	}
	v := e.binary(0)
	e.depth--
	return v
}

func (e *evaluator) binary(level int) Value {
	if level == len(binaryLevels) {
		return e.signed(e.power)
	}
	left := e.binary(level + 1)
	for {
		switch operator := e.operator(binaryLevels[level]...); operator {
		case "":
			return left
		case ":":
			step, last := scalar(1), e.binary(level+1)
			if e.operator(":") != "" {
				step, last = last, e.binary(level+1)
			}
			left = e.span(left, step, last)
		default:
			left = e.apply(operator, left, e.binary(level+1))
		}
	}
}

// operator reads one of the binary operators, if it is next.
func (e *evaluator) operator(operators ...string) string {
	start := e.scanner
	spaced := e.skipSpace()
	for _, operator := range operators {
		if !e.accept(operator) {
			continue
		}
		// [1 -2] is two elements, while [1 - 2] and [1-2] are one.
		if e.inList && spaced && (operator == "+" || operator == "-") && !e.skipSpace() {
			break
		}
		return operator
	}
	e.scanner = start
	return ""
}

// signed reads an operand with the signs before it.
func (e *evaluator) signed(operand func() Value) Value {
	var signs []byte
	for e.skipSpace(); strings.IndexByte("+-~", e.at(0)) >= 0; e.skipSpace() {
		signs = append(signs, e.at(0))
		e.pos++
	}
	v := operand()
	for i := len(signs) - 1; i >= 0; i-- {
		switch signs[i] {
		case '~':
			v = e.apply("==", v, scalar(0))
		case '-':
			v = e.apply(".*", v, scalar(-1))
		default:
			v = e.apply(".*", v, scalar(1))
		}
	}
	return v
}

// power groups from the left, and binds tighter than a sign before it: -2^2 is -4.
func (e *evaluator) power() Value {
	v := e.primary()
	for {
		if e.accept("'") || e.accept(".'") {
			v = e.transpose(v)
		} else if operator := e.operator("^", ".^"); operator != "" {
			v = e.apply(operator, v, e.signed(e.primary))
		} else {
			return v
		}
	}
}

func (e *evaluator) primary() Value {
	if number, ok := e.number(); ok {
		return scalar(number)
	}
	switch c := e.at(0); {
	case c == '[':
		return e.matrix()
	case c == '{':
		return e.cellArray()
	case c == '\'' || c == '"':
		return e.quoted()
	case isLetter(c):
		return e.named(e.path())
	case e.accept("("):
		defer e.enter(false)()
		v := e.expression()
		e.expect(")")
		return v
	}
	return e.unexpected()
}

// enter begins a pair of brackets, and returns the function that ends it.
func (e *evaluator) enter(isList bool) (leave func()) {
	outer := e.inList
	e.inList = isList
	return func() { e.inList = outer }
}

var constants = map[string]float64{
	"pi": math.Pi, "Inf": math.Inf(1), "inf": math.Inf(1), "NaN": math.NaN(), "nan": math.NaN(), "eps": 0x1p-52,
}

func (e *evaluator) named(name string) Value {
	if !e.inList { // in a list, [a (1)] is two elements
		e.skipSpace()
	}
	hasArguments := e.at(0) == '('
	variable := e.Variables[name]
	constant, isConstant := constants[name]
	switch {
	case variable != nil && hasArguments:
		return e.selection(variable.Value, e.subscripts(variable.Value))
	case variable != nil:
		return variable.Value
	case hasArguments:
		return e.call(name)
	case isConstant:
		return scalar(constant)
	case name == "true" || name == "false":
		return e.apply("==", scalar(1), scalar(truth(name == "true")))
	case name == "end" && e.end != nil:
		return scalar(float64(*e.end))
	}
	return e.fail("cannot evaluate %q, which is not a known matrix or number", name)
}

// arguments reads a list in round brackets, calling read for each item.
func (e *evaluator) arguments(read func()) {
	defer e.enter(false)()
	e.expect("(")
	for more := true; more; more = e.accept(",") {
		e.skipSpace()
		read()
		e.skipSpace()
	}
	e.expect(")")
}
