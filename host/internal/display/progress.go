package display

import (
	"slices"
	"strings"
	"time"

	"github.com/gridwright/gridwright/core/method"
)

// Note prints a line of news.
func (s *Screen) Note(text string) { s.line(plain, text) }

// Progress prints how far some work elsewhere has come. Unlike [Live] it leaves the screen to whatever else is printed.
func (s *Screen) Progress(elapsed time.Duration, headline string, state method.Step) {
	parts := slices.Insert(progressParts(state, elapsed), 1, headline)
	s.line(faint, strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "  "))
}
