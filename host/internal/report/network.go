package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/explain"
)

// Network is what a map draws.
type Network struct {
	// IsGeographic tells that the buses stand at their coordinates, and not in an automatic layout.
	IsGeographic bool   `json:"geographic"`
	Buses        []bus  `json:"buses"`
	Lines        []line `json:"lines"`
	Units        []unit `json:"units"`
	Views        []view `json:"views"`
	// Step is the MW, or the MVA, in which the views count.
	Step float64 `json:"step"`
	Unit string  `json:"unit"`
	// Conditions and Outages count the case's, of which the views may have only some.
	Conditions int `json:"conditions"`
	Outages    int `json:"outages"`
	// PlanName is what the map calls the planned network.
	PlanName string `json:"plan_name"`
}

type bus struct {
	ID string `json:"id"`
	// X runs east and Y north.
	X      float32 `json:"x"`
	Y      float32 `json:"y"`
	Region string  `json:"region,omitempty"`
	LoadMW float32 `json:"load_mw,omitempty"`
	// LonLat is nil where the case gives none.
	LonLat []float64 `json:"lon_lat,omitempty"`
}

type line struct {
	ID   string `json:"id"`
	From int    `json:"from"`
	To   int    `json:"to"`
	// A limit of 0 is none.
	RatingMW      float64 `json:"rating_mw,omitempty"`
	EmergencyMW   float64 `json:"emergency_mw,omitempty"`
	IsBuilt       bool    `json:"built,omitempty"`
	IsLink        bool    `json:"link,omitempty"`
	IsUnmonitored bool    `json:"unmonitored,omitempty"`
	IsReplaced    bool    `json:"replaced,omitempty"`
	// Year is when a built circuit enters service, or 0.
	Year int `json:"year,omitempty"`
}

type unit struct {
	ID      string `json:"id"`
	Bus     int    `json:"bus"`
	IsBuilt bool   `json:"built,omitempty"`
	IsStore bool   `json:"store,omitempty"`
	Year    int    `json:"year,omitempty"`
}

type view struct {
	Condition      string    `json:"condition"`
	Year           int       `json:"year,omitempty"`
	Contingency    string    `json:"contingency,omitempty"`
	Lost           []string  `json:"lost,omitempty"`
	IsRedispatched bool      `json:"redispatched,omitempty"`
	Planned        *loading  `json:"planned,omitempty"`
	Today          *loading  `json:"today,omitempty"`
	PricePerMWh    []float32 `json:"prices,omitempty"`
	// Limits are, by line, the rating and the emergency rating that differ in a normal state's condition.
	Limits map[int][2]float64 `json:"limits,omitempty"`
}

// loading has a whole number of steps for each line, or nil for one that is absent. After
// an outage it is the change from the normal state, which is mostly 0 and so takes little room.
type loading struct {
	Steps      []*int64 `json:"steps"`
	UnservedMW float32  `json:"unserved_mw,omitempty"`
}

// NewNetwork lays out a case with a plan's flows.
func NewNetwork(c *grid.Case, plan grid.Plan, flows *explain.Flows) *Network {
	n := &Network{
		Conditions: len(c.Conditions), Outages: flows.Outages, Unit: "MW", PlanName: "With the plan",
		Lines: []line{}, Units: []unit{}, Views: []view{},
	}
	coordinates := coordinatesOf(c)
	for _, b := range c.Buses {
		n.Buses = append(n.Buses, bus{ID: b.ID, Region: b.Region, LoadMW: float32(b.LoadMW), LonLat: coordinates[b.ID]})
	}
	years := circuitYears(c.Dated(plan))
	for _, l := range flows.Lines {
		n.Lines = append(n.Lines, line{l.ID, l.From, l.To, limit(l.RatingMW), limit(l.EmergencyMW), l.Built, l.IsLink, !l.Monitored, l.IsReplaced, years[l.ID]})
	}
	for _, u := range c.With(plan).Units {
		n.Units = append(n.Units, unit{u.ID, u.Bus, u.Built, u.Store != nil, years[u.ID]})
	}
	n.Step = n.flowStep()
	n.place()
	n.addViews(flows.Views)
	return n
}

