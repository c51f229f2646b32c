package mfile

import (
	"maps"
	"slices"
	"strings"
)

func (e *evaluator) statements() {
	for first := true; ; first = false {
		columnNames := e.skipToStatement()
		if e.done() {
			return
		}
		start := e.scanner
		switch name := e.path(); {
		case name == "function" && first:
			e.functionHeader()
		case name == "return":
			e.pos = len(e.text)
		case (name == "end" || name == "endfunction") && len(e.Outputs) > 0:
			if e.skipToStatement(); !e.done() {
				e.unexpected()
			}
		case e.library.Scripts[name] != nil:
			for _, c := range e.library.Scripts[name] {
				e.Variables[c.Name] = &Variable{Value: scalar(c.Value), Line: e.line}
			}
		case name == "" && e.at(0) == '[':
			e.assignSeveral()
		case name == "" || isKeyword(name) || !e.assign(name, columnNames):
			e.scanner = start
			e.unexpected()
		}
		e.endStatement()
	}
}

func isKeyword(name string) bool {
	return slices.Contains([]string{"if", "elseif", "else", "for", "while", "switch", "case", "try", "function", "end"}, name)
}

// skipToStatement returns the names of the last %column_names% comment that it passes.
func (e *evaluator) skipToStatement() (columnNames []string) {
	for {
		switch e.skipSpace(); {
		case e.at(0) == '\n':
			e.nextLine()
		case isComment(e.at(0)):
			if names, ok := strings.CutPrefix(e.skipComment(), "%column_names%"); ok {
				columnNames = strings.Fields(strings.ReplaceAll(names, ",", " "))
			}
		case !e.accept(";") && !e.accept(","):
			return columnNames
		}
	}
}

func (e *evaluator) endStatement() {
	e.skipSpace()
	if c := e.at(0); !e.done() && c != '\n' && c != ';' && c != ',' && !isComment(c) {
		e.unexpected()
	}
}

func (e *evaluator) functionHeader() {
	if e.skipSpace(); e.at(0) == '[' {
		e.Outputs = e.nameList()
	} else {
		e.Outputs = []string{e.path()}
	}
	e.expect("=")
	e.skipSpace()
	e.path()
	e.skipEmptyArguments()
}

func (e *evaluator) skipEmptyArguments() {
	if e.skipSpace(); e.accept("(") {
		e.expect(")")
	}
}

// nameList reads [a, b, ~].
func (e *evaluator) nameList() (names []string) {
	e.expect("[")
	for e.skipSpace(); !e.accept("]") && e.fault == nil; e.skipSpace() {
		switch name := e.path(); {
		case name != "":
			names = append(names, name)
		case e.accept("~"):
			names = append(names, "~")
		case !e.accept(","):
			e.unexpected()
		}
	}
	return names
}

func (e *evaluator) assignSeveral() {
	names := e.nameList()
	e.expect("=")
	e.skipSpace()
	function := e.path()
	results := e.library.Functions[function]
	if len(results) < max(len(names), 1) {
		e.fail("cannot evaluate %d results of %q", len(names), function)
		return
	}
	e.skipEmptyArguments()
	for i, name := range names {
		e.Variables[name] = &Variable{Value: scalar(results[i].Value), Line: e.line}
	}
}

// assign evaluates the rest of a statement that begins with a name, and reports whether it is an assignment.
func (e *evaluator) assign(name string, columnNames []string) bool {
	line := e.line
	target := e.Variables[name]
	var subscripts []subscript
	if e.skipSpace(); e.at(0) == '(' {
		if target == nil {
			return false
		}
		subscripts = e.subscripts(target.Value)
		e.skipSpace()
	}
	if e.fault != nil {
		return true
	}
	if e.at(1) == '=' || !e.accept("=") {
		return false
	}
	e.skipSpace()
	if subscripts == nil && e.acceptEmptyStruct() {
		e.clear(name)
		return true
	}
	bracketed := e.at(0) == '[' // so the value is a new matrix
	value := e.expression()
	if !bracketed {
		value = e.copyOf(value)
	}
	switch {
	case subscripts == nil:
		e.set(name, &Variable{Value: value, Line: line, ColumnNames: columnNames})
	case bracketed && value.Rows+value.Cols == 0:
		target.Value = e.without(target.Value, subscripts)
	default:
		e.store(&target.Value, subscripts, value)
	}
	return true
}

func (e *evaluator) acceptEmptyStruct() bool {
	start := e.pos
	if e.path() != "struct" {
		e.pos = start
		return false
	}
	e.skipEmptyArguments()
	return true
}

func (e *evaluator) set(name string, v *Variable) {
	if v.IsEmpty() { // mpc = [] begins a struct afresh
		e.clear(name)
	}
	e.Variables[name] = v
}

func (e *evaluator) clear(name string) {
	e.reserve(1, len(e.Variables))
	maps.DeleteFunc(e.Variables, func(path string, _ *Variable) bool { return path == name || strings.HasPrefix(path, name+".") })
}

// copyOf keeps two variables from sharing numbers, since an indexed assignment changes them in place.
func (e *evaluator) copyOf(v Value) Value {
	if !e.reserve(v.Rows, v.Cols) {
		return Value{}
	}
	v.Numbers = slices.Clone(v.Numbers)
	return v
}
