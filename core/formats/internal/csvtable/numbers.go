package csvtable

import (
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// spaces are what groups thousands in any country: spaces of three widths, and apostrophes.
const spaces = " \u00a0\u202f\u2009'’"

// convention is one way to spell numbers.
type convention struct {
	decimal string
	// grouped matches a whole number in groups. Those of two digits are India's.
	grouped *regexp.Regexp
}

var (
	withPoint = convention{".", regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d\d\d?)*,\d\d\d|([` + spaces + `]\d\d\d)+)$`)}
	withComma = convention{",", regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.` + spaces + `]\d\d\d)+$`)}
)

// read respells a number plainly. It gives "" for what is no number by this convention.
func (c convention) read(cell string) string {
	whole, fraction, hasFraction := strings.Cut(strings.ReplaceAll(cell, "−", "-"), c.decimal)
	if strings.ContainsAny(whole, ".,"+spaces) {
		if !c.grouped.MatchString(whole) {
			return ""
		}
		whole = strings.Join(strings.FieldsFunc(whole, func(c rune) bool { return strings.ContainsRune(".,"+spaces, c) }), "")
	}
	if hasFraction {
		whole += "." + fraction
	}
	if _, ok := schema.Number(whole); !ok {
		return ""
	}
	return whole
}

func looksNumeric(cell string) bool { return withPoint.read(cell) != "" || withComma.read(cell) != "" }

// spelling is a cell as each convention reads it.
type spelling struct {
	row, column  int
	point, comma string
}

func (s spelling) isAmbiguous() bool { return s.point != "" && s.comma != "" && s.point != s.comma }

// numberColumns lists the columns whose cells are respelled.
func (r *reader) numberColumns() (columns []int) {
	for i, name := range r.table.Columns {
		switch isOther := func(row grid.Row) bool { return row.Cells[i] != "" && !looksNumeric(row.Cells[i]) }; {
		case name == "" || schema.IsText(strings.ToLower(name)) || schema.IsNative(name):
		case slices.Contains(r.layout.Known, name):
			columns = append(columns, i)
		case (r.layout.OtherNumbers || !r.pointIsUsual()) && !slices.ContainsFunc(r.table.Rows, isOther):
			columns = append(columns, i)
		}
	}
	return columns
}

// pointIsUsual is true of a sheet, and of a file whose cells are separated by commas.
func (r *reader) pointIsUsual() bool { return r.separator == ',' || r.separator == 0 }

// spellings yields the cells of the columns that have more than digits in them.
func (r *reader) spellings(columns []int) iter.Seq[spelling] {
	return func(yield func(spelling) bool) {
		for i, row := range r.table.Rows {
			for _, j := range columns {
				cell := row.Cells[j]
				if strings.Trim(cell, "-0123456789") == "" || r.kinds != nil && r.kinds[i][j] == Exact {
					continue
				}
				s := spelling{i, j, withPoint.read(cell), withComma.read(cell)}
				if s.isAmbiguous() && schema.IsSmall(r.table.Columns[j]) {
					s = asFraction(s, cell)
				}
				if (s.point != "" || s.comma != "") && !yield(s) {
					return
				}
			}
		}
	}
}

func asFraction(s spelling, cell string) spelling {
	if strings.Contains(cell, ",") {
		s.point = ""
	} else {
		s.comma = ""
	}
	return s
}

// isPlain spares most files the work: their numbers have no mark but one point.
func (r *reader) isPlain(columns []int) bool {
	isOdd := func(c rune) bool { return c == ',' || c == ' ' || c == '\'' || c > '~' }
	for _, row := range r.table.Rows {
		for _, j := range columns {
			if strings.ContainsFunc(row.Cells[j], isOdd) || strings.Count(row.Cells[j], ".") > 1 {
				return false
			}
		}
	}
	return true
}

// settleNumbers respells numbers with a decimal point and no thousands separator.
// A cell such as 1.250 or 1,250 is read only where other cells prove which mark the table uses.
func (r *reader) settleNumbers() {
	columns := r.numberColumns()
	if r.pointIsUsual() && r.isPlain(columns) {
		return
	}
	var ambiguous []spelling
	var provenPoint, provenComma bool
	for s := range r.spellings(columns) {
		if s.isAmbiguous() {
			ambiguous = append(ambiguous, s)
			continue
		}
		provenPoint, provenComma = provenPoint || s.comma == "", provenComma || s.point == ""
		r.table.Rows[s.row].Cells[s.column] = max(s.point, s.comma) // they are the same, or one is blank
	}
	warned := false
	for _, s := range ambiguous {
		cell := &r.table.Rows[s.row].Cells[s.column]
		f := grid.Fault{Source: r.table.Rows[s.row].Source, Column: r.table.Columns[s.column], Value: *cell}
		plain, doubt := r.choose(s, provenPoint, provenComma)
		if plain == "" {
			f.Problem, f.Remedy = "could be a fraction or thousands", "drop the thousands separator, or add a 0 to the fraction"
			r.add(f)
			continue
		}
		if *cell = plain; doubt != "" && !warned {
			f.Problem, warned = "is read as "+plain+", "+doubt, true
			r.warn(f)
		}
	}
}

// choose reads an ambiguous cell, or gives "". Doubt is the reason for a choice that the user should see.
func (r *reader) choose(s spelling, provenPoint, provenComma bool) (plain, doubt string) {
	hasPoint := strings.Contains(s.point, ".")
	switch {
	case provenPoint && provenComma:
	case provenPoint && hasPoint:
		return s.point, ""
	case provenPoint:
		return s.point, "since other cells have a decimal point"
	case provenComma && !hasPoint:
		return s.comma, ""
	case provenComma && !r.pointIsUsual():
		return s.comma, "since other cells have a decimal comma"
	case provenComma || !hasPoint:
	case r.pointIsUsual():
		return s.point, ""
	case r.separator != ';': // semicolons are what a spreadsheet writes where the point groups thousands
		return s.point, "with a decimal point and no thousands separator"
	}
	return "", ""
}
