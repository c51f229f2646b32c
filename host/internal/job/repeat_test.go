package job

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/explain"
)

func TestASolveThatReachesOutsideIsNotRepeated(t *testing.T) {
	specs := []option.Spec{{Name: "peers", Kind: option.KindAddress}, {Name: "log", Kind: option.KindPath}}
	log := filepath.Join(t.TempDir(), "messages.log")
	logging, calling := Job{Options: option.Values{"log": log}}, Job{Options: option.Values{"peers": []any{"south"}}}
	repeaters := []explain.Solver{Repeater(nil, logging, specs), Repeater(nil, calling, specs)}
	if err := os.WriteFile(log, []byte("sent"), 0o600); err != nil {
		t.Fatal(err)
	}
	for i, solve := range repeaters {
		if _, err := solve(t.Context(), explain.Trial{}); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("job %d: %v", i, err)
		}
	}
	if err := refuseRepeat(logging, specs, footprint(logging, specs)); err != nil {
		t.Errorf("a file that is only read: %v", err)
	}
}
