// Package pypsa reads and writes the CSV folders of PyPSA.
//
// With S the case's base in MVA and V the nominal voltage of bus0 in kV, reactances are
//
//	line           x_pu = x · S / V²       x in ohms; between DC buses r stands for x
//	transformer    x_pu = x · S / s_nom    x per unit of s_nom
//
// so that a DC power flow gives the flows of PyPSA's linear power flow. Snapshots
// are conditions, and the stored dispatch is that of the first. docs/pypsa.md has the whole mapping.
//
// Reference: Brown, Hörsch and Schlachtberger, PyPSA: Python for Power System Analysis,
// Journal of Open Research Software 6(1), 2018, doi:10.5334/jors.188.
package pypsa

// Each tool keeps the columns that only the other understands, under these prefixes.
const (
	theirPrefix = "pypsa."
	ourPrefix   = "gridwright."
)

// kind is a class of component.
type kind struct {
	noun string // for messages, and the prefix of a name that clashes
	list string // the name of its file, and the beginning of those of its time series
}

var (
	networkKind         = kind{"network", "network"}
	snapshotKind        = kind{"snapshot", "snapshots"}
	carrierKind         = kind{"carrier", "carriers"}
	busKind             = kind{"bus", "buses"}
	lineKind            = kind{"line", "lines"}
	transformerKind     = kind{"transformer", "transformers"}
	linkKind            = kind{"link", "links"}
	generatorKind       = kind{"generator", "generators"}
	storageKind         = kind{"storage unit", "storage_units"}
	loadKind            = kind{"load", "loads"}
	shuntKind           = kind{"shunt", "shunt_impedances"}
	lineTypeKind        = kind{"line type", "line_types"}
	transformerTypeKind = kind{"transformer type", "transformer_types"}
)

// shuntMark is the column that marks a load as shunt conductance, which PyPSA would leave out of an optimisation.
const shuntMark = ourPrefix + "shunt"

// wgs84 is the srid of longitude and latitude.
const wgs84 = 4326

// carrierDC marks a bus whose lines carry direct current.
const carrierDC = "DC"
