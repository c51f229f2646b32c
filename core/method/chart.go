package method

import (
	"fmt"
	"math"
	"slices"
)

// Chart declares a picture of one of a result's tables, which report.html draws. Fields from
// Where to Frame name columns of that table; [ChartKind] tells which of them each kind reads.
// A chart whose table is missing or empty is left out.
type Chart struct {
	Kind  ChartKind `json:"kind"`
	Title string    `json:"title"`
	// Caption tells a planner how to read the picture.
	Caption string `json:"caption,omitempty"`
	// Table may be one that the host adds, such as builds.
	Table string `json:"table"`
	// Where keeps only the rows that have these cells, written as in a CSV file.
	Where map[string]string `json:"where,omitempty"`
	// Pick shows one combination of these columns' cells at a time, chosen by the reader. The first row's comes first.
	Pick []string `json:"pick,omitempty"`

	X string   `json:"x,omitempty"`
	Y []string `json:"y,omitempty"`
	// Series gives each of its distinct cells a colour and a line in the legend.
	Series string `json:"series,omitempty"`
	Value  string `json:"value,omitempty"`
	Label  string `json:"label,omitempty"`
	// Path joins consecutive rows that have the same cell into a line.
	Path string `json:"path,omitempty"`
	// Elements and Buses hold ids of the planned network, separated by ";".
	Elements string `json:"elements,omitempty"`
	Buses    string `json:"buses,omitempty"`
	// Frame is played step by step, in order of first appearance. What earlier steps marked stays, dimmed.
	Frame string `json:"frame,omitempty"`

	// XTitle and YTitle replace the axes' titles, which are otherwise the columns' names and units.
	XTitle string `json:"x_title,omitempty"`
	YTitle string `json:"y_title,omitempty"`
	// LogX and LogY make an axis of numbers logarithmic.
	LogX bool `json:"log_x,omitempty"`
	LogY bool `json:"log_y,omitempty"`
	// XMarks and YMarks are reference lines across an axis of numbers.
	XMarks []Mark  `json:"x_marks,omitempty"`
	YMarks []Mark  `json:"y_marks,omitempty"`
	Raster *Raster `json:"raster,omitempty"`
}

// ChartKind is the form of a picture.
type ChartKind string

// The kinds of chart, with the fields that each needs and, in brackets, those that it may have.
const (
	// ChartBars has a group of bars for each X, one for each of Y [and of Series]. Rows of one bar add up.
	ChartBars ChartKind = "bars"
	// ChartStackedBars stacks each group of [ChartBars].
	ChartStackedBars ChartKind = "stacked_bars"
	// ChartLines draws each of Y over X, in the rows' order [Series, Path, Label].
	ChartLines ChartKind = "lines"
	// ChartSteps is [ChartLines] with each value held until the next.
	ChartSteps ChartKind = "steps"
	// ChartScatter has a point at X and each of Y [Series, Label, and Value for its size].
	ChartScatter ChartKind = "scatter"
	// ChartHistogram counts the rows in ranges of X [Series, and Value for a row's weight].
	ChartHistogram ChartKind = "histogram"
	// ChartHeatMap shades the cell at X and Y by Value, a number or a boolean [Label]. Rows of one cell add up.
	ChartHeatMap ChartKind = "heat_map"
	// ChartTimeline has a bar for each Y that starts at X, a number such as a year [Series, Label].
	ChartTimeline ChartKind = "timeline"
	// ChartNetwork marks Elements or Buses on the network map [Series, Value, Label, Frame].
	ChartNetwork ChartKind = "network"
	// ChartRegions is [ChartNetwork] with every bus coloured by its region. The rows mark the ties.
	ChartRegions ChartKind = "regions"
	// ChartRoute draws each Path through X (east) and Y (north), to scale [Series, Value, Label, Raster].
	// A path of one row is a point, and one that ends where it began is an area.
	ChartRoute ChartKind = "route"
)

// Mark is a reference line, such as a limit or a mean.
type Mark struct {
	Label string  `json:"label"`
	Value float64 `json:"value"`
}

// maxRasterCells keeps a report small.
const maxRasterCells = 250_000

// Raster is the ground under a route. One whose unit is "m" is shaded as relief. Thin out one of over 250,000 cells.
type Raster struct {
	Name string `json:"name"`
	Unit string `json:"unit,omitempty"`
	// The outer edges, in the coordinates of the route.
	West  float64 `json:"west"`
	South float64 `json:"south"`
	East  float64 `json:"east"`
	North float64 `json:"north"`
	// Values run row by row from the north-west corner, Width to a row. NaN is no data.
	Width  int       `json:"width"`
	Values []float64 `json:"-"`
}

// Validate reports a chart that cannot be drawn from its table.
func (c Chart) Validate(table Table) error {
	if problem := c.problem(table); problem != "" {
		return fmt.Errorf("chart %q of table %s: %s", c.Title, c.Table, problem)
	}
	return nil
}

func (c Chart) problem(table Table) string {
	complete, numbers, known := c.needs()
	switch {
	case !known:
		return fmt.Sprintf("%q is not a kind of chart", c.Kind)
	case !complete || c.Title == "":
		return "it lacks a title, or a field that kind " + string(c.Kind) + " needs"
	case slices.ContainsFunc(slices.Concat(c.XMarks, c.YMarks), func(m Mark) bool { return !isFinite(m.Value) }):
		return "a mark is not at a finite number"
	case c.Raster != nil && !c.Raster.isSound():
		return fmt.Sprintf("its raster needs an area, whole rows and at most %d cells", maxRasterCells)
	}
	named := slices.Concat(c.Y, c.Pick, []string{c.X, c.Series, c.Value, c.Label, c.Path, c.Elements, c.Buses, c.Frame})
	for name := range c.Where {
		named = append(named, name)
	}
	slices.Sort(named)
	for _, name := range named {
		i := slices.IndexFunc(table.Columns, func(column Column) bool { return column.Name == name })
		switch {
		case name == "":
		case i < 0:
			return "there is no column " + name
		case table.Columns[i].Type == TypeText && (name == c.Value || slices.Contains(numbers, name)):
			return "column " + name + " must hold numbers"
		}
	}
	return ""
}

// needs tells whether the chart has the fields of its kind, and which columns must hold numbers.
func (c Chart) needs() (complete bool, numbers []string, known bool) {
	hasAxes := c.X != "" && len(c.Y) > 0 && !slices.Contains(c.Y, "")
	switch c.Kind {
	case ChartBars, ChartStackedBars, ChartLines, ChartSteps, ChartScatter:
		return hasAxes, c.Y, true
	case ChartHistogram:
		return c.X != "", []string{c.X}, true
	case ChartHeatMap:
		return hasAxes && len(c.Y) == 1 && c.Value != "", nil, true
	case ChartTimeline:
		return hasAxes && len(c.Y) == 1, []string{c.X}, true
	case ChartNetwork, ChartRegions:
		return c.Elements != "" || c.Buses != "", nil, true
	case ChartRoute:
		return hasAxes && len(c.Y) == 1 && c.Path != "", append([]string{c.X}, c.Y...), true
	}
	return false, nil, false
}

func (r *Raster) isSound() bool {
	cells := len(r.Values)
	return r.East > r.West && r.North > r.South && isFinite((r.East-r.West)*(r.North-r.South)) &&
		r.Width > 0 && cells > 0 && cells%r.Width == 0 && cells <= maxRasterCells
}

func isFinite(number float64) bool { return !math.IsNaN(number) && !math.IsInf(number, 0) }
