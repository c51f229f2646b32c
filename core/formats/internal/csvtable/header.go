package csvtable

import (
	"slices"
	"strings"
)

const (
	separators = ",;\t|"
	// mostTitleLines is how far down the header is looked for.
	mostTitleLines = 10
)

// header is where a table begins, and how its cells are separated.
type header struct {
	offset, line int
	separator    rune
	// titleLine is the first line of text above the header, or 0.
	titleLine int
}

func findHeader(text, key string) header {
	first := header{line: 1, separator: ','}
	offset, line, tried := 0, 0, 0
	for content := range strings.Lines(text) {
		line++
		here := header{offset: offset, line: line}
		offset += len(content)
		if isFiller(content) {
			continue
		}
		var names []string
		here.separator, names = split(content)
		if tried++; tried == 1 {
			first = here
		} else {
			here.titleLine = first.line
		}
		if key == "" || slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), key) }) {
			return here
		}
		if tried > mostTitleLines {
			break
		}
	}
	return first
}

// isFiller is true of an empty row, and of the line by which Excel is told the separator.
func isFiller(line string) bool {
	rest := strings.ToLower(strings.Trim(line, separators+" \"\n"))
	return rest == "" || rest == "sep="
}

// split cuts a line by the separator that gives the most cells.
func split(line string) (separator rune, cells []string) {
	separator = ','
	for _, s := range separators {
		if tried, err := newCSVReader(line, s).Read(); err == nil && len(tried) > len(cells) {
			separator, cells = s, tried
		}
	}
	return separator, cells
}
