package grid

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/internal/schema"
	"github.com/gridwright/gridwright/core/prose"
)

// Parse validates data and returns its typed view, in time linear in its size.
// The error is a [Faults] that holds everything wrong with the case.
func Parse(data *Data) (*Case, error) {
	p := &parser{
		c:        &Case{Name: data.Name, BaseMVA: data.BaseMVA, Data: data, Warnings: slices.Clone(data.Warnings)},
		profiles: map[string]record{}, projects: map[string][]string{},
	}
	p.inheritFaults(data.Faults)
	if !(data.BaseMVA > 0) || math.IsInf(data.BaseMVA, 0) {
		p.add(Fault{Problem: fmt.Sprintf("base_mva is %g", data.BaseMVA), Remedy: "give a positive number, such as 100"})
	}
	p.openSheets(data)
	p.collectWakers()
	p.buses()
	p.branches()
	p.collectCurves()
	p.units()
	p.storage()
	p.links()
	p.candidates()
	p.checkCurveOwners()
	p.checkCircuitIDs()
	p.conditions()
	p.lifetimes()
	p.yearSettings()
	p.projectRules()
	p.contingencies()
	p.interfaces()
	p.changes()
	if len(p.faults) > 0 {
		return nil, p.faults.Sorted()
	}
	p.warnOfNearMisses(data)
	p.warnOfLoads()
	p.warnOfUnits()
	p.warnOfIdleStorage()
	p.flushNotices()
	return p.c, nil
}

// parser carries what one table needs to know of those read before it.
type parser struct {
	c      *Case
	faults Faults
	// unreadable holds the cells, and with no column the rows, that have a fault from their reader.
	unreadable map[cellPlace]bool
	sheets     map[string]*sheet

	busByID  map[string]busEntry
	elements map[string]element
	// hashed are the rows whose id has a # in it, and so may be that of a circuit.
	hashed   []record
	curves   map[string][]curvePoint
	profiles map[string]record // the first row that names each
	off      switchedOff
	notices  []notice

	// projects holds the ids of each project's candidates, and replacedBy those of the candidates that replace an element.
	projects, replacedBy map[string][]string
	gathered             map[string]*gathered
	// wakers are changes that put an element into service, and sleepers those elements whose own rows have them out.
	wakers   map[string]record
	sleepers []string
}

type cellPlace struct {
	source Source
	column string
}

func (p *parser) inheritFaults(faults Faults) {
	p.faults, p.unreadable = slices.Clone(faults), make(map[cellPlace]bool, len(faults))
	for _, f := range faults {
		p.unreadable[cellPlace{f.Source, f.Column}] = f.Source.File != ""
	}
}

func (p *parser) add(f Fault) {
	if !p.unreadable[cellPlace{f.Source, ""}] && !p.unreadable[cellPlace{f.Source, f.Column}] {
		p.faults = append(p.faults, f)
	}
}

func (p *parser) warn(f Fault) { p.c.Warnings = append(p.c.Warnings, f.Error()) }

// notice is a warning that many rows may draw. Only the first is shown, with a count of the rest.
type notice struct {
	first Fault
	more  int
}

func (p *parser) notice(f Fault) {
	for i := range p.notices {
		if p.notices[i].first.Problem == f.Problem {
			p.notices[i].more++
			return
		}
	}
	p.notices = append(p.notices, notice{first: f})
}

func (p *parser) flushNotices() {
	for _, n := range p.notices {
		if n.more > 0 {
			n.first.Problem += fmt.Sprintf(" (and so in %s)", prose.Count(n.more, "more row", "more rows"))
		}
		p.warn(n.first)
	}
}

type kind int8

const (
	kindBranch kind = iota
	kindUnit
	kindStore
	kindLink
	kindBus
	kindInterface
)

// element is an entry in the id space that branches, links, units and candidates share.
type element struct {
	record
	kind      kind
	inService bool
	maxCount  int // positive for a candidate in service
	candidate bool
}

// register enters a row's id in the shared id space.
func (p *parser) register(r record, e element) {
	id := r.text("id")
	if id == "" {
		return
	}
	if first, taken := p.elements[id]; taken {
		r.fault("id", "is already used at "+first.row.Source.String(), "give each branch, link, unit and candidate an id of its own")
		return
	}
	e.record = r
	p.elements[id] = e
	if _, _, isCircuit := splitCircuitID(id); isCircuit {
		p.hashed = append(p.hashed, r)
	}
}

var existingTables = []string{schema.Branches, schema.Generators, schema.Links, schema.Storage}

// elementTables are the tables whose rows share one id space.
var elementTables = slices.Concat(existingTables, candidateTables)

// rounded shows a computed number without the noise of its last digits.
func rounded(value float64) string {
	return strconv.FormatFloat(math.Round(value*1e6)/1e6, 'f', -1, 64)
}
