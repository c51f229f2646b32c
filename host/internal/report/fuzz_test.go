package report

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/host/internal/result"
)

// FuzzSavedResult reads a folder as the commands report and check do.
func FuzzSavedResult(f *testing.F) {
	f.Add(`{"format":1,"method":"sctep","status":"optimal","objective":5,"costs":{"investment":5},"plan":{"n":1},"options":{"timing":"hourly"},
		"columns":{"builds":[{"name":"id","type":"text"},{"name":"count","type":"integer"},{"name":"year","type":"integer"}]},
		"tables":{"builds":[{"id":"n","count":1,"year":2030}],"commitment":[{"condition":"c","id":"g","on":true}]},
		"charts":[{"kind":"bar","table":"builds","x":"id","y":["count"]}]}`, `{"command":["solve"],"network":{}}`)
	f.Add(`{}`, `{"study":{"format":1,"method":"run","tables":{"t":[{"a":1}]}}}`)
	f.Fuzz(func(t *testing.T, saved, record string) {
		folder := t.TempDir()
		path := filepath.Join(folder, resultName)
		if err := errors.Join(os.WriteFile(path, []byte(saved), 0o600), os.WriteFile(filepath.Join(folder, RecordName), []byte(record), 0o600)); err != nil {
			t.Fatal(err)
		}
		if options, err := result.ReadOptions(path); err != nil && options != nil {
			t.Errorf("options %v come with %v", options, err)
		}
		result.ReadSchedule(path)
		_, _, err := Rewrite(folder)
		if _, missing := os.Stat(filepath.Join(folder, PageName)); (err == nil) != (missing == nil) {
			t.Errorf("the page is there (%v), or else an error (%v)", missing, err)
		}
	})
}
