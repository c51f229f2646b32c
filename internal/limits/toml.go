package limits

import (
	"regexp"
	"sync"

	"github.com/BurntSushi/toml"
)

// tomlTokens matches strings, comments, and the marks outside them that begin or end a level.
var tomlTokens = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|[][{}.,=\n]`)
})

// DecodeTOML is [toml.Decode] within the limits. That has none, and its memory grows with the square of the depth.
func DecodeTOML(text string, into any) (toml.MetaData, error) {
	if len(text) > SettingsBytes {
		return toml.MetaData{}, tooLarge(SettingsBytes)
	}
	if len(text) > Depth && isTooDeep(text) {
		return toml.MetaData{}, TooDeep()
	}
	return toml.Decode(text, into)
}

func isTooDeep(text string) bool {
	brackets, dots := 0, 0
	for _, token := range tomlTokens().FindAllString(text, -1) {
		switch token {
		case "[", "{":
			brackets++
		case "]", "}":
			brackets--
		case ".":
			dots++
		case ",", "=", "\n":
			dots = 0
		}
		if brackets+dots > Depth {
			return true
		}
	}
	return false
}
