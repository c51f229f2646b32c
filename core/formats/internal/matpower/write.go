package matpower

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/gridwright/gridwright/core/formats/internal/mfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// Write writes a case file of version 2, whose function is named after the file's stem.
// The notes tell what the format cannot hold. The error for a faulty case is a [grid.Faults].
func Write(out io.Writer, data *grid.Data, stem string) (notes []string, err error) {
	c, err := grid.Parse(data)
	if err != nil {
		return nil, err
	}
	w := &writer{c: c, sources: map[string]*source{}}
	name := functionName(stem)
	if name != stem {
		w.note("MATLAB can load the file only under a name such as %s.m", name)
	}
	w.printf("function mpc = %s\n%% %s\n\nmpc.version = '2';\nmpc.baseMVA = %s;\n", name, oneLine(data.Name), joinedID("", data.BaseMVA))
	w.writeBuses()
	w.writeUnits()
	w.writeBranches()
	w.writeLinks()
	w.writeCandidates()
	w.noteLosses()
	_, err = out.Write(w.text)
	return w.notes, err
}

type writer struct {
	c       *grid.Case
	sources map[string]*source
	// busNumbers holds every bus, and liveBuses the ids of those in service.
	busNumbers map[string]float64
	liveBuses  map[string]bool
	text       []byte
	notes      []string
}

func (w *writer) printf(format string, args ...any) { w.text = fmt.Appendf(w.text, format, args...) }

func (w *writer) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(w.notes, note) {
		w.notes = append(w.notes, note)
	}
}

// source gives a table, which has no rows if the case lacks it.
func (w *writer) source(name string) *source {
	if w.sources[name] == nil {
		var table grid.Table
		if i := slices.IndexFunc(w.c.Data.Tables, func(t grid.Table) bool { return t.Name == name }); i >= 0 {
			table = w.c.Data.Tables[i]
		}
		w.sources[name] = newSource(table)
	}
	return w.sources[name]
}

func functionName(stem string) string {
	name := regexp.MustCompile(`\W`).ReplaceAllString(stem, "_")
	if name == "" || !unicode.IsLetter(rune(name[0])) {
		return "case" + name + "_"
	}
	return name
}

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}

// writeMatrix pads short rows with zeros. It lists the ids unless a reader would arrive at them anyway.
func (w *writer) writeMatrix(field, heading string, rows [][]float64, ids []string) {
	m := matrix{field: field}
	m.Rows = len(rows)
	for _, row := range rows {
		m.Cols = max(m.Cols, len(row))
	}
	w.printf("\n%%%s\nmpc.%s = [\n", strings.ReplaceAll(heading, " ", "\t"), field)
	for _, row := range rows {
		row = append(row, make([]float64, m.Cols-len(row))...)
		m.Numbers = append(m.Numbers, row...)
		for _, number := range row {
			w.writeNumber(number)
		}
		w.printf(";\n")
	}
	w.printf("];\n")
	if ids != nil && !slices.Equal(ids, usualIDs(m)) {
		w.writeTexts(field+idSuffix, ids)
	}
}

func (w *writer) writeNumber(number float64) {
	w.text = append(w.text, '\t')
	if math.IsInf(number, 0) {
		w.text = append(w.text, strings.TrimPrefix(fmt.Sprint(number), "+")...)
	} else {
		w.text = mfile.AppendNumber(w.text, number)
	}
}

// writeTexts writes a cell array, unless it would be all blank.
func (w *writer) writeTexts(field string, texts []string) {
	if !slices.ContainsFunc(texts, func(text string) bool { return text != "" }) {
		return
	}
	w.printf("\nmpc.%s = {\n", field)
	for _, text := range texts {
		w.printf("\t'%s';\n", strings.ReplaceAll(oneLine(text), "'", "''"))
	}
	w.printf("};\n")
}

func (w *writer) noteLosses() {
	const lost = "a MATPOWER file has no place for "
	var tables []string
	for _, table := range w.c.Data.Tables {
		s := w.sources[table.Name]
		switch {
		case len(table.Rows) == 0:
		case s == nil && table.Name == schema.Conditions:
			w.note(lost + "table conditions: it holds load_mw and pmax_mw unscaled, for the whole year")
		case s == nil:
			tables = append(tables, table.Name)
		case len(s.lostColumns()) > 0:
			w.note(lost+"these columns of %s: %s", table.Name, strings.Join(nativeAsOne(s.lostColumns()), ", "))
		}
	}
	if len(tables) > 0 {
		w.note(lost+"these tables: %s", strings.Join(nativeAsOne(tables), ", "))
	}
	var options []string
	for _, s := range w.c.Data.Settings {
		options = append(options, strings.TrimPrefix(s.Method+"."+s.Name, "."))
	}
	if len(options) > 0 {
		w.note(lost+"these options: %s", strings.Join(options, ", "))
	}
}

// nativeAsOne shortens the many names that another format's reader keeps for itself to one, such as raw.*.
func nativeAsOne(names []string) (short []string) {
	for _, name := range names {
		if format, _, _ := strings.Cut(name, "."); schema.IsNative(name) {
			name = format + ".*"
		}
		if !slices.Contains(short, name) {
			short = append(short, name)
		}
	}
	return short
}
