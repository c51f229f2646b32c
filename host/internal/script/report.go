package script

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/host/internal/luavm"
	"github.com/gridwright/gridwright/host/internal/relay"
)

const (
	mostCallers     = 5
	mostQuotedRunes = 160
)

// report words an uncaught error, or else the breach of a limit that caused it.
func (s *session) report(failure *luavm.Failure, breach error) *relay.Error {
	message := failure.Message
	if breach != nil {
		message = fmt.Sprintf("%s: %v", userPlace(failure.Stack), breach)
	}
	// A script may catch a plugin's failure and raise it again.
	isFailure := slices.ContainsFunc(s.failures, func(text string) bool { return strings.Contains(message, text) })
	return &relay.Error{Message: s.explain(message, failure.Stack), Failure: isFailure}
}

// explain adds to a message the line that it names, and the calls that led there.
func (s *session) explain(message string, stack []luavm.Place) string {
	place, located := s.placeOf(message)
	if !located && len(stack) > 0 {
		place = userPlace(stack)
		message = place.String() + ": " + message
	}
	lines := []string{message}
	if code := s.code(place); code != "" {
		if name := absentName(code); name != "" && strings.Contains(message, "attempt to ") {
			lines[0] += "; " + name + " is not available in the sandbox, where gw.read and gw.write handle files"
		}
		lines = append(lines, fmt.Sprintf("  %d | %.*s", place.Line, mostQuotedRunes, code))
	}
	shown := []luavm.Place{place}
	for _, caller := range stack[slices.Index(stack, place)+1:] {
		if !isStandard(caller) && !slices.Contains(shown, caller) && len(shown) <= mostCallers {
			shown, lines = append(shown, caller), append(lines, "  called from "+caller.String())
		}
	}
	return strings.Join(lines, "\n")
}

// placeOf reads the file:line that a message begins with.
func (s *session) placeOf(message string) (luavm.Place, bool) {
	for file := range s.sources {
		if rest, ok := strings.CutPrefix(message, file+":"); ok {
			digits, _, _ := strings.Cut(rest, ":")
			line, _ := strconv.Atoi(digits)
			return luavm.Place{File: file, Line: line}, true
		}
	}
	return luavm.Place{}, false
}

func (s *session) code(place luavm.Place) string {
	lines := strings.Split(s.sources[place.File], "\n")
	if place.Line < 1 || place.Line > len(lines) {
		return ""
	}
	return strings.TrimSpace(strings.TrimPrefix(lines[place.Line-1], "\ufeff"))
}

// absentName finds a part of standard Lua that a line uses and a study lacks.
func absentName(code string) string {
	const absent = `(?:^|[^\w.:])((?:io|debug|package)\.\w+|os\.(?:execute|exit|getenv|remove|rename|tmpname)|` +
		`dofile|loadfile|loadstring|load|[gs]etfenv|collectgarbage)\s*[("'{]`
	if match := regexp.MustCompile(absent).FindStringSubmatch(code); match != nil {
		return match[1]
	}
	return ""
}
