package workbook

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"github.com/gridwright/gridwright/core/formats/internal/csvtable"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/internal/limits"
)

// settingsSheet stands in for case.toml. Each row has a key and, to its right, a value.
const settingsSheet = "settings"

func (r *reader) readSettings(place string, lines []csvtable.Line) {
	lastColumn := int32(math.MaxInt32)
	if i := slices.IndexFunc(lines, isSettingsHeader); i >= 0 {
		lastColumn, lines = lines[i].Cells[1].Column, lines[i+1:]
	}
	setAt := map[string]grid.Source{}
	for _, line := range lines {
		// A lone cell is a title or a key left blank, and what stands beyond the value's column is a remark.
		if len(line.Cells) < 2 || line.Cells[1].Column > lastColumn {
			continue
		}
		source, key, value := grid.Source{File: place, Line: line.Number}, settingKey(line.Cells[0].Text), line.Cells[1]
		if value.Text = strings.TrimSpace(value.Text); value.Text == "" {
			continue
		}
		if first, twice := setAt[key]; twice {
			r.add(grid.Fault{Source: source, Value: key, Problem: "is already set at " + first.String(), Remedy: "keep one of the two"})
			continue
		}
		setAt[key] = source
		if remedy := r.set(source, key, value); remedy != "" {
			r.add(grid.Fault{Source: source, Problem: fmt.Sprintf("%s cannot be %q", key, value.Text), Remedy: remedy})
		}
	}
}

func isSettingsHeader(line csvtable.Line) bool {
	return len(line.Cells) >= 2 && schema.Normal(line.Cells[1].Text) == "value"
}

// settingKey spells "Base MVA" as base_mva, and options.sctep.gap as sctep.gap. A method's name may have hyphens.
func settingKey(text string) string {
	text = strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "options.")
	if method, name, forOne := strings.Cut(text, "."); forOne {
		return method + "." + name
	}
	return schema.Normal(text)
}

// set applies one row. If its value is wrong, the result says what to give.
func (r *reader) set(source grid.Source, key string, value csvtable.Cell) (remedy string) {
	switch {
	case value.Kind == csvtable.Uncomputed || value.Kind == csvtable.Failed:
		return "give the formula's value"
	case settingKey(value.Text) == "base_mva":
		return "give each key a row of its own, with its value to the right"
	case key == "name":
		r.data.Name = strings.Join(strings.FieldsFunc(value.Text, unicode.IsControl), " ")
	case key == "base_mva":
		baseMVA, _ := schema.Number(value.Text)
		if !(baseMVA > 0) || math.IsInf(baseMVA, 1) {
			return "give a positive number, such as 100"
		}
		r.data.BaseMVA = baseMVA
	case key == "network" || key == "files" || key == "ratings":
		return "set it in the case.toml of a folder, and list this workbook in files there"
	default:
		setting := grid.Setting{Name: key, Value: optionValue(value.Text), Source: source}
		if method, name, forOne := strings.Cut(key, "."); forOne {
			setting.Method, setting.Name = method, name
		}
		r.data.Settings = append(r.data.Settings, setting)
	}
	return ""
}

// optionValue reads a TOML value, or else takes the text as a bare word.
func optionValue(text string) any {
	var document map[string]any
	if _, err := limits.DecodeTOML("value = "+text, &document); err == nil && len(document) == 1 && schema.IsOptionValue(document["value"]) {
		return document["value"]
	}
	return text
}

// optionText undoes optionValue.
func optionText(value any) (string, error) {
	if word, ok := value.(string); ok && word != "" && word == strings.TrimSpace(word) && optionValue(word) == value {
		return word, nil
	}
	text, err := toml.Marshal(map[string]any{"value": value})
	return strings.TrimSpace(strings.TrimPrefix(string(text), "value = ")), err
}
