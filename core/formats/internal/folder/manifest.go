package folder

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/BurntSushi/toml"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/internal/limits"
	"github.com/gridwright/gridwright/internal/suggest"
)

// mostRatings is the number of rating sets in a RAW file of version 34 or later.
const mostRatings = 12

var manifestKeys = []string{"name", "base_mva", "network", "files", "ratings", "options"}

// manifest is what case.toml says beyond the fields of [grid.Data].
type manifest struct {
	network string
	files   []string
	ratings [2]int
	sources map[string]grid.Source // of each key that is given
}

// ReadManifest refuses the keys that only a network has.
func ReadManifest(path string) (*grid.Data, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, textfile.Unreadable(path, err)
	}
	r := reader{path: path, data: &grid.Data{Folder: path}}
	r.readManifest(entries)
	for _, name := range manifestKeys {
		if source, given := r.manifest.sources[name]; given && name != "name" && name != "options" {
			r.add(grid.Fault{Source: source, Problem: name + " belongs to a network, and this method reads its own files", Remedy: "remove it, or choose another method"})
		}
	}
	r.data.Name = cmp.Or(r.data.Name, filepath.Base(path))
	return r.data, r.data.Faults.Sorted().Err()
}

func (r *reader) readManifest(entries []os.DirEntry) {
	entry := findEntry(entries, Manifest)
	if entry == nil {
		return
	}
	file, err := textfile.Read(filepath.Join(r.path, entry.Name()))
	if r.incomplete = r.failed(err); !r.incomplete {
		r.manifest = r.parseManifest(file)
	}
}

func (r *reader) parseManifest(file textfile.File) manifest {
	m := manifest{ratings: [2]int{1, 2}, sources: map[string]grid.Source{}}
	var top map[string]toml.Primitive
	meta, err := limits.DecodeTOML(file.Text, &top)
	if err != nil {
		f := grid.Fault{Source: file.At(0), Problem: err.Error(), Remedy: "correct the TOML; text needs quotation marks"}
		if parseErr := (toml.ParseError{}); errors.As(err, &parseErr) {
			f.Source.Line, f.Problem = parseErr.Position.Line, parseErr.Message
		} else if passed, ok := errors.AsType[*limits.Error](err); ok {
			f.Problem, f.Remedy = passed.Problem, passed.Remedy
		}
		r.add(f)
		r.incomplete = strings.Contains(file.Text, "network") || strings.Contains(file.Text, "files")
		return m
	}
	for _, k := range (document{file, &meta}).keys(top) {
		m.sources[k.name] = k.source
		faults := len(r.data.Faults)
		if remedy := r.setKey(&m, k); remedy != "" {
			r.add(grid.Fault{Source: k.source, Problem: fmt.Sprintf("%s cannot be %s", k.name, shown(k.value)), Remedy: remedy})
		}
		if _, namesFiles := suggest.Nearest(k.name, []string{"network", "files"}); namesFiles && len(r.data.Faults) > faults {
			r.incomplete = true
		}
	}
	if source, given := m.sources["ratings"]; given && m.sources["network"].File == "" {
		r.add(grid.Fault{Source: source, Problem: "ratings picks among a network's rating sets, and there is no network", Remedy: "remove it"})
	}
	return m
}

// setKey applies one top-level key. If its value is wrong, the result says what to give.
func (r *reader) setKey(m *manifest, k key) (remedy string) {
	switch k.name {
	case "name":
		name, ok := k.value.(string)
		r.data.Name = name
		return unless(ok && !strings.ContainsFunc(name, unicode.IsControl), "give one line of text in quotation marks")
	case "base_mva":
		baseMVA := asFloat(k.value)
		if !(baseMVA > 0) || math.IsInf(baseMVA, 1) {
			delete(m.sources, k.name)
			return "give a positive number, such as 100"
		}
		r.data.BaseMVA = baseMVA
	case "network":
		m.network = asPath(k.value)
		return unless(m.network != "", "give a path in quotation marks, with / between folders")
	case "ratings":
		return unless(m.setRatings(k.value), "give the normal and the emergency set, counting from 1, as in [1, 2]")
	case "files":
		return unless(m.setFiles(k.value), `give a list of paths with / between folders, as in ["outages.con", "candidates.xlsx"]`)
	case "options":
		_, ok := k.value.(map[string]any)
		r.addSettings("", k.children)
		slices.SortStableFunc(r.data.Settings, func(a, b grid.Setting) int { return cmp.Compare(a.Source.Line, b.Source.Line) })
		return unless(ok, "begin a section with the line [options]")
	default:
		r.add(grid.Fault{Source: k.source, Value: k.name, Problem: "is not a known key", Remedy: unknownKeyRemedy(k.name)})
	}
	return ""
}

