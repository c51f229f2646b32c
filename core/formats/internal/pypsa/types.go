package pypsa

import (
	"maps"
	"math"
)

// lineType holds the values of one circuit.
type lineType struct{ frequencyHz, rOhmPerKM, xOhmPerKM, cNFPerKM float64 }

// transformerType holds the values on a transformer's rating plate.
type transformerType struct {
	nominalMVA float64
	// The short-circuit voltage, its real part, the iron loss and the no-load current.
	vscPercent, vscrPercent, ironLossKW, noLoadPercent float64
	shiftDeg                                           float64
	tapStepPercent, tapNeutral, tapSide                float64
}

func (t transformerType) windings(tapPosition float64) windings {
	rPU, zPU := t.vscrPercent/100, t.vscPercent/100
	gPU, yPU := t.ironLossKW/1000/t.nominalMVA, t.noLoadPercent/100
	return windings{
		rPU: rPU, xPU: math.Sqrt(zPU*zPU - rPU*rPU), bPU: -math.Sqrt(max(0, yPU*yPU-gPU*gPU)),
		ratio: 1 + (tapPosition-t.tapNeutral)*t.tapStepPercent/100, tapSide: t.tapSide, shiftDeg: t.shiftDeg,
	}
}

// lineTypes are the standard ones and the folder's own, which go first.
func (r *reader) lineTypes() map[string]lineType {
	types := maps.Clone(standardLines)
	for _, c := range r.components(lineTypeKind).rows {
		types[c.name] = lineType{c.amount("f_nom", 50), c.number("r_per_length", 0), c.number("x_per_length", 0), c.number("c_per_length", 0)}
	}
	return types
}

func (r *reader) transformerTypes() map[string]transformerType {
	types := maps.Clone(standardTransformers)
	for _, c := range r.components(transformerTypeKind).rows {
		t := transformerType{
			c.positive("s_nom", 0), c.amount("vsc", 0), c.amount("vscr", 0), c.amount("pfe", 0), c.amount("i0", 0),
			c.number("phase_shift", 0), c.number("tap_step", 0), c.number("tap_neutral", 0), c.number("tap_side", 0),
		}
		if t.vscrPercent > t.vscPercent {
			c.fault("vscr", "is above vsc, of which it is the real part", "correct one of the two")
		}
		types[c.name] = t
	}
	return types
}

// typeOf looks up a component's type, if it names one.
func typeOf[T any](c *component, types map[string]T, k kind) (T, bool) {
	name := c.text("type")
	t, known := types[name]
	if name != "" && !known {
		c.fault("type", "is not a known "+k.noun, "add it to "+k.list+".csv, or clear the cell and give x")
	}
	return t, known
}
