package settings

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/limits"
)

func (r *resolver) applySet(assignment string) {
	source := grid.Source{File: "--set"}
	name, text, ok := strings.Cut(assignment, "=")
	name = strings.TrimSpace(name)
	spec, known := r.find(name)
	switch {
	case !ok || name == "":
		r.faults = append(r.faults, grid.Fault{Source: source, Value: assignment, Problem: "is not NAME=VALUE"})
	case known:
		r.assign(spec, parse(strings.TrimSpace(text), spec.Kind), source, "")
	case !slices.Contains(r.Tolerated, name):
		r.faults = append(r.faults, r.unknown(name, source))
	}
}

// parse reads a TOML value, or else takes the text as a bare word.
func parse(text string, kind option.Kind) any {
	// An id such as 1.10 or 2030-01-01 stays as it was typed.
	isText := kind == option.KindText || kind == option.KindPath || kind == option.KindAddress
	if isText && strings.IndexAny(text, `"'[`) != 0 {
		return text
	}
	var document map[string]any
	if _, err := limits.DecodeTOML("value = "+text, &document); err == nil && len(document) == 1 {
		return document["value"]
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number // such as .5, which TOML refuses
	}
	return text
}

// Format writes an option's value as TOML.
func Format(value any) string {
	switch v := value.(type) {
	case string:
		return strconv.Quote(v)
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1e15 {
			return strconv.FormatFloat(v, 'f', 0, 64)
		}
		return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(v, 'g', -1, 64)), "+")
	case []any:
		items := make([]string, len(v))
		for i, item := range v {
			items[i] = Format(item)
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	return fmt.Sprint(value)
}
