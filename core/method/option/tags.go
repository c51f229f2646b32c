package option

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// field is an option and its place in a struct.
type field struct {
	Spec
	index []int
}

// Describe lists the options of the struct O, in the order of its fields.
func Describe[O any]() ([]Spec, error) {
	fields, err := fieldsOf(reflect.TypeFor[O]())
	specs := make([]Spec, len(fields))
	for i, f := range fields {
		specs[i] = f.Spec
	}
	return specs, err
}

func fieldsOf(t reflect.Type) ([]field, error) {
	if t.Kind() != reflect.Struct {
		return nil, fmt.Errorf("%s is not a struct", t)
	}
	var fields []field
	for i := range t.NumField() {
		found, err := fieldsIn(t.Field(i))
		if err != nil {
			return nil, fmt.Errorf("field %s: %w", t.Field(i).Name, err)
		}
		for _, f := range found {
			if indexOf(fields, f.Name) >= 0 {
				return nil, fmt.Errorf("option %s is declared twice", f.Name)
			}
			fields = append(fields, field{f.Spec, append([]int{i}, f.index...)})
		}
	}
	return fields, nil
}

func indexOf(fields []field, name string) int {
	return slices.IndexFunc(fields, func(f field) bool { return f.Name == name })
}

func fieldsIn(f reflect.StructField) ([]field, error) {
	switch {
	case f.Anonymous:
		fields, err := fieldsOf(f.Type)
		if err != nil {
			return nil, err
		}
		return fields, replaceDefaults(fields, f.Tag.Get("defaults"))
	case !f.IsExported():
		return nil, nil
	}
	spec, err := specOf(f)
	return []field{{Spec: spec}}, err
}

func replaceDefaults(fields []field, tag string) error {
	if tag == "" {
		return nil
	}
	for pair := range strings.SplitSeq(tag, ";") {
		name, text, _ := strings.Cut(strings.TrimSpace(pair), "=")
		i := indexOf(fields, name)
		if i < 0 {
			return fmt.Errorf("defaults names %q, which is not one of its options", name)
		}
		if err := fields[i].setDefault(text); err != nil {
			return err
		}
	}
	return nil
}

func specOf(f reflect.StructField) (Spec, error) {
	spec := Spec{Name: f.Tag.Get("option"), Doc: f.Tag.Get("doc")}
	if spec.Name == "" {
		return spec, errors.New("has no option tag")
	}
	item := f.Type
	if spec.List = item.Kind() == reflect.Slice; spec.List || item.Kind() == reflect.Pointer {
		item = item.Elem()
	}
	if spec.Kind = kindOf(item); spec.Kind == "" {
		return spec, fmt.Errorf("an option cannot be a %s", f.Type)
	}
	if choices := f.Tag.Get("choices"); choices != "" {
		spec.Choices = strings.Split(choices, ",")
	}
	var errMin, errMax, errDefault error
	spec.Min, errMin = limit(f.Tag.Get("min"))
	spec.Max, errMax = limit(f.Tag.Get("max"))
	if text, ok := f.Tag.Lookup("default"); ok {
		errDefault = spec.setDefault(text)
	}
	return spec, errors.Join(errMin, errMax, errDefault)
}

func kindOf(t reflect.Type) Kind {
	switch t.Kind() {
	case reflect.Bool:
		return KindBoolean
	case reflect.Int, reflect.Int64:
		return KindInteger
	case reflect.Float64:
		return KindNumber
	case reflect.String:
		switch t {
		case reflect.TypeFor[Path]():
			return KindPath
		case reflect.TypeFor[Address]():
			return KindAddress
		}
		return KindText
	}
	return ""
}

func limit(text string) (*float64, error) {
	if text == "" {
		return nil, nil
	}
	number, err := strconv.ParseFloat(text, 64)
	return &number, err
}

func (s *Spec) setDefault(text string) (err error) {
	value := s.literal(text)
	if s.List {
		items := []any{}
		for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' }) {
			items = append(items, s.literal(strings.TrimSpace(item)))
		}
		value = items
	}
	if s.Default, err = s.Check(value); err != nil {
		return fmt.Errorf("default %q of %s %w", text, s.Name, err)
	}
	return nil
}

// literal reads a tag's text as the option's kind. What does not read stays text, for Check to refuse.
func (s Spec) literal(text string) any {
	switch s.Kind {
	case KindBoolean:
		if truth, err := strconv.ParseBool(text); err == nil {
			return truth
		}
	case KindInteger, KindNumber:
		if number, err := strconv.ParseFloat(text, 64); err == nil {
			return number
		}
	}
	return text
}
