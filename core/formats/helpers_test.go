package formats_test

import (
	"errors"
	"os"
	"reflect"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

type files = map[string]string

// enter writes the files into a fresh working directory, so that messages hold bare file names.
func enter(t *testing.T, contents files) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range contents {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func load(t *testing.T, path string) *grid.Case {
	t.Helper()
	c, err := formats.Load(path)
	if err != nil {
		t.Fatalf("load %s: %v", path, err)
	}
	return c
}

func wantFaults(t *testing.T, err error, want string) {
	t.Helper()
	if faults := (grid.Faults)(nil); !errors.As(err, &faults) || err.Error() != want {
		t.Errorf("error is a %T:\n%v\nwant faults:\n%s", err, err, want)
	}
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}
