package result

import (
	"encoding/json"
	"slices"

	"github.com/gridwright/gridwright/core/grid"
)

// Schedule is the normal state of a result with unit commitment. A unit that it leaves out is off.
type Schedule []grid.Dispatch

// ScheduleTables are those from which [Schedule.Add] takes rows.
var ScheduleTables = []string{"commitment", "normal_shed"}

// Add takes a row of one of the [ScheduleTables], by column.
func (s *Schedule) Add(row map[string]any) {
	condition, _ := row["condition"].(string)
	i := slices.IndexFunc(*s, func(d grid.Dispatch) bool { return d.Condition == condition })
	if i < 0 {
		i, *s = len(*s), append(*s, grid.Dispatch{Condition: condition, OutputMW: map[string]float64{}, ShedMW: map[string]float64{}})
	}
	if id, isUnit := row["id"].(string); isUnit && row["on"] == true {
		(*s)[i].OutputMW[id], _ = row["output_mw"].(float64)
	}
	if bus, isBus := row["bus"].(string); isBus {
		(*s)[i].ShedMW[bus], _ = row["shed_mw"].(float64)
	}
}

// ReadSchedule gives a plan file's schedule, or nil if it has none.
func ReadSchedule(path string) (schedule Schedule) {
	s, _ := read(path) // ReadOptions reports a bad file
	var tables map[string]json.RawMessage
	if s.Options["timing"] == nil || json.Unmarshal(s.Tables, &tables) != nil {
		return nil
	}
	for _, name := range ScheduleTables {
		var rows []map[string]any
		if json.Unmarshal(tables[name], &rows) == nil {
			for _, row := range rows {
				schedule.Add(row)
			}
		}
	}
	return schedule
}
