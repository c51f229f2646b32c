package site

import (
	"cmp"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/gis"
)

// The tables of a case folder that are no layers.
const (
	layersFile     = "layers.csv"
	conductorsFile = "conductors.csv"
	HistoryFile    = "history.csv"
	ScenariosFile  = "scenarios.csv"
)

// RouteFile is the layer that a result is saved with.
const RouteFile = "route.geojson"

// The roles of layers.
const (
	roleSubstations = "substations"
	roleLoads       = "loads"
	roleDepots      = "depots"
	roleExisting    = "existing"
	roleElevation   = "elevation"
	roleObstacles   = "obstacles"
	roleCosts       = "costs"
)

// roles are in the order of reading.
var roles = []string{roleSubstations, roleLoads, roleDepots, roleExisting, roleElevation, roleObstacles, roleCosts}

var (
	layerColumns = []string{"file", "role", "name", "layer", "crs", "where"}
	loadColumns  = []string{"id", "load_kw", "solar_kw", "power_factor", "customers", "profile"}
	// columnsOf gives the further columns that each role reads.
	columnsOf = map[string][]string{
		roleSubstations: {"id", "kv", "voltage_pu", "capacity_mva"},
		roleLoads:       loadColumns,
		roleExisting:    append([]string{"conductor"}, loadColumns...),
		roleObstacles:   {"buffer_m"},
		roleCosts:       {"buffer_m", "cost_factor", "cost_per_km", "crossing_cost", "fault_factor"},
	}
)

// layer is a file and its role. Its record is its row of layers.csv, which is empty for a file that is known by its name.
type layer struct {
	record
	name, role, path string
}

func (r *reader) listLayers(ignore []string) (layers []layer) {
	if path := filepath.Join(r.folder, layersFile); exists(path) {
		for _, row := range r.rows(path, nil) {
			if l, ok := r.listed(row); ok {
				layers = append(layers, l)
			}
		}
	}
	layers = append(layers, r.unlisted(layers)...)
	known := slices.Clone(roles)
	for _, l := range layers {
		known = append(known, l.name)
	}
	for _, name := range ignore {
		if !slices.Contains(known, name) {
			r.add(grid.Fault{Value: name, Problem: "in option ignore is no layer's name or role", Remedy: oneOf(name, known)})
		}
	}
	layers = slices.DeleteFunc(layers, func(l layer) bool { return slices.Contains(ignore, l.name) || slices.Contains(ignore, l.role) })
	slices.SortStableFunc(layers, func(a, b layer) int { return slices.Index(roles, a.role) - slices.Index(roles, b.role) })
	return layers
}

func (r *reader) listed(row record) (layer, bool) {
	file := filepath.FromSlash(strings.ReplaceAll(row.text("file"), `\`, "/"))
	l := layer{record: row, role: strings.ToLower(row.text("role")), path: filepath.Join(r.folder, file)}
	l.name = cmp.Or(row.text("name"), row.text("layer"), stem(file))
	if !slices.Contains(roles, l.role) {
		row.fail("role", "is not a role", oneOf(l.role, roles))
		return l, false
	}
	if !filepath.IsLocal(file) { // the host digests the folder, and keeps a study within it
		row.fail("file", "is not a path within the case folder", "copy the file there, or put a link to it there")
		return l, false
	}
	known := slices.Concat(layerColumns, columnsOf[l.role])
	for _, column := range slices.Sorted(maps.Keys(row.cells)) {
		if row.text(column) != "" && !slices.Contains(known, column) && column != "note" {
			row.fail(column, "is in a column that means nothing for "+l.role, oneOf(column, known))
		}
	}
	return l, true
}

// unlisted gives the files that are named after a role, and warns of other layers, which would otherwise be missed in silence.
func (r *reader) unlisted(listed []layer) (layers []layer) {
	entries, err := os.ReadDir(r.folder)
	r.take(err)
	for _, entry := range entries {
		name, path := strings.ToLower(entry.Name()), filepath.Join(r.folder, entry.Name())
		if !slices.ContainsFunc(slices.Concat(gis.LayerExtensions, gis.RasterExtensions), func(e string) bool { return strings.HasSuffix(name, e) }) ||
			slices.Contains([]string{layersFile, conductorsFile, HistoryFile, ScenariosFile}, entry.Name()) || name[0] == '.' ||
			slices.ContainsFunc(listed, func(l layer) bool { return strings.EqualFold(l.path, path) }) {
			continue
		}
		if role := stem(name); slices.Contains(roles, role) && role != roleCosts {
			layers = append(layers, layer{record: record{reader: r, source: grid.Source{File: path}}, name: role, role: role, path: path})
		} else if !strings.HasPrefix(name, "route") {
			r.Warnings = append(r.Warnings, path+" is not used; to use it, give it a role in "+layersFile)
		}
	}
	return layers
}

func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func oneOf(given string, known []string) string {
	if meant, ok := grid.NearMiss(given, known); ok {
		return "did you mean " + meant + "?"
	}
	return "use one of " + strings.Join(known, ", ")
}

// take keeps the faults of an error, and reports whether there were none.
func (r *reader) take(err error) bool {
	if faults, ok := errors.AsType[grid.Faults](err); ok {
		r.faults = append(r.faults, faults...)
	} else if err != nil {
		r.add(grid.Fault{Problem: err.Error(), Remedy: "check the path"})
	}
	return err == nil
}
