package result

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/internal/limits"
)

// saved is what is read back from a result.json.
type saved struct {
	Options    option.Values              `json:"options"`
	Columns    map[string]json.RawMessage `json:"columns"`
	NotChecked []string                   `json:"not_checked"`
	Tables     json.RawMessage            `json:"tables"`
	Files      []string                   `json:"files"`
}

// ReadText reads a file as UTF-8, though PowerShell redirects output as UTF-16.
func ReadText(path string) ([]byte, error) {
	text, err := limits.ReadFile(path, limits.FileBytes)
	if err == nil {
		text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	}
	return text, err
}

func read(path string) (saved, error) {
	var s saved
	text, err := ReadText(path)
	if err != nil {
		return s, err
	}
	if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) && !strings.EqualFold(filepath.Ext(path), ".json") {
		return s, nil
	}
	err = json.Unmarshal(text, &s)
	return s, err
}

// ReadOptions gives the options that a plan file records. A plan.csv records none.
func ReadOptions(path string) (option.Values, error) {
	s, err := read(path)
	if err != nil {
		return nil, grid.Faults{{Source: grid.Source{File: path}, Problem: "its options cannot be read: " + err.Error()}}
	}
	return s.Options, nil
}

// ReadTrusted gives what a plan file's method was trusted for, but for the bound, which says nothing of the plan.
func ReadTrusted(path string) []string {
	s, _ := read(path) // ReadOptions reports a bad file
	return slices.DeleteFunc(s.NotChecked, func(item string) bool { return item == TheBound })
}
