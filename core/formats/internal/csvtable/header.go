package csvtable

import (
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/internal/schema"
)

const (
	separators = ",;\t|"
	// mostTitleLines is how far down the header is looked for.
	mostTitleLines = 30
)

// header is where a table begins, and how its cells are separated.
type header struct {
	offset, line int
	separator    byte
	// titleLine is the first line of text above the header, or 0.
	titleLine int
}

func findHeader(text, key string) header {
	var places []header
	var lines [][]string
	offset, line := 0, 0
	for content := range strings.Lines(text) {
		if line++; !isFiller(content) {
			separator, cells := split(text[offset:], places, lines)
			places, lines = append(places, header{offset: offset, line: line, separator: separator}), append(lines, cells)
			if hasKey(cells, key) || len(lines) > mostTitleLines {
				break
			}
		}
		offset += len(content)
	}
	if len(lines) == 0 {
		return header{offset: len(text), line: 1, separator: ','}
	}
	i := headerIndex(lines, key)
	if i > 0 {
		places[i].titleLine = places[0].line
	}
	return places[i]
}

func hasKey(cells []string, key string) bool {
	return key != "" && slices.ContainsFunc(cells, func(cell string) bool { return schema.Normal(cell) == key })
}

// headerIndex picks the header among a table's first lines: the one with the key.
// Failing that, titles are the lines that fill fewer cells than a line of words below them.
func headerIndex(lines [][]string, key string) int {
	if i := slices.IndexFunc(lines, func(cells []string) bool { return hasKey(cells, key) }); i >= 0 {
		return i
	}
	best := 0
	for i := 1; i < len(lines) && !slices.ContainsFunc(lines[i], looksNumeric); i++ {
		if usedWidth(lines[best]) <= 1 && usedWidth(lines[i]) > 1 || isTitleOf(lines[best], lines[i:]) {
			best = i
		}
	}
	return best
}

// isTitleOf is true of a line that is narrower than the table below it, whose own first two lines agree in width.
func isTitleOf(line []string, table [][]string) bool {
	return len(table) > 1 && len(table[0]) == len(table[1]) && usedWidth(line) < usedWidth(table[0]) && len(line) != len(table[0])
}

// isFiller is true of an empty row, and of the line by which Excel is told the separator.
func isFiller(line string) bool {
	rest := strings.Trim(line, separators+" \"\n")
	return trim(rest) == "" || strings.EqualFold(rest, "sep=")
}

// split cuts the first record of a text by the separator that gives the most cells. One that
// gives as many as in the line above goes first: a cell may hold a list that is longer than its row.
func split(text string, above []header, cellsAbove [][]string) (separator byte, cells []string) {
	separator = ','
	for _, s := range []byte(separators) {
		in := scanner{text: text, separator: s}
		tried, ok := in.record(nil)
		if last := len(above) - 1; ok && last >= 0 && s == above[last].separator && len(tried) > 1 && len(tried) == len(cellsAbove[last]) {
			return s, tried
		}
		if ok && len(tried) > len(cells) {
			separator, cells = s, tried
		}
	}
	return separator, cells
}
