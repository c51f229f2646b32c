package xlsx

import (
	"math"
	"regexp"
	"strings"
	"time"
)

func (b *book) readStyles(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var all struct {
		Formats []format `xml:"numFmts>numFmt"`
		Styles  []format `xml:"cellXfs>xf"`
	}
	err := b.decode(part, &all)
	isDate := map[int]bool{14: true, 15: true, 16: true, 17: true, 22: true} // the built-in formats that show a day or a month
	literals := regexp.MustCompile(`"[^"]*"|\[[^]]*]|[\\_*].`)
	for _, f := range all.Formats {
		code := strings.ToLower(literals.ReplaceAllString(f.Code, ""))
		isDate[f.ID] = (strings.Contains(code, "yy") || strings.Contains(code, "mmm") || strings.Contains(code, "d") && strings.Contains(code, "m")) &&
			!strings.ContainsAny(code, "0#?")
	}
	b.isDate = make([]bool, len(all.Styles))
	for i, style := range all.Styles {
		b.isDate[i] = isDate[style.ID]
	}
	return err
}

// date spells a number that is shown as a date, and is "" for any other. A spreadsheet
// turns a typed 1-2 or 1.5 into a count of days, which must not pass for the user's number.
func (b *book) date(days float64, style uint) string {
	const lastDay, secondsPerDay = 2958465, 86400 // the end of the year 9999
	if style >= uint(len(b.isDate)) || !b.isDate[style] || days < 0 || days > lastDay {
		return ""
	}
	start := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		start = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	moment := time.Unix(start.Unix()+int64(math.Round(days*secondsPerDay)), 0).UTC()
	return strings.TrimSuffix(moment.Format(time.DateTime), " 00:00:00")
}