func circuitYears(plan grid.Plan) map[string]int {
	years, counts := map[string]int{}, map[string]int{}
	for _, b := range plan.Builds() {
		for range b.Count {
			counts[b.ID]++
			years[grid.CircuitID(b.ID, counts[b.ID])] = b.Year
		}
	}
	return years
}

func limit(mw float64) float64 {
	if math.IsInf(mw, 1) {
		return 0
	}
	return mw
}

// coordinatesOf gives longitude and latitude by bus. Files have 0, 0 for a place that is unknown.
func coordinatesOf(c *grid.Case) map[string][]float64 {
	coordinates := map[string][]float64{}
	for _, table := range c.Data.Tables {
		id, lon, lat := slices.Index(table.Columns, "id"), slices.Index(table.Columns, "lon"), slices.Index(table.Columns, "lat")
		if table.Name != "buses" || min(id, lon, lat) < 0 {
			continue
		}
		for _, row := range table.Rows {
			east, eastErr := strconv.ParseFloat(row.Cells[lon], 64)
			north, northErr := strconv.ParseFloat(row.Cells[lat], 64)
			if eastErr == nil && northErr == nil && math.Abs(east) <= 360 && math.Abs(north) <= 90 && (east != 0 || north != 0) {
				coordinates[row.Cells[id]] = []float64{east, north}
			}
		}
	}
	return coordinates
}

// flowStep is the power of ten that tells the loading of the weakest line to within half a percent.
func (n *Network) flowStep() float64 {
	const coarsestMW, finestMW = 0.1, 1e-4
	leastMW := math.Inf(1)
	for _, l := range n.Lines {
		if l.RatingMW > 0 {
			leastMW = min(leastMW, l.RatingMW)
		}
	}
	return min(max(math.Pow(10, math.Floor(math.Log10(leastMW/100))), finestMW), coarsestMW)
}

func (n *Network) hasPlan() bool {
	return slices.ContainsFunc(n.Lines, func(l line) bool { return l.IsBuilt }) || slices.ContainsFunc(n.Units, func(u unit) bool { return u.IsBuilt })
}

func (n *Network) addViews(views []explain.View) {
	var normal view
	hasPlan := n.hasPlan()
	for _, v := range views {
		if v.Contingency == "" {
			normal = view{}
		}
		added := view{
			Condition: v.Condition, Year: v.Year, Contingency: v.Contingency, Lost: v.Lost, IsRedispatched: v.IsRedispatched,
			Planned: n.inSteps(v.Planned, normal.Planned), Limits: map[int][2]float64{},
		}
		if hasPlan {
			added.Today = n.inSteps(v.Today, normal.Today)
		}
		for l, limits := range v.Limits {
			added.Limits[l] = [2]float64{limit(limits.RatingMW), limit(limits.EmergencyMW)}
		}
		for _, price := range v.PricePerMWh {
			added.PricePerMWh = append(added.PricePerMWh, float32(math.Round(100*price)/100))
		}
		if n.Views = append(n.Views, added); v.Contingency == "" {
			normal = added
		}
	}
}

func (n *Network) inSteps(from explain.Loading, normal *loading) *loading {
	if from.FlowMW == nil {
		return nil
	}
	to, steps := &loading{make([]*int64, len(from.FlowMW)), float32(from.UnservedMW)}, make([]int64, len(from.FlowMW))
	for l, mw := range from.FlowMW {
		if math.IsNaN(mw) {
			continue
		}
		steps[l], to.Steps[l] = int64(math.Round(mw/n.Step)), &steps[l]
		if normal != nil && normal.Steps[l] != nil {
			steps[l] -= *normal.Steps[l]
		}
	}
	return to
}
