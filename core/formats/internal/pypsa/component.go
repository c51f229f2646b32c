package pypsa

import (
	"fmt"
	"math"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

// component reads the cells of one row. A bad cell adds a fault and reads as NaN,
// which fails every comparison and so draws no second fault.
type component struct {
	*sheet
	source   grid.Source
	cells    []string
	name, id string
}

func (c *component) text(column string) string {
	i, ok := c.index[column]
	if !ok {
		return ""
	}
	c.asked[i] = true
	return c.cells[i]
}

// isUnset is true of what a data frame writes for a missing number.
func isUnset(text string) bool { return text == "" || strings.EqualFold(text, "nan") }

func (c *component) given(column string) bool { return !isUnset(c.text(column)) }

func (c *component) fault(column, problem, remedy string) {
	f := grid.Fault{Source: c.source, Column: column, Value: c.text(column), Problem: problem, Remedy: remedy}
	// A cell may be read more than once.
	if n := len(c.r.faults); n == 0 || c.r.faults[n-1] != f {
		c.r.add(f)
	}
}

// notice warns of something that other components of the kind may share.
func (c *component) notice(problem string) { c.r.notices.add(c.source, c.noun, c.name, problem) }

const numberRemedy = "write digits alone, as in 12.5 or 1e-3"

// unbounded reads a number that may be infinite.
func (c *component) unbounded(column string, blank float64) float64 {
	if !c.given(column) {
		return blank
	}
	value, ok := schema.Number(c.text(column))
	if !ok {
		c.fault(column, "is not a number", numberRemedy)
		return math.NaN()
	}
	return value
}

func (c *component) number(column string, blank float64) float64 {
	value := c.unbounded(column, blank)
	return c.unless(math.IsInf(value, 0), value, column, "is infinite", "give a finite number")
}

// limit reads a number from 0 up to +Inf.
func (c *component) limit(column string, blank float64) float64 {
	value := c.unbounded(column, blank)
	return c.unless(value < 0, value, column, "is negative", "give 0 or more")
}

// amount reads a finite number from 0 up.
func (c *component) amount(column string, blank float64) float64 {
	value := c.number(column, blank)
	return c.unless(value < 0, value, column, "is negative", "give 0 or more")
}

func (c *component) positive(column string, blank float64) float64 {
	value := c.number(column, blank)
	return c.unless(value <= 0, value, column, "is not positive", "give a number above 0")
}

func (c *component) unless(bad bool, value float64, column, problem, remedy string) float64 {
	if bad {
		c.fault(column, problem, remedy)
		return math.NaN()
	}
	return value
}

func (c *component) flag(column string, blank bool) bool {
	if !c.given(column) {
		return blank
	}
	value, ok := schema.Flag(c.text(column))
	if !ok {
		c.fault(column, "is neither true nor false", "write True or False")
		return blank
	}
	return value
}

// active reports whether the component is switched on and, in a study of several periods, stands in the first.
func (c *component) active() bool {
	active := c.flag("active", true)
	if year := c.r.snapshots.year; year != nil {
		built := c.number("build_year", 0)
		return active && built <= *year && *year < built+c.limit("lifetime", math.Inf(1))
	}
	return active
}

// bus reads a reference to a bus. It is nil after a fault.
func (c *component) bus(column string) *bus {
	name := c.text(column)
	b := c.r.busByName[name]
	switch {
	case name == "":
		c.fault(column, "is blank", fmt.Sprintf("name the bus of %s %q", c.noun, c.name))
	case b == nil:
		c.fault(column, "is not a known bus", fmt.Sprintf("correct the bus of %s %q, or add it to buses.csv", c.noun, c.name))
	}
	return b
}

// ends reads the buses of a branch or link.
func (c *component) ends() (from, to *bus, ok bool) {
	from, to = c.bus("bus0"), c.bus("bus1")
	if from != nil && from == to && c.active() {
		c.fault("bus1", "is also bus0", "connect two different buses, or remove the row")
	}
	return from, to, from != nil && to != nil
}

// copyNumber puts a number, if it is given, in a column of the case.
func (c *component) copyNumber(column string, out row, as string) {
	if c.given(column) {
		out.setNumber(as, c.number(column, 0))
	}
}

// keepRest carries over the columns that the reader has no meaning for, and those that [Write] added.
func (c *component) keepRest(out row) {
	for i, column := range c.columns {
		if ours, ok := strings.CutPrefix(column, ourPrefix); ok && ours != "" {
			out.fill(ours, c.cells[i])
		} else if !c.asked[i] && !isDerived(column) && column != rowNumbers {
			out.set(theirPrefix+column, c.cells[i])
		}
	}
}
