package option

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Decode fills the struct O from values, and from its defaults for the rest:
// Decode[O](nil) gives the defaults. An unknown name or a bad value is a [grid.Faults].
func Decode[O any](values Values) (O, error) {
	var options O
	fields, err := fieldsOf(reflect.TypeFor[O]())
	if err != nil {
		return options, err
	}
	var faults grid.Faults
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if indexOf(fields, name) < 0 {
			faults = append(faults, grid.Fault{Value: name, Problem: "is not an option"})
		}
	}
	for _, f := range fields {
		value, given := values[f.Name]
		if !given {
			value = f.Default
		}
		if value == nil {
			continue
		}
		checked, err := f.Check(value)
		if err != nil {
			faults = append(faults, grid.Fault{Problem: fmt.Sprintf("option %s: %v %v", f.Name, value, err)})
			continue
		}
		set(reflect.ValueOf(&options).Elem().FieldByIndex(f.index), checked)
	}
	return options, faults.Err()
}

func set(target reflect.Value, value any) {
	switch target.Kind() {
	case reflect.Pointer:
		target.Set(reflect.New(target.Type().Elem()))
		set(target.Elem(), value)
	case reflect.Slice:
		items := value.([]any)
		target.Set(reflect.MakeSlice(target.Type(), len(items), len(items)))
		for i, item := range items {
			set(target.Index(i), item)
		}
	default:
		target.Set(reflect.ValueOf(value).Convert(target.Type()))
	}
}

// Encode is the reverse of [Decode]. It leaves out nil pointers, and the empty
// lists and texts of options that have no default.
func Encode[O any](options O) (Values, error) {
	fields, err := fieldsOf(reflect.TypeFor[O]())
	values := make(Values, len(fields))
	for _, f := range fields {
		source := reflect.ValueOf(options).FieldByIndex(f.index)
		kind := source.Kind()
		empty := (kind == reflect.Slice || kind == reflect.String) && source.Len() == 0
		if kind == reflect.Pointer && source.IsNil() || empty && f.Default == nil {
			continue
		}
		values[f.Name] = get(source)
	}
	return values, err
}

func get(source reflect.Value) any {
	switch source.Kind() {
	case reflect.Pointer:
		return get(source.Elem())
	case reflect.Slice:
		items := make([]any, source.Len())
		for i := range items {
			items[i] = get(source.Index(i))
		}
		return items
	case reflect.Bool:
		return source.Bool()
	case reflect.Float64:
		return source.Float()
	case reflect.String:
		return source.String()
	}
	return source.Int()
}
