// Package site reads a feeder's case folder, and brings all its layers into one frame of metres on the ground.
package site

import (
	"fmt"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/plugins/feeder/internal/crs"
	"github.com/gridwright/gridwright/plugins/feeder/internal/gis"
	"github.com/gridwright/gridwright/plugins/feeder/internal/plane"
)

// Site is the place to be supplied.
type Site struct {
	// Frame has the first substation at its origin, unless it is [crs.Local].
	Frame crs.System
	// KV is the nominal voltage between phases, the same at every substation.
	KV          float64
	Substations []Substation
	Loads       []Load
	Depots      []plane.Point
	Existing    []Line
	Conductors  []Conductor
	Obstacles   []Zone
	Zones       []Zone
	// Elevation is nil on flat ground.
	Elevation *gis.Raster
	Warnings  []string
}

// Place is a named point, and where it was read.
type Place struct {
	ID     string
	At     plane.Point
	Source grid.Source
}

// Substation is a source of power.
type Substation struct {
	Place
	// CapacityMVA is +Inf where there is no limit.
	VoltagePU, CapacityMVA float64
}

// Load is the peak demand of a place, and the panels there.
type Load struct {
	Place
	KW, SolarKW, PowerFactor, Customers float64
	// Profile names a column of the history or the scenarios. It may be blank.
	Profile string
}

// None is the conductor of a line that is free to have any.
const None = -1

// Line is an existing line with the load that it has, or one of a drawn route.
type Line struct {
	Load
	Points    []plane.Point
	Conductor int
}

// Conductor is a row of the catalogue.
type Conductor struct {
	ID                            string
	ROhmPerKM, XOhmPerKM, RatingA float64
	// UpkeepPerKM is paid every year.
	CostPerKM, UpkeepPerKM float64
	Buildable              bool
}

// Zone is a layer of obstacles, or of ground that changes what a line costs.
type Zone struct {
	Name                                             string
	Shapes                                           []plane.Shape
	BufferM                                          float64
	CostFactor, CostPerKM, CrossingCost, FaultFactor float64
}

// reader gathers a site and all that is wrong with it.
type reader struct {
	*Site
	folder      string
	powerFactor float64
	// ids are those given out, and repeats the files that have been warned of for one.
	ids, repeats map[string]bool
	faults       grid.Faults
}

// Read leaves out the layers whose name or role is in ignore. Its error is a [grid.Faults].
func Read(folder string, ignore []string, powerFactor float64) (*Site, error) {
	r := &reader{Site: &Site{}, folder: folder, powerFactor: powerFactor, ids: map[string]bool{}, repeats: map[string]bool{}}
	layers := r.listLayers(ignore)
	r.readConductors()
	for _, l := range layers {
		if l.role == roleSubstations || len(r.Substations) > 0 { // without one there is no frame
			r.read(l)
		}
	}
	if len(r.faults) == 0 {
		r.require(roleSubstations, len(r.Substations))
	}
	if len(r.faults) == 0 {
		r.require(roleLoads, len(r.Loads))
	}
	return r.Site, Brief(r.faults)
}

func (r *reader) require(role string, count int) {
	if count == 0 {
		r.fail(grid.Source{File: r.folder}, "has no "+role, fmt.Sprintf("add %s.csv or %[1]s.geojson, or list a layer with that role in %s", role, layersFile))
	}
}

func (r *reader) fail(at grid.Source, problem, remedy string) {
	r.add(grid.Fault{Source: at, Problem: problem, Remedy: remedy})
}

// add gives once a fault that many features share.
func (r *reader) add(f grid.Fault) {
	if !slices.Contains(r.faults[max(0, len(r.faults)-mostFaults):], f) {
		r.faults = append(r.faults, f)
	}
}

const mostFaults = 20

// Brief is the first faults as an error, with a count of the rest, or nil if there are none.
func Brief(faults grid.Faults) error {
	if more := len(faults) - mostFaults; more > 1 {
		faults = append(faults[:mostFaults:mostFaults], grid.Fault{Problem: fmt.Sprintf("and %d more faults", more)})
	}
	return faults.Err()
}
