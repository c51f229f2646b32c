package rawfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Convert gives the file in version 33 or 35, and says what that version cannot hold. The receiver is spent.
func (f *File) Convert(version int) (*File, []string) {
	if version == f.Version {
		return f, nil
	}
	c := &conversion{from: f, to: &File{Version: version, titles: f.titles}, lost: map[string]int{}}
	c.to.closeSections()
	c.to.Header = c.relaid(f.Header, Header)
	c.to.Header.Lines[0].setText(c.to.Header.Lines[0].Text[:c.to.Header.Lines[0].fieldsEnd()]) // its comment names the old version
	c.to.Header.Set("REV", float64(version))
	for _, kind := range sectionsOf(f.Version) {
		for _, r := range f.records[kind] {
			c.convert(r)
		}
	}
	var notes []string
	for _, what := range slices.Sorted(maps.Keys(c.lost)) {
		notes = append(notes, fmt.Sprintf("version %d has no %s (%d in the source)", version, what, c.lost[what]))
	}
	return c.to, notes
}

type conversion struct {
	from, to *File
	lost     map[string]int
}

func (c *conversion) add(r *Record) { c.to.records[r.Kind] = append(c.to.records[r.Kind], r) }

func (c *conversion) convert(r *Record) {
	switch {
	case r.Kind == Switch && c.to.Version < formats[Switch].since:
		c.lost["switching devices, which become branches"]++
		branch := c.relaid(r, Branch)
		branch.set("X", r.Text("X"))
		if r.Text("STAT") == "2" { // stuck closed
			branch.Set("STAT", 1)
		}
		c.add(branch)
	case c.to.Version < formats[r.Kind].since:
		c.lost[r.Kind.String()+" records"]++
	case r.Kind == Correction:
		c.add(c.table(r))
	default:
		c.add(c.relaid(r, r.Kind))
	}
	if r.Kind == Bus && (differs(r.written("GL"), "0") || differs(r.written("BL"), "0")) {
		shunt := c.to.Add(FixedShunt)
		for _, name := range []string{"I", "GL", "BL"} {
			shunt.set(name, r.Text(name))
		}
	}
}

// relaid puts a record's fields in their places in the new version.
func (c *conversion) relaid(r *Record, kind Kind) *Record {
	out := &Record{Kind: kind, Lines: slices.Clone(r.Lines), layout: c.to.layout(kind)}
	for i := range out.Lines {
		line := &out.Lines[i]
		line.before = slices.DeleteFunc(slices.Clone(line.before), isComment) // headings of the old columns
		if i < len(out.layout.lines) && !slices.Equal(out.layout.lines[i], r.layout.lines[i]) {
			line.setText(joinFields(r, out.layout.lines[i]) + line.comment())
			c.countLost(r, out, r.layout.lines[i])
		}
	}
	// Before MET, a minus sign marked the metered end.
	if to, negative := strings.CutPrefix(r.written("J"), "-"); negative && out.Has("MET") && !r.Has("MET") {
		out.set("J", to)
		out.Set("MET", 2)
	}
	return out
}

// joinFields writes the fields up to the last that the record gives.
func joinFields(r *Record, fields []field) string {
	parts, given := make([]string, len(fields)), 0
	for i, f := range fields {
		if parts[i] = r.written(f.name); parts[i] != "" {
			given = i + 1
		} else {
			parts[i] = f.fallback
		}
	}
	return strings.Join(parts[:given], ",")
}

func (c *conversion) countLost(r, out *Record, fields []field) {
	for _, f := range fields {
		if r.Kind != Bus && !out.Has(f.name) && differs(r.written(f.name), f.fallback) {
			c.lost[fmt.Sprintf("%s field %s", r.Kind, f.name)]++
		}
	}
}

// differs reports whether a field is given, and not as its default.
func differs(written, fallback string) bool {
	text, usual := unquote(written), unquote(fallback)
	if value, ok := Number(text); ok {
		text = Format(value)
	}
	return text != "" && text != usual
}

// mostOldPoints is the length of a correction table before version 34.
const mostOldPoints = 11

func (c *conversion) table(r *Record) *Record {
	points, ok := c.from.Points(r)
	if !ok || c.from.Version >= 34 == (c.to.Version >= 34) {
		return c.relaid(r, Correction)
	}
	out := &Record{Kind: Correction, layout: c.to.layout(Correction)}
	parts := []string{r.Text("I")}
	if c.to.Version >= 34 {
		for line := range slices.Chunk(append(points, Point{}), pointsPerLine) {
			for _, p := range line {
				parts = append(parts, fmt.Sprintf("%#.9g,%s,0", p.At, Format(real(p.Factor))))
			}
			out.Lines, parts = append(out.Lines, NewLine(0, strings.Join(parts, ","))), nil
		}
		return out
	}
	if len(points) > mostOldPoints || slices.ContainsFunc(points, func(p Point) bool { return imag(p.Factor) != 0 }) {
		c.lost["correction tables with complex factors or over 11 points, which are cut down"]++
	}
	for _, p := range points[:min(len(points), mostOldPoints)] {
		parts = append(parts, Format(p.At), Format(real(p.Factor)))
	}
	out.Lines = []Line{NewLine(0, strings.Join(parts, ","))}
	return out
}