func unless(ok bool, remedy string) string {
	if ok {
		return ""
	}
	return remedy
}

func unknownKeyRemedy(name string) string {
	if meant, isClose := suggest.Nearest(name, manifestKeys); isClose {
		return "did you mean " + meant + "?"
	}
	return "use name, base_mva, network, files or ratings, and put options under [options]"
}

func (m *manifest) setFiles(value any) bool {
	names, ok := value.([]any)
	for _, name := range names {
		switch path := asPath(name); {
		case path == "":
			ok = false
		case !slices.Contains(m.files, path):
			m.files = append(m.files, path)
		}
	}
	return ok
}

// asPath is "" for what is no path. A control character shows that TOML took a backslash for an escape.
func asPath(value any) string {
	if path, _ := value.(string); !strings.ContainsFunc(path, unicode.IsControl) {
		return path
	}
	return ""
}

func (m *manifest) setRatings(value any) bool {
	sets, _ := value.([]any)
	if len(sets) != len(m.ratings) {
		return false
	}
	for i := range sets {
		set, _ := sets[i].(int64)
		if set < 1 || set > mostRatings {
			return false
		}
		m.ratings[i] = int(set)
	}
	return true
}

func (r *reader) addSettings(method string, keys []key) {
	for _, k := range keys {
		switch _, isTable := k.value.(map[string]any); {
		case isTable && method == "" && k.name != "":
			r.addSettings(k.name, k.children)
		case slices.Contains(manifestKeys, k.name) && method == "":
			r.incomplete = r.incomplete || k.name == "network" || k.name == "files"
			r.add(grid.Fault{Source: k.source, Problem: k.name + " is not an option", Remedy: "move it above [options]"})
		case schema.IsOptionValue(k.value):
			r.data.Settings = append(r.data.Settings, grid.Setting{Method: method, Name: k.name, Value: k.value, Source: k.source})
		default:
			r.add(grid.Fault{
				Source: k.source, Problem: fmt.Sprintf("option %s cannot be %s", k.name, shown(k.value)),
				Remedy: "give a number, text, true or false, or a list of those",
			})
		}
	}
}

func asFloat(value any) float64 {
	if whole, ok := value.(int64); ok {
		return float64(whole)
	}
	number, _ := value.(float64)
	return number
}

func shown(value any) string {
	switch v := value.(type) {
	case string:
		return fmt.Sprintf("%q", v)
	case map[string]any, []map[string]any:
		return "a table"
	}
	return fmt.Sprint(value)
}

// key is a TOML key with its place in the file.
type key struct {
	name     string
	value    any
	source   grid.Source
	children []key // of a table
}

type document struct {
	file textfile.File
	meta *toml.MetaData
}

// keys lists a table's keys by name.
func (d document) keys(table map[string]toml.Primitive) []key {
	var keys []key
	for _, name := range slices.Sorted(maps.Keys(table)) {
		var p probe
		var at toml.ParseError
		errors.As(d.meta.PrimitiveDecode(table[name], &p), &at)
		k := key{name: name, value: p.value, source: d.file.At(at.Position.Line)}
		var children map[string]toml.Primitive
		if _, isTable := p.value.(map[string]any); isTable && d.meta.PrimitiveDecode(table[name], &children) == nil {
			k.children = d.keys(children)
		}
		if k.source.Line == 0 && len(k.children) > 0 { // a table that only its children declare
			k.source = k.children[0].source
		}
		keys = append(keys, k)
	}
	return keys
}

// probe takes a value and then fails, since the decoder tells a key's line only in an error.
type probe struct{ value any }

func (p *probe) UnmarshalTOML(value any) error {
	p.value = value
	return errors.ErrUnsupported
}
