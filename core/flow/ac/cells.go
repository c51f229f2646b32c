package ac

import (
	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// huge is where a case's numbers begin to stand for infinity.
const huge = schema.Huge

// readVoltage reads a magnitude for which blank and 0 both mean otherwisePU.
func readVoltage(row grid.Cells, otherwisePU float64) float64 {
	switch pu := row.Number("voltage_pu", 0); {
	case pu < 0 || pu > 2:
		row.Fault("voltage_pu", "is not a voltage in per unit", "give a value near 1, not kV or per cent")
	case pu > 0:
		return pu
	}
	return otherwisePU
}

// readShunt reads the admittance that draws PREFIXshunt_mw and supplies PREFIXshunt_mvar at 1 p.u.
func readShunt(row grid.Cells, prefix string) complex128 {
	return complex(row.Number(prefix+"shunt_mw", 0), row.Number(prefix+"shunt_mvar", 0))
}
