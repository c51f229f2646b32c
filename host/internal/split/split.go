// Package split divides a case into one for each region. What it cannot assign to a region, it gives to none.
package split

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
)

// Part is one region's case: its own rows, its ties, and of each tie's far bus the id and the region.
type Part struct {
	Region string
	Data   *grid.Data
}

// ByRegion gives the parts, sorted by name, and notes on what is in none of them.
func ByRegion(c *grid.Case) (parts []Part, notes []string, err error) {
	names := map[string]bool{}
	for _, b := range c.Buses {
		if b.Region == "" {
			return nil, nil, grid.Faults{{Problem: "bus " + b.ID + " has no region", Remedy: "give every bus one, in column region of buses.csv"}}
		}
		names[b.Region] = true
	}
	if len(names) < 2 {
		return nil, nil, grid.Faults{{Problem: "all buses are in one region", Remedy: "name two or more, in column region of buses.csv"}}
	}
	left := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		d := divider{whole: c.Data, region: name, own: map[string]bool{}, elements: map[string]bool{}, far: map[string]bool{}, profiles: map[string]bool{}, left: left}
		part := Part{name, d.data()}
		if _, err := grid.Parse(part.Data); err != nil {
			return nil, nil, standsNotAlone(name, err)
		}
		parts = append(parts, part)
	}
	return parts, slices.Sorted(maps.Keys(left)), nil
}

// standsNotAlone reports the faults of a part. Its rows were sound in the whole, so they name what another region holds.
func standsNotAlone(region string, err error) error {
	faults, areFaults := errors.AsType[grid.Faults](err)
	if !areFaults {
		return err
	}
	for i := range faults {
		faults[i].Problem += " in region " + region + " alone"
		faults[i].Remedy = "a row may name only what its own region holds"
	}
	return faults
}

type divider struct {
	whole  *grid.Data
	region string
	// own and far are buses, and elements all else that the region holds, by id.
	own, far, elements, profiles map[string]bool
	// left collects the notes.
	left map[string]bool
}

func cell(t grid.Table, row grid.Row, column string) string {
	if i := slices.IndexFunc(t.Columns, func(name string) bool { return strings.EqualFold(name, column) }); i >= 0 {
		return row.Cells[i]
	}
	return ""
}

// ends are the columns that place an element of the table, or none if it holds no elements.
func ends(table string) []string {
	switch strings.TrimPrefix(table, "candidate_") {
	case "branches", "links":
		return []string{"from", "to"}
	case "generators", "storage":
		return []string{"bus"}
	}
	return nil
}

func (d *divider) data() *grid.Data {
	d.survey()
	data := &grid.Data{Name: d.whole.Name + ": " + d.region, BaseMVA: d.whole.BaseMVA}
	for _, t := range d.whole.Tables {
		if part := d.table(t); len(part.Rows) > 0 || t.Name == "branches" || t.Name == "generators" {
			data.Tables = append(data.Tables, part)
		}
	}
	for _, s := range d.whole.Settings {
		switch s.Name {
		case "start":
			d.left["option start is left out: it names a plan of the whole case"] = true
		case "region":
		default:
			data.Settings = append(data.Settings, s)
		}
	}
	data.Settings = append(data.Settings, grid.Setting{Name: "region", Value: d.region})
	return data
}

func (d *divider) survey() {
	for _, t := range d.whole.Tables {
		for _, row := range t.Rows {
			if t.Name == "buses" && cell(t, row, "region") == d.region {
				d.own[cell(t, row, "id")], d.profiles[strings.ToLower(cell(t, row, "profile"))] = true, true
			}
		}
	}
	for _, t := range d.whole.Tables {
		for _, row := range t.Rows {
			if !slices.ContainsFunc(ends(t.Name), func(end string) bool { return d.own[cell(t, row, end)] }) {
				continue
			}
			d.elements[cell(t, row, "id")], d.profiles[strings.ToLower(cell(t, row, "profile"))] = true, true
			for _, end := range ends(t.Name) {
				d.far[cell(t, row, end)] = !d.own[cell(t, row, end)]
			}
		}
	}
}

// holds takes a candidate's circuit for the candidate.
func (d *divider) holds(element string) bool {
	at := strings.LastIndex(element, "#")
	return d.elements[element] || at >= 0 && d.elements[element[:at]]
}

func (d *divider) table(t grid.Table) grid.Table {
	switch {
	case t.Name == "buses":
		return d.buses(t)
	case t.Name == "years":
		return t
	case t.Name == "conditions":
		return d.conditions(t)
	case ends(t.Name) != nil || t.Name == "cost_curves":
		return keep(t, func(row grid.Row) bool { return d.elements[cell(t, row, "id")] })
	case t.Name == "contingencies":
		return keep(t, func(row grid.Row) bool { return d.holds(cell(t, row, "element")) })
	case t.Name == "changes":
		return keep(t, func(row grid.Row) bool {
			if column := strings.ToLower(cell(t, row, "column")); strings.HasPrefix(column, "load_") || column == "voll" {
				return d.own[cell(t, row, "id")]
			}
			return d.holds(cell(t, row, "id"))
		})
	}
	d.left[fmt.Sprintf("table %s is left out: its rows cannot be given to regions", t.Name)] = true
	return grid.Table{}
}

func keep(t grid.Table, wanted func(grid.Row) bool) grid.Table {
	t.Rows = slices.DeleteFunc(slices.Clone(t.Rows), func(row grid.Row) bool { return !wanted(row) })
	return t
}

func (d *divider) buses(t grid.Table) grid.Table {
	t = keep(t, func(row grid.Row) bool { return d.own[cell(t, row, "id")] || d.far[cell(t, row, "id")] })
	for i, row := range t.Rows {
		if d.own[cell(t, row, "id")] {
			continue
		}
		t.Rows[i].Cells = make([]string, len(t.Columns))
		for j, column := range t.Columns {
			if slices.Contains([]string{"id", "region", "in_service"}, strings.ToLower(column)) {
				t.Rows[i].Cells[j] = row.Cells[j]
			}
		}
	}
	return t
}

// conditions keeps, of the profiles, only those that the region uses.
func (d *divider) conditions(t grid.Table) grid.Table {
	common := []string{"id", "hours", "scenario", "probability", "load_scale", "period", "year"}
	part := grid.Table{Name: t.Name, Source: t.Source, Rows: make([]grid.Row, len(t.Rows))}
	for j, column := range t.Columns {
		if name := strings.ToLower(column); slices.Contains(common, name) || d.profiles[name] {
			part.Columns = append(part.Columns, column)
			for i, row := range t.Rows {
				part.Rows[i].Source, part.Rows[i].Cells = row.Source, append(part.Rows[i].Cells, row.Cells[j])
			}
		}
	}
	return part
}
