package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
)

func init() {
	rows = append(rows, row{"rts-stages", threeStages}, row{"loss-error", lossError})
}

// example runs one of the example studies once, and reads what it returns.
func (b *bench) example(name, data string, returned any) (execution, error) {
	e, err := execute(nil, "run", filepath.Join("scripts/studies", name), filepath.Join(b.data, data), "--json", "--fresh")
	if err != nil {
		return e, err
	}
	return e, json.Unmarshal(e.stdout, returned)
}

func threeStages(b *bench) (report, error) {
	var returned struct {
		Status string
		Gap    float64
		Builds []any
	}
	e, err := b.example("rts_stages.lua", "data/rts-gmlc", &returned)
	if err == nil && returned.Status != "optimal" {
		err = fmt.Errorf("the status is %s", returned.Status)
	}
	measured := fmt.Sprintf("%.1f s to a gap of %.2f%%, with %d builds", e.seconds, 100*returned.Gap, len(returned.Builds))
	return report{measured, "1% in 600 s", e.seconds <= 600}, err
}

func lossError(b *bench) (report, error) {
	var levels []struct{ Error float64 }
	_, err := b.example("loss_error.lua", "data/rts-gmlc/FormattedData/MATPOWER/RTS_GMLC.m", &levels)
	least, most := math.Inf(1), math.Inf(-1)
	for _, level := range levels {
		least, most = min(least, level.Error), max(most, level.Error)
	}
	return report{measured: fmt.Sprintf("%+.1f%% to %+.1f%% from the AC flow's losses, at %d load levels", 100*least, 100*most, len(levels))}, err
}
