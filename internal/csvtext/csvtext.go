// Package csvtext keeps a spreadsheet from running a CSV file's text as a formula.
package csvtext

import "strings"

// Guard puts an apostrophe before text that a spreadsheet would run. Text that
// looks guarded already gets one more, so that [Unguard] restores any text.
func Guard(text string) string {
	if isRisky(text) {
		return "'" + text
	}
	return text
}

// Unguard undoes [Guard].
func Unguard(text string) string {
	if rest, guarded := strings.CutPrefix(text, "'"); guarded && isRisky(rest) {
		return rest
	}
	return text
}

func isRisky(text string) bool {
	text = strings.TrimLeft(text, "'")
	return text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0
}
