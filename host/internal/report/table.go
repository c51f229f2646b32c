package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/method"
	"github.com/gridwright/gridwright/core/prose"
	"github.com/gridwright/gridwright/host/internal/result"
)

// tableView is a table as the page shows it.
type tableView struct {
	Name     string
	Headings []heading
	Rows     [][]cellView
	// Total counts the rows, of which a long table shows the first.
	Total int
}

type heading struct {
	Name, Unit string
	IsNumber   bool
}

// cellView has, for a number, the exact value by which it is sorted.
type cellView struct{ Text, Exact string }

// viewOf shows the first rows of a table, in the columns that are named and not all blank. With none named it shows all.
func viewOf(table method.Table, mostRows int, columns ...string) *tableView {
	if len(table.Rows) == 0 {
		return nil
	}
	var shown []int
	for _, name := range columns {
		if j := columnIndex(table.Columns, name); j >= 0 && slices.ContainsFunc(table.Rows, func(row []any) bool { return result.CellText(row[j]) != "" }) {
			shown = append(shown, j)
		}
	}
	for j := 0; j < len(table.Columns) && len(columns) == 0; j++ {
		shown = append(shown, j)
	}
	v := &tableView{Name: table.Name, Total: len(table.Rows), Rows: make([][]cellView, min(len(table.Rows), mostRows))}
	for _, j := range shown {
		column := table.Columns[j]
		h := heading{label(column.Name, column.Unit), unitText(column.Unit), column.Type == method.TypeNumber || column.Type == method.TypeInteger}
		if h.Unit == "per year" && strings.Contains(column.Name, "annual") {
			h.Unit = ""
		}
		if strings.HasSuffix(h.Name, " per MW") {
			h.Unit = strings.Replace(h.Unit, "per MW/", "per ", 1)
		}
		v.Headings = append(v.Headings, h)
		for i := range v.Rows {
			v.Rows[i] = append(v.Rows[i], cellOf(column, table.Rows[i][j]))
		}
	}
	return v
}

// label turns shed_mw, in MW, into Shed.
func label(name, unit string) string {
	if strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789_") != "" {
		return name // the user's own spelling
	}
	first, _, _ := strings.Cut(unit, "/")
	if short, found := strings.CutSuffix(name, "_"+strings.ToLower(strings.ReplaceAll(first, ".", ""))); found && !strings.HasSuffix(short, "_per") {
		name = short
	}
	words := strings.Split(name, "_")
	for i, word := range words {
		if spelt := slices.IndexFunc(spellings, func(s string) bool { return strings.EqualFold(s, word) }); spelt >= 0 {
			words[i] = spellings[spelt]
		} else if i == 0 && word != "" && word[0] >= 'a' && word[0] <= 'z' && word != "pu" {
			words[i] = strings.ToUpper(word[:1]) + word[1:]
		}
	}
	return strings.Join(words, " ")
}

var spellings = []string{"MW", "MWh", "MVA", "Mvar", "kV", "kW", "kVA", "AC", "DC", "LP", "LPs", "CVaR", "EENS", "VoLL", "SAIDI", "SAIFI"}

func unitText(unit string) string {
	if unit == "money" {
		return ""
	}
	if rest, isMoney := strings.CutPrefix(unit, "money/"); isMoney {
		return "per " + rest
	}
	return unit
}

func cellOf(column method.Column, cell any) cellView {
	switch v := cell.(type) {
	case bool:
		return cellView{Text: map[bool]string{true: "yes", false: "no"}[v]}
	case int:
		cell = float64(v)
	}
	number, isNumber := cell.(float64)
	exact := result.CellText(cell)
	switch {
	case !isNumber || exact == "":
		return cellView{Text: exact}
	case column.Name == "loading" || column.Name == "gap":
		return cellView{prose.Percent(number), exact}
	case column.Name == "year":
		return cellView{exact, exact}
	case strings.HasPrefix(column.Unit, "money"):
		return cellView{prose.Money(number), exact}
	}
	return cellView{figure(number), exact}
}

// figure has four significant digits, or all of a whole part that is longer.
func figure(number float64) string {
	size := math.Abs(number)
	switch {
	case size < 1e-9:
		return "0"
	case size < 1e-3:
		return strconv.FormatFloat(number, 'g', 3, 64)
	}
	text := prose.Grouped(number, max(0, 3-int(math.Floor(math.Log10(size)))))
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// row reads cells by their column's name. One that the table lacks is blank.
type row struct {
	columns []method.Column
	cells   []any
}

func rowsOf(table method.Table) []row {
	rows := make([]row, len(table.Rows))
	for i, cells := range table.Rows {
		rows[i] = row{table.Columns, cells}
	}
	return rows
}

func columnIndex(columns []method.Column, name string) int {
	return slices.IndexFunc(columns, func(c method.Column) bool { return c.Name == name })
}

func (r row) cell(name string) any {
	if j := columnIndex(r.columns, name); j >= 0 {
		return r.cells[j]
	}
	return nil
}

func (r row) text(name string) string { return result.CellText(r.cell(name)) }

func (r row) list(name string) []string { return strings.Split(r.text(name), ";") }

// jsonCell is nil for a number that JSON cannot hold.
func jsonCell(cell any) any {
	if number, ok := cell.(float64); ok && (math.IsNaN(number) || math.IsInf(number, 0)) {
		return nil
	}
	return cell
}
