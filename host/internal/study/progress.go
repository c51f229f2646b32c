package study

import (
	"maps"
	"os"
	"path/filepath"
	"sync"

	"github.com/gridwright/gridwright/core/method/option"
	"github.com/gridwright/gridwright/host/internal/job"
)

// progressFile is a [job.Keeper] beside the kept solves.
type progressFile struct {
	// key may be slow, and a quick solve never asks for it.
	key   func() string
	cache *cache
}

// ProgressKeeper keeps the progress of a solve outside a study. It stays of use under other limits on the search.
func ProgressKeeper(j job.Job, specs []option.Spec, warn func(string)) job.Keeper {
	var once sync.Once
	c := newCache(false, "", func(warnings ...string) { once.Do(func() { warn(warnings[0]) }) })
	t := task{Job: j, files: pathsIn(specs, j.Options)}
	t.Options = maps.Clone(j.Options)
	for _, name := range []string{"time_limit_s", "gap", "gap_cost"} {
		delete(t.Options, name)
	}
	return progressFile{sync.OnceValue(func() string { return c.key(t) }), c}
}

func (f progressFile) path() string {
	return filepath.Join(filepath.Dir(f.cache.folder), "progress", f.key()+".json")
}

func (f progressFile) Load() []byte {
	if f.key() == "" {
		return nil
	}
	saved, _ := os.ReadFile(f.path()) // there is often none
	return saved
}

func (f progressFile) Save(saved []byte) {
	if f.key() == "" {
		return
	}
	folder := filepath.Dir(f.path())
	f.cache.pruning.Do(func() { prune(folder, mostKeptBytes) })
	if os.MkdirAll(folder, 0o700) != nil || saveText(f.path(), string(saved)) != nil {
		f.cache.warn("this solve could not be resumed after a kill, as " + folder + " cannot be written")
	}
}

func (f progressFile) Remove() {
	if f.key() != "" {
		_ = os.Remove(f.path()) // one that stays does no harm
	}
}
