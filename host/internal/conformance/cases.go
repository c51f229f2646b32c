package conformance

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/gridwright/gridwright/core/grid"
)

// tables are a case's, as CSV with no quotes.
type tables map[string]string

// town is two regions, whose far bus needs more circuits. Two of its candidates are alike, so that optima tie.
var town = tables{
	"buses": `id,load_mw,load_mvar,region
		1,0,0,west
		2,20,4,west
		3,60,12,east
		4,150,30,east`,
	"branches": `id,from,to,x_pu,r_pu,rating_mw,outages_per_year,repair_hours
		1-2,1,2,0.10,0.01,100,1,10
		1-3,1,3,0.12,0.01,100,2,10
		2-3,2,3,0.10,0.01,100,1,20
		1-4,1,4,0.15,0.01,100,2,10
		3-4,3,4,0.10,0.01,100,1,10`,
	"generators": `id,bus,pmax_mw,p_mw,cost_per_mwh,outages_per_year,repair_hours
		G1,1,300,130,10,3,40
		G2,2,300,50,11,3,40
		G3,3,300,50,12,3,40`,
	"candidate_branches": `id,from,to,x_pu,r_pu,rating_mw,annual_cost,max_count,outages_per_year,repair_hours
		new-2-4,2,4,0.12,0.01,100,1700000,2,1,10
		left-3-4,3,4,0.10,0.01,100,1500000,1,1,10
		right-3-4,3,4,0.10,0.01,100,1500000,1,1,10`,
}

// smallCases are town, and town with each optional part of the model, which a method that does not honour it is spared.
func smallCases() []sample {
	return []sample{
		town.sample("town"),
		town.with(tables{"conditions": "id,hours,scenario,probability,load_scale\n low,8760,low,0.7,0.7\n high,8760,high,0.3,1.1"}).sample("town with scenarios"),
		town.with(tables{
			"links":                "id,from,to,rating_mw\n dc,2,4,30",
			"candidate_generators": "id,bus,pmax_mw,cost_per_mwh,annual_cost,outages_per_year,repair_hours\n peaker,4,25,40,400000,3,40",
		}).sample("town with a link and a candidate unit"),
		town.with(tables{
			"generators":  strings.Replace(town["generators"], "130,10,", "130,,", 1),
			"cost_curves": "id,p_mw,cost_per_h\n G1,0,500\n G1,100,1400\n G1,300,4000",
		}).sample("town with a cost curve"),
		town.with(tables{"contingencies": "id,element\n tower,1-4\n tower,1-3"}).sample("town with a contingency"),
		town.with(tables{
			"conditions": "id,hours,period,load_scale\n night,4380,day,0.6\n noon,4380,day,1.1",
			"storage":    "id,bus,power_mw,energy_mwh,efficiency,outages_per_year,repair_hours\n battery,4,20,20,0.9,1,10",
		}).sample("town with storage"),
		town.with(tables{
			"interfaces": "id,element,factor,rating_mw\n seam,1-3,1,70\n seam,2-3,1,",
			"changes":    "when,id,column,value\n peak,3-4,rating_mw,80",
		}).sample("town with an interface and a change"),
		town.with(tables{
			"conditions":           "id,hours,year,load_scale\n soon,8760,2030,0.6\n later,8760,2035,1",
			"candidate_generators": "id,bus,pmax_mw,cost_per_mwh,annual_cost,requires,outages_per_year,repair_hours\n peaker,4,60,12,100000,left-3-4,3,40",
		}).sample("town over two years, with a project rule"),
	}
}

// hopelessCases are valid, and have no secure plan or nothing to plan.
func hopelessCases() []sample {
	const buses = "id,load_mw,region\n 1,0,west\n 2,%d,west\n 3,%[1]d,east\n 4,%[1]d,east"
	bare := maps.Clone(town)
	delete(bare, "candidate_branches")
	return []sample{
		bare.sample("town with no candidates"),
		town.with(tables{"buses": fmt.Sprintf(buses, 5000)}).sample("town with more load than supply"),
		town.with(tables{"buses": fmt.Sprintf(buses, 0)}).sample("town with no load"),
		town.with(tables{"buses": fmt.Sprintf(buses, 50) + "\n 5,10,east"}).sample("town with a bus that nothing reaches"),
	}
}

// hardCase is a weak square mesh with a choice of circuits in every corridor.
func hardCase() sample {
	const side = 7
	random := rand.New(rand.NewPCG(1, 1))
	mesh := tables{
		"buses": "id,load_mw,region", "generators": "id,bus,pmax_mw,cost_per_mwh,outages_per_year,repair_hours",
		"branches":           "id,from,to,x_pu,rating_mw,outages_per_year,repair_hours",
		"candidate_branches": "id,from,to,x_pu,rating_mw,annual_cost,max_count,outages_per_year,repair_hours",
	}
	for bus := range side * side {
		mesh["buses"] += fmt.Sprintf("\n%d,%d,r%d", bus, 20+random.IntN(40), 2*bus/(side*side))
		if bus%8 == 0 {
			mesh["generators"] += fmt.Sprintf("\nG%d,%[1]d,600,%d,3,40", bus, 10+random.IntN(3))
		}
		for _, next := range []int{bus + 1, bus + side} {
			if next < side*side && (next != bus+1 || next%side != 0) {
				corridor := fmt.Sprintf("%d-%d,%[1]d,%[2]d,0.%d", bus, next, 10+random.IntN(10))
				mesh["branches"] += "\n" + corridor + ",60,1,10"
				mesh["candidate_branches"] += fmt.Sprintf("\nnew-%s,90,%d,3,1,10", corridor, 900_000+random.IntN(200_000))
			}
		}
	}
	return mesh.sample("a mesh of 49 buses")
}

func (t tables) with(others tables) tables {
	joined := maps.Clone(t)
	maps.Copy(joined, others)
	return joined
}

func (t tables) sample(name string) sample {
	data := &grid.Data{Name: name, BaseMVA: 100}
	for _, table := range slices.Sorted(maps.Keys(t)) {
		lines, file := strings.Fields(t[table]), table+".csv"
		parsed := grid.Table{Name: table, Source: grid.Source{File: file, Line: 1}, Columns: strings.Split(lines[0], ",")}
		for i, line := range lines[1:] {
			parsed.Rows = append(parsed.Rows, grid.Row{Source: grid.Source{File: file, Line: i + 2}, Cells: strings.Split(line, ",")})
		}
		data.Tables = append(data.Tables, parsed)
	}
	c, err := grid.Parse(data)
	if err != nil {
		panic(err) // these tables are the program's own
	}
	return sample{name: name, c: c}
}
