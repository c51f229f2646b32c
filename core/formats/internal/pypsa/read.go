package pypsa

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/textfile"
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// baseMVA is the base of the case that is read. PyPSA has none of its own.
const baseMVA = 100

// Read reads a PyPSA CSV folder. The error is a [grid.Faults].
func Read(folder string) (*grid.Data, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, textfile.Unreadable(folder, err)
	}
	r := newReader(folder, entries)
	r.readNetwork()
	r.readSnapshots()
	if len(r.faults) == 0 {
		r.readBuses()
	}
	// Without snapshots and buses, every further fault would only repeat the first.
	if len(r.buses) > 0 {
		r.readLoads()
		r.readShunts()
		r.readElements()
		r.markReferences()
		r.reportUnread()
	}
	if len(r.faults) > 0 {
		return nil, r.faults.Sorted()
	}
	return r.finish(), nil
}

type reader struct {
	folder string
	// unread holds the names of the CSV files that nothing has asked for yet, by their stem in lower case.
	unread  map[string]string
	data    *grid.Data
	faults  grid.Faults
	notices tally

	// projected is set where the buses' x and y are no longitude and latitude.
	projected bool
	snapshots snapshots
	buses     []*bus
	busByName map[string]*bus
	ids       idSpace
	profiles  idSpace
	// unitBuses and slackBuses are those of the active generators, and of the ones with slack control.
	unitBuses, slackBuses []*bus
	islands               islands

	tables map[string]*builder
}

func newReader(folder string, entries []os.DirEntry) *reader {
	r := &reader{
		folder: folder, unread: map[string]string{}, data: &grid.Data{BaseMVA: baseMVA},
		busByName: map[string]*bus{}, ids: idSpace{}, profiles: idSpace{}, tables: map[string]*builder{},
	}
	for _, entry := range entries {
		stem, isCSV := strings.CutSuffix(strings.ToLower(entry.Name()), ".csv")
		// Office programs and macOS leave files that begin with ~ and with a dot.
		if isCSV && !entry.IsDir() && !strings.HasPrefix(stem, ".") && !strings.HasPrefix(stem, "~") {
			r.unread[stem] = entry.Name()
		}
	}
	return r
}

func (r *reader) add(f grid.Fault) { r.faults = append(r.faults, f) }

// failed notes the faults of an error, if there is one.
func (r *reader) failed(err error) bool {
	if faults := (grid.Faults)(nil); errors.As(err, &faults) {
		r.faults = append(r.faults, faults...)
	} else if err != nil {
		r.add(grid.Fault{Problem: err.Error()})
	}
	return err != nil
}

func (r *reader) warn(f grid.Fault) { r.data.Warnings = append(r.data.Warnings, f.Error()) }

func (r *reader) readNetwork() {
	folder, err := filepath.Abs(r.folder)
	if err != nil {
		folder = r.folder
	}
	r.data.Name = filepath.Base(folder)
	if network := r.open(networkKind); len(network.rows) > 0 {
		r.projected = network.rows[0].number("srid", wgs84) != wgs84
		if name := network.rows[0].text("name"); name != "" && name != "Unnamed Network" {
			r.data.Name = name
		}
	}
}

// readElements reads the components that share one id space here, and have one each in PyPSA.
func (r *reader) readElements() {
	lines, transformers := r.components(lineKind), r.components(transformerKind)
	links, generators := r.components(linkKind), r.components(generatorKind)
	storage := r.components(storageKind)
	r.assignIDs(lines, transformers, links, generators, storage)
	r.readLines(lines)
	r.readTransformers(transformers)
	r.readLinks(links)
	r.readGenerators(generators)
	r.readStorage(storage)
}

// newRow adds a row to one of the case's tables.
func (r *reader) newRow(table string, source grid.Source) row {
	if r.tables[table] == nil {
		spec, _ := schema.Find(table)
		r.tables[table] = newBuilder(table, spec.Required...)
		r.tables[table].table.Source = grid.Source{File: source.File}
	}
	return r.tables[table].newRow(source)
}

func (r *reader) finish() *grid.Data {
	for _, spec := range schema.Tables {
		if b := r.tables[spec.Name]; b != nil {
			r.data.Tables = append(r.data.Tables, b.finish())
		}
	}
	r.data.Warnings = append(r.data.Warnings, r.notices.lines()...)
	return r.data
}
