package study

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/lp"
	"github.com/gridwright/gridwright/host/internal/filetree"
	"github.com/gridwright/gridwright/host/internal/job"
	"github.com/gridwright/gridwright/host/internal/pack"
	"github.com/gridwright/gridwright/host/internal/result"
	"github.com/gridwright/gridwright/internal/savefile"
)

// cache keeps each finished solve as a result's JSON, in a file named by the digest of all that it depends on.
// It only saves time, so its troubles are warnings.
type cache struct {
	folder string
	fresh  bool
	warn   func(...string)
	files  filetree.Digester
	// outputs are folders that are written to, and so are no part of a case that they lie in.
	outputs []string
	pruning sync.Once

	mu sync.Mutex
	// added holds the keys that this run has kept.
	added map[string]bool
}

func newCache(fresh bool, out string, warn func(...string)) *cache {
	c := &cache{fresh: fresh, warn: warn, added: map[string]bool{}}
	if home, err := pack.Home(); err == nil {
		c.folder = filepath.Join(home, "cache", "solves")
		c.outputs = []string{home, out}
	}
	return c
}

// key is "" for a solve that cannot be kept.
func (c *cache) key(t task) string {
	command, err := t.Method.Command()
	if err != nil || c.folder == "" {
		return ""
	}
	options := maps.Clone(t.Options)
	delete(options, job.ThreadsOption) // the plan does not depend on it
	sum := sha256.New()
	solver, _ := lp.HiGHSVersion() // a method may need none
	fmt.Fprintf(sum, "%q %#v %q %q\n", []string{result.Version, solver, t.Method.Name, t.Method.Pack.Name, t.Method.Pack.Version},
		options, planKey(t.Plan), planKey(t.Start))
	if t.Case != nil {
		fmt.Fprintf(sum, "%q %s\n", t.Case.Name, t.Case.Data.Digest())
		stampSubfolders(sum, t.Case.Data.Folder, c.outputs)
	}
	files, err := c.files.Of(slices.Concat([]string{command.Path}, t.Method.Pack.DataPaths(), otherFiles(t), t.files)...)
	if err != nil {
		c.warn("a solve cannot be kept: " + err.Error())
		return ""
	}
	fmt.Fprintln(sum, files)
	return fmt.Sprintf("%x", sum.Sum(nil))
}

func planKey(plan *grid.Plan) string {
	if plan == nil {
		return ""
	}
	return fmt.Sprintf("%#v", plan.Builds())
}

// otherFiles are those of a case that a plugin may read for itself. Tables are in the case's digest, and scripts are no input.
// A folder counts if it has a dot in its name, as a pack's has; for the others, see stampSubfolders.
func otherFiles(t task) (paths []string) {
	if t.Case == nil {
		return []string{t.Path}
	}
	entries, _ := os.ReadDir(t.Case.Data.Folder) // a case that is one file has no folder
	for _, entry := range entries {
		name, path := strings.ToLower(entry.Name()), filepath.Join(t.Case.Data.Folder, entry.Name())
		if info, err := os.Stat(path); err == nil && (!info.IsDir() || strings.Contains(name, ".")) && name != "case.toml" && !isHidden(name) &&
			!isScriptOrLog(name) && filepath.Ext(name) != ".csv" {
			paths = append(paths, path)
		}
	}
	return paths
}

func (c *cache) path(key string) string { return filepath.Join(c.folder, key+".json") }

// get takes a damaged file for none.
func (c *cache) get(key string) (outcome, bool) {
	if key == "" || c.fresh {
		return outcome{}, false
	}
	var kept struct {
		Status   string
		Warnings []string
	}
	text, err := os.ReadFile(c.path(key))
	if err != nil || json.Unmarshal(text, &kept) != nil || kept.Status == "" {
		return outcome{}, false
	}
	markUsed(c.path(key))
	c.mu.Lock()
	defer c.mu.Unlock()
	return outcome{json: string(text), warnings: kept.Warnings, cached: true, fromBefore: !c.added[key]}, true
}

func (c *cache) put(key string, o outcome) {
	if key == "" {
		return
	}
	c.mu.Lock()
	c.added[key] = true
	c.mu.Unlock()
	c.pruning.Do(func() { prune(c.folder, mostKeptBytes) })
	err := os.MkdirAll(c.folder, 0o700) // a network's data is often confidential
	if err == nil {
		err = saveText(c.path(key), o.json)
	}
	if err != nil {
		c.warn("solves are not kept, as " + c.folder + " cannot be written")
	}
}

func saveText(path, text string) error {
	return savefile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
