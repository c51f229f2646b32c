// Package option describes, validates and decodes options that are declared by struct tags.
//
//	type Options struct {
//		grid.Rules `defaults:"redispatch_mw=0; voll=9000"`
//		Rounds     int       `option:"rounds" default:"50" min:"1" max:"1000" doc:"Rounds to try."`
//		Order      string    `option:"order" default:"cost" choices:"cost,relief" doc:"What to try first."`
//		Epsilon    []float64 `option:"epsilon" default:"0,0.05" doc:"Share of load that may be shed."`
//	}
//
// A field is a bool, int, float64, string, [Path] or [Address], a slice of those, or a pointer
// to one, which is nil when the option is absent. Any other field with no default
// keeps its zero value. The options of an embedded struct count as the outer
// one's, and a defaults tag on it replaces their defaults.
package option

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/internal/suggest"
)

// Path is the type of an option that names a file. A method receives it as an absolute path.
type Path string

// Address is the type of an option that names a place on the network. A script cannot run a method with one.
type Address string

// Kind is the type of an option's value, or of each item of a list.
type Kind string

// The kinds, whose values are bool, int64, float64 and, for the rest, string.
const (
	KindBoolean Kind = "boolean"
	KindInteger Kind = "integer"
	KindNumber  Kind = "number"
	KindText    Kind = "text"
	KindPath    Kind = "path"
	KindAddress Kind = "address"
)

// Values are options by name. A list is a []any.
type Values map[string]any

// Spec describes one option.
type Spec struct {
	Name string
	Kind Kind
	List bool
	// Default is nil if there is none.
	Default  any
	Min, Max *float64
	Choices  []string
	Doc      string
}

// Check gives a value in the option's own type. Its error completes a sentence
// that begins with the value. A single item serves as a list of one, and the
// text "inf" as infinity, which JSON cannot hold.
func (s Spec) Check(value any) (any, error) {
	if !s.List {
		return s.checkItem(value)
	}
	items, ok := value.([]any)
	if !ok {
		items = []any{value}
	}
	checked := make([]any, len(items))
	for i, item := range items {
		var err error
		if checked[i], err = s.checkItem(item); err != nil {
			return nil, fmt.Errorf("has an item that %w", err)
		}
	}
	return checked, nil
}

func (s Spec) checkItem(value any) (any, error) {
	switch s.Kind {
	case KindBoolean:
		if _, ok := value.(bool); !ok {
			return nil, errors.New("is not true or false")
		}
		return value, nil
	case KindInteger:
		return s.checkInteger(value)
	case KindNumber:
		number, ok := asNumber(value)
		if !ok {
			return nil, errors.New("is not a number")
		}
		return number, s.checkRange(number)
	case KindText, KindPath, KindAddress:
		return s.checkText(value)
	}
	return nil, fmt.Errorf("is for an option of unknown kind %q", s.Kind)
}

func (s Spec) checkInteger(value any) (any, error) {
	if whole, ok := value.(int64); ok {
		return whole, s.checkRange(float64(whole))
	}
	number, ok := asNumber(value)
	if !ok || number != math.Trunc(number) || math.Abs(number) > 1<<53 {
		return nil, errors.New("is not a whole number")
	}
	return int64(number), s.checkRange(number)
}

func (s Spec) checkRange(number float64) error {
	switch {
	case s.Min != nil && number < *s.Min:
		return fmt.Errorf("is below the minimum of %g", *s.Min)
	case s.Max != nil && number > *s.Max:
		return fmt.Errorf("is above the maximum of %g", *s.Max)
	}
	return nil
}

func (s Spec) checkText(value any) (any, error) {
	if whole, ok := value.(int64); ok {
		value = strconv.FormatInt(whole, 10) // ids are text, and often digits
	}
	text, ok := value.(string)
	switch {
	case len(s.Choices) > 0 && !slices.Contains(s.Choices, text):
		problem := "is not one of " + strings.Join(s.Choices, ", ")
		if near, isClose := suggest.Nearest(text, s.Choices); isClose {
			problem += "; did you mean " + near + "?"
		}
		return nil, errors.New(problem)
	case !ok:
		return nil, errors.New("is not text")
	case s.Kind == KindPath && strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }):
		return nil, errors.New("has a control character; write a path with backslashes in single quotes")
	}
	return text, nil
}

func asNumber(value any) (float64, bool) {
	switch v := value.(type) {
	case int64:
		return float64(v), true
	case float64:
		return v, !math.IsNaN(v)
	case string:
		switch strings.ToLower(v) {
		case "inf", "+inf":
			return math.Inf(1), true
		case "-inf":
			return math.Inf(-1), true
		}
	}
	return 0, false
}
