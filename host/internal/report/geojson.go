package report

import (
	"encoding/json"
	"io"
	"math"
	"strings"

	"github.com/gridwright/gridwright/host/internal/result"
)

type feature struct {
	Type       string         `json:"type"`
	Geometry   geometry       `json:"geometry"`
	Properties map[string]any `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

// writeLayer writes the buses, lines and new units that have coordinates, with the flows of the map's first view.
func writeLayer(w io.Writer, r *result.Result, n *Network) error {
	features := []feature{}
	add := func(shape string, coordinates any, properties map[string]any) {
		features = append(features, feature{"Feature", geometry{shape, coordinates}, properties})
	}
	prices, reasons := map[string]any{}, map[string]any{}
	for _, row := range rowsOf(r.Table("prices")) {
		prices[row.text("bus")] = jsonCell(row.cell("mean_price"))
	}
	for _, row := range rowsOf(r.Table("reasons")) {
		for _, id := range row.list("candidates") {
			reasons[id] = row.text("reason")
		}
	}
	for _, b := range n.Buses {
		if b.LonLat != nil {
			add("Point", b.position(), map[string]any{"kind": "bus", "id": b.ID, "region": b.Region, "load_mw": b.LoadMW, "mean_price": prices[b.ID]})
		}
	}
	for i, l := range n.Lines {
		if from, to := n.Buses[l.From], n.Buses[l.To]; from.LonLat != nil && to.LonLat != nil {
			properties := n.lineProperties(i)
			if l.IsBuilt {
				properties["reason"] = reasons[candidateOf(l.ID)]
			}
			add("LineString", [][]float64{from.position(), to.position()}, properties)
		}
	}
	for _, u := range n.Units {
		if b := n.Buses[u.Bus]; u.IsBuilt && b.LonLat != nil {
			properties := map[string]any{"kind": "generator", "id": u.ID, "bus": b.ID, "built": true, "reason": reasons[candidateOf(u.ID)]}
			if u.IsStore {
				properties["kind"] = "storage"
			}
			if u.Year != 0 {
				properties["year"] = u.Year
			}
			add("Point", b.position(), properties)
		}
	}
	return json.NewEncoder(w).Encode(struct {
		Type     string    `json:"type"`
		Features []feature `json:"features"`
	}{"FeatureCollection", features})
}

func (b bus) position() []float64 { return []float64{math.Remainder(b.LonLat[0], 360), b.LonLat[1]} }

// candidateOf undoes grid.CircuitID.
func candidateOf(circuit string) string { return circuit[:max(0, strings.LastIndexByte(circuit, '#'))] }

func (n *Network) lineProperties(i int) map[string]any {
	l := n.Lines[i]
	properties := map[string]any{"kind": "branch", "id": l.ID, "from": n.Buses[l.From].ID, "to": n.Buses[l.To].ID, "built": l.IsBuilt}
	if l.IsLink {
		properties["kind"] = "link"
	}
	if l.IsReplaced {
		properties["replaced"] = true
	}
	if l.Year != 0 {
		properties["year"] = l.Year
	}
	if len(n.Views) > 0 {
		if limits, differ := n.Views[0].Limits[i]; differ {
			l.RatingMW = limits[0]
		}
	}
	if l.RatingMW > 0 {
		properties["rating_mw"] = l.RatingMW
	}
	if len(n.Views) == 0 {
		return properties
	}
	properties["condition"] = n.Views[0].Condition
	for suffix, flows := range map[string]*loading{"": n.Views[0].Planned, "_before": n.Views[0].Today} {
		if flows == nil || flows.Steps[i] == nil {
			continue
		}
		flow := float64(*flows.Steps[i]) / math.Round(1/n.Step)
		if properties["flow_"+strings.ToLower(n.Unit)+suffix] = flow; l.RatingMW > 0 {
			properties["loading"+suffix] = math.Round(1e4*math.Abs(flow)/l.RatingMW) / 1e4
		}
	}
	return properties
}
