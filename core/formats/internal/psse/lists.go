package psse

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// ApplyLists applies .con, .sub and .mon files, given in any order, to a case's tables. The error is a [grid.Faults].
//
// A .con file adds contingencies, and they replace the single outages of existing elements. A .mon file decides
// which existing branches are monitored. Both may name the subsystems of the .sub files.
func ApplyLists(data *grid.Data, files []textfile.File) error {
	if len(files) == 0 {
		return nil
	}
	l := &lists{
		net: newNetwork(data), subsystems: map[string]busSet{}, monitored: map[int]bool{}, skipped: map[int]bool{}, names: idSet{},
	}
	byExtension := map[string][]textfile.File{}
	for _, file := range files {
		extension := strings.ToLower(filepath.Ext(file.Path))
		if !slices.Contains([]string{".con", ".sub", ".mon"}, extension) {
			l.faults = append(l.faults, grid.Fault{Source: file.At(0), Problem: "is not a list", Remedy: "give a .con, .sub or .mon file"})
		}
		byExtension[extension] = append(byExtension[extension], file)
	}
	l.readAll(byExtension[".sub"], l.subsystemStatement)
	l.readAll(byExtension[".mon"], l.monitorStatement)
	l.readAll(byExtension[".con"], l.contingencyStatement)
	l.expandSeries()
	if len(l.faults) > 0 {
		return l.faults.Sorted()
	}
	if mons := byExtension[".mon"]; len(mons) > 0 {
		l.setMonitored(data, mons[0])
	}
	if cons := byExtension[".con"]; len(cons) > 0 {
		l.setContingencies(data, cons[0])
	}
	data.Warnings = append(data.Warnings, l.warnings.lines()...)
	return nil
}

// lists gathers what the files say.
type lists struct {
	net *network
	// pending holds the statements of the current file that are still to be read.
	pending []*statement
	// within names the contingency being read, for faults.
	within string

	subsystems map[string]busSet
	monitored  map[int]bool // by row of branches
	skipped    map[int]bool
	series     []series
	outages    []outage
	names      idSet

	faults   grid.Faults
	warnings tally
}

// readAll reads on past an END that closes a file, as lists are often joined end to end.
func (l *lists) readAll(files []textfile.File, read func(*statement)) {
	for _, file := range files {
		for l.pending = statementsOf(file); len(l.pending) > 0; {
			if s := l.next(); !s.accept("END", "BUSNUMBERS", "BUSNAMES", "BRANCHNAMES", "ECHO") {
				read(s)
			}
		}
	}
}

func (l *lists) next() *statement {
	s := l.pending[0]
	l.pending = l.pending[1:]
	return s
}

// block reads the statements up to an END. The start of another block shows that the END is missing.
func (l *lists) block(opening *statement, read func(*statement)) {
	for len(l.pending) > 0 && !l.pending[0].startsWith("CONTINGENCY") {
		s := l.next()
		if s.accept("END") {
			return
		}
		read(s)
	}
	l.fault(opening, opening.text, "has no END", "close it with a line that says END")
}

// fault reports the first thing wrong with a statement.
func (l *lists) fault(s *statement, value, problem, remedy string) {
	if s.failed {
		return
	}
	if l.within != "" {
		problem = "in contingency " + l.within + " " + problem
	}
	s.failed = true
	l.faults = append(l.faults, grid.Fault{Source: s.source, Value: value, Problem: problem, Remedy: remedy})
}

func (l *lists) misread(s *statement, form string) {
	l.fault(s, s.text, "is not understood", "write "+form)
}

// finish checks that a statement has no more words, and reports whether it is sound.
func (l *lists) finish(s *statement, form string) bool {
	if len(s.words) > 0 {
		l.misread(s, form)
	}
	return !s.failed
}

func (l *lists) warn(s *statement, problem string) { l.warnings.count(s.source, s.text, problem) }

// setMonitored leaves alone a cell that another file set on purpose.
func (l *lists) setMonitored(data *grid.Data, first textfile.File) {
	for branch := range l.net.branches.all {
		if _, overridden := branch.Rows[branch.index].Overrides["monitored"]; !overridden {
			branch.setFlag("monitored", l.monitored[branch.index])
		}
	}
	if len(l.monitored) == 0 {
		data.Warnings = append(data.Warnings, first.Path+": names no branch, so it leaves none monitored")
	}
}

func (l *lists) setContingencies(data *grid.Data, first textfile.File) {
	for _, name := range []string{schema.Branches, schema.Links, schema.Generators, schema.Storage} {
		for element := range findSheet(data, name).all {
			element.setFlag("secured", false)
		}
	}
	if len(l.outages) == 0 {
		data.Warnings = append(data.Warnings, first.Path+": lists no outage, so no existing element is secured")
		return
	}
	if !slices.ContainsFunc(data.Tables, func(t grid.Table) bool { return t.Name == schema.Contingencies }) {
		data.Tables = append(data.Tables, *newSheet(schema.Contingencies, first.At(0), "id element").Table)
	}
	table := findSheet(data, schema.Contingencies)
	given := table.byID()
	for _, o := range l.outages {
		for _, element := range o.elements {
			// A row of the case that has this id and no element carries its settings.
			r := given[o.name]
			if !r.exists() || r.text("element") != "" {
				r = table.add(o.source)
			}
			r.set("id", o.name)
			r.set("element", element)
		}
	}
}
