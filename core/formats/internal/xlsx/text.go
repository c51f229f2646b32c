package xlsx

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// richText is plain text, or runs in several fonts.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) String() string { return unescape(t.Plain + strings.Join(t.Runs, "")) }

// escaped matches the way in which a workbook spells a character that XML cannot hold.
var escaped = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`) })

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped().ReplaceAllStringFunc(text, func(code string) string {
		c, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(c))
	})
}

// escape gives text as it stands in a part's XML.
func escape(text string) string {
	var coded, out strings.Builder
	for i, c := range text {
		if c < ' ' && c != '\n' && c != '\t' || c == 0xfffe || c == 0xffff || mayOpenCode(text[i:]) {
			fmt.Fprintf(&coded, "_x%04X_", c)
		} else {
			coded.WriteRune(c)
		}
	}
	_ = xml.EscapeText(&out, []byte(coded.String())) // a Builder cannot fail
	return out.String()
}

func mayOpenCode(text string) bool {
	return len(text) > 6 && text[:2] == "_x" && escaped().MatchString(text[:6]+"_")
}
