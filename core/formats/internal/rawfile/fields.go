package rawfile

import "strings"

// span is where a field lies in its line, quotes included. An omitted field is empty.
type span struct{ start, end int32 }

// Line is one line of a record.
type Line struct {
	// Number counts from 1, and is 0 for a line that was not read from a file.
	Number int
	Text   string
	// before holds the comments and blank lines above it.
	before []string
	fields []span
}

// NewLine splits a line into fields. Commas or blanks separate them, and a slash starts a comment.
func NewLine(number int, text string) Line {
	return Line{Number: number, Text: text, fields: split(text, " \t,/")}
}

// Words splits a statement of a list file, in which a slash inside a word is part of it.
func Words(text string) []string {
	var words []string
	for _, s := range split(text, " \t,") {
		if s.end > s.start {
			words = append(words, unquote(text[s.start:s.end]))
		}
	}
	return words
}

func split(text, enders string) []span {
	fields := make([]span, 0, strings.Count(text, ",")+1)
	for at := skipBlanks(text, 0); at < len(text) && text[at] != '/'; {
		end := fieldEnd(text, at, enders)
		fields = append(fields, span{int32(at), int32(end)})
		if at = skipBlanks(text, end); at < len(text) && text[at] == ',' {
			at = skipBlanks(text, at+1)
		}
	}
	return fields
}

func skipBlanks(text string, at int) int {
	for at < len(text) && (text[at] == ' ' || text[at] == '\t') {
		at++
	}
	return at
}

func isQuote(c byte) bool { return c == '\'' || c == '"' }

func fieldEnd(text string, start int, enders string) int {
	if !isQuote(text[start]) {
		if n := strings.IndexAny(text[start:], enders); n >= 0 {
			return start + n
		}
		return len(text)
	}
	for at := start + 1; at < len(text); at++ {
		if text[at] == text[start] && closes(text, at) {
			return at + 1
		}
	}
	return len(text)
}

// closes tells a closing quote from an apostrophe, which the format has no way to escape: 'L'ILE', 'JONES'   '.
func closes(text string, at int) bool {
	next := skipBlanks(text, at+1)
	if next == len(text) || text[next] == ',' || text[next] == '/' {
		return true
	}
	if next == at+1 {
		return false
	}
	n := strings.IndexAny(text[next:], ",/"+text[at:at+1])
	if n < 0 || text[next+n] != text[at] {
		return true
	}
	after := skipBlanks(text, next+n+1)
	return after == len(text) || text[after] != ','
}

func unquote(field string) string {
	if field == "" || !isQuote(field[0]) {
		return field
	}
	return strings.TrimSpace(strings.TrimSuffix(field[1:], field[:1]))
}

// Quote writes text as one field, whatever it holds.
func Quote(text string) string {
	text = strings.Map(func(c rune) rune { return max(c, ' ') }, text)
	switch {
	case !strings.Contains(text, "'"):
		return "'" + text + "'"
	case !strings.Contains(text, `"`):
		return `"` + text + `"`
	}
	return "'" + strings.ReplaceAll(text, "'", "`") + "'"
}

// Len is the number of fields.
func (l *Line) Len() int { return len(l.fields) }

// Field is a field's value, without quotes or padding. It is "" past the last.
func (l *Line) Field(i int) string { return unquote(l.written(i)) }

func (l *Line) written(i int) string {
	if i < 0 || i >= len(l.fields) {
		return ""
	}
	return l.Text[l.fields[i].start:l.fields[i].end]
}

// IsQuoted reports whether a field starts with a quote.
func (l *Line) IsQuoted(i int) bool { return l.written(i) != "" && isQuote(l.written(i)[0]) }

// unclosed is the last field if it lacks its closing quote.
func (l *Line) unclosed() string {
	last := l.written(l.Len() - 1)
	if l.IsQuoted(l.Len()-1) && (len(last) == 1 || last[0] != last[len(last)-1]) {
		return last
	}
	return ""
}

// fieldsEnd is where the last field ends.
func (l *Line) fieldsEnd() int {
	if len(l.fields) == 0 {
		return 0
	}
	return int(l.fields[len(l.fields)-1].end)
}

// comment is the line's own comment, with a blank before it.
func (l *Line) comment() string {
	if _, text, ok := strings.Cut(l.Text[l.fieldsEnd():], "/"); ok {
		return " /" + text
	}
	return ""
}

func (l *Line) setText(text string) {
	l.Text, l.fields = text, NewLine(0, text).fields
}

// set replaces one field and leaves the rest of the line as it is. Fields that it has to pass take their defaults.
func (l *Line) set(i int, written string, layout []field) {
	if i < l.Len() {
		l.setText(l.Text[:l.fields[i].start] + written + l.Text[l.fields[i].end:])
		return
	}
	var parts []string
	if l.Len() > 0 {
		parts = append(parts, l.Text[:l.fieldsEnd()])
	}
	for _, f := range layout[l.Len():i] {
		parts = append(parts, f.fallback)
	}
	l.setText(strings.Join(append(parts, written), ",") + l.comment())
}
