package pypsa

import (
	"cmp"
	"fmt"
	"math"
)

// Bounds on the steps by which a component may grow: where the folder sets no maximum, and where it does.
const (
	openEndedSteps = 4
	mostSteps      = 100
)

// extension is the growth of an extendable component, cut into equal steps.
type extension struct {
	extendable        bool
	nominal           string // p_nom or s_nom
	stepMW, costPerMW float64
	count             int
	// capped is set where the steps end before the folder's maximum.
	capped bool
	// forcedMW is how far its minimum is above what exists.
	forcedMW float64
}

// extension takes as its step the module size, or else the size of what exists, or else all the room up to the maximum.
func (c *component) extension(nominal string, existingMW, pieceMW float64) extension {
	e := extension{extendable: c.flag(nominal+"_extendable", false), nominal: nominal, costPerMW: c.number("capital_cost", 0)}
	moduleMW, roomMW := c.amount(nominal+"_mod", 0), c.limit(nominal+"_max", math.Inf(1))-existingMW
	e.forcedMW = c.amount(nominal+"_min", 0) - existingMW
	stepMW := cmp.Or(moduleMW, min(pieceMW, roomMW), roomMW)
	if !e.extendable || !(roomMW > 0) || !(stepMW > 0) || math.IsInf(stepMW, 1) {
		return e
	}
	most := float64(mostSteps)
	if math.IsInf(roomMW, 1) {
		most = openEndedSteps
	}
	steps := math.Floor(roomMW/stepMW + countNoise)
	e.stepMW, e.count, e.capped = stepMW, int(min(steps, most)), steps > most
	return e
}

// newCandidate begins the row that offers an extension, unless it has no steps.
func (c *component) newCandidate(table string, e extension) (out row, id string, ok bool) {
	least := math.Ceil(e.forcedMW/e.stepMW - countNoise)
	if e.forcedMW > 0 && least > float64(e.count) {
		c.notice(e.nominal + "_min is above what the steps on offer reach, and is met only that far")
	}
	if e.count == 0 {
		c.notice(fmt.Sprintf("it is extendable, but no step can be offered, so it stays at %[1]s; give %[1]s_mod, with room for it below %[1]s_max", e.nominal))
		return row{}, "", false
	}
	if e.costPerMW < 0 {
		c.fault("capital_cost", "is negative", "give 0 or more")
	}
	problem := "it is extendable, so " + e.nominal + " is what exists, and candidate new-name adds to it in whole steps"
	if e.capped {
		problem += fmt.Sprintf(", at most %d", e.count)
	}
	c.notice(problem)
	out = c.r.newRow(table, c.source)
	out.setNumber("annual_cost", e.costPerMW*e.stepMW)
	out.setNumber("max_count", float64(e.count))
	if e.forcedMW > 0 {
		out.setNumber("min_count", min(least, float64(e.count)))
	}
	return out, c.r.ids.claim("new-" + c.id), true
}
