package pypsa

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/internal/schema"
)

const hoursPerYear = 8760

// snapshots are the time steps of a folder.
type snapshots struct {
	// conditions are the rows of those in use, which come first in the file.
	conditions []row
	// byLabel and byNumber give each one's position, by the two kinds of key that a time series may have.
	byLabel, byNumber map[string]int
	// year is the first investment period, if there are any.
	year *float64
	// storeHours is how long each lasts for storage.
	storeHours series
}

// count is the number of snapshots in use.
func (s snapshots) count() int { return max(1, len(s.conditions)) }

func (r *reader) readSnapshots() {
	s := r.open(snapshotKind)
	if len(s.rows) == 0 {
		return
	}
	r.snapshots.byLabel, r.snapshots.byNumber = map[string]int{}, map[string]int{}
	inUse := r.firstPeriod(s)
	label := labelColumn(s)
	for position, c := range s.rows {
		number := strconv.Itoa(position)
		if s.has(rowNumbers) {
			number = c.text(rowNumbers)
		}
		r.snapshots.byNumber[number] = position
		if position < inUse {
			r.addCondition(c, label)
		}
	}
}

func labelColumn(s *sheet) string {
	for _, column := range []string{"snapshot", "timestep"} {
		if s.has(column) {
			return column
		}
	}
	return s.nameColumn()
}

// firstPeriod counts the snapshots of the first investment period, or all if there are no periods.
func (r *reader) firstPeriod(s *sheet) int {
	if !s.has("period") {
		return len(s.rows)
	}
	first := s.rows[0]
	r.snapshots.year = new(first.number("period", 0))
	n := slices.IndexFunc(s.rows, func(c *component) bool { return c.text("period") != first.text("period") })
	if n < 0 {
		return len(s.rows)
	}
	r.warn(grid.Fault{Source: s.rows[n].source, Problem: fmt.Sprintf(
		"investment periods are not modelled: only %s is read, and %d of %d snapshots are left out", first.text("period"), len(s.rows)-n, len(s.rows))})
	return n
}

func (r *reader) addCondition(c *component, label string) {
	c.name = c.text(label)
	if _, taken := r.snapshots.byLabel[instant(c.name)]; taken {
		c.fault(label, "is listed twice", "give each snapshot once")
	} else if c.name == "" {
		c.fault(label, "is blank", "name the snapshot")
	}
	r.snapshots.byLabel[instant(c.name)] = len(r.snapshots.conditions)
	out := r.newRow(schema.Conditions, c.source)
	out.set("id", c.name)
	// Early versions of PyPSA have one weighting for every purpose.
	hours := c.amount("objective", c.amount("weightings", 1))
	out.setNumber("hours", hours)
	r.snapshots.storeHours = append(r.snapshots.storeHours, c.amount("stores", c.amount("weightings", 1)))
	r.snapshots.conditions = append(r.snapshots.conditions, out)
}

// instant spells a time stamp in one way: data frames leave off midnight, and may put a T before the time.
func instant(label string) string {
	const date = len("2006-01-02")
	if len(label) <= date || label[4] != '-' || label[date] != 'T' && label[date] != ' ' {
		return label
	}
	clock := label[date+1:]
	if len(clock) == len("15:04") {
		clock += ":00"
	}
	return strings.TrimSuffix(label[:date]+" "+clock, " 00:00:00")
}

// addProfile adds values/base to the conditions, and gives the column's name.
func (r *reader) addProfile(name string, values series, base float64) string {
	name = r.profiles.claim(strings.ToLower(name))
	if len(r.snapshots.conditions) == 0 {
		peak := r.newRow(schema.Conditions, grid.Source{File: r.folder})
		peak.set("id", "peak")
		peak.setNumber("hours", hoursPerYear)
		r.snapshots.conditions = []row{peak}
	}
	for t, condition := range r.snapshots.conditions {
		condition.setNumber(name, values.at(t)/base)
	}
	return name
}
