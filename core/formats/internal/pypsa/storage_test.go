package pypsa_test

import (
	"testing"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/core/verify"
)

// By PyPSA's own equations the store holds 20 MWh, which takes 25 MWh at 10 to fill and gives back 10 MWh
// in place of power at 100. So the two hours cost 125 × 10 and 200 × 10 + 90 × 100.
func TestAStorageUnitKeepsItsSchedule(t *testing.T) {
	c := load(t, pairWith(t, files{
		"snapshots":     ",snapshot\n0,night\n1,day\n",
		"generators":    "name,bus,p_nom,marginal_cost\nG,1,500,10\npeaker,2,500,100\n",
		"loads-p_set":   ",town\n0,100\n1,300\n",
		"storage_units": "name,bus,p_nom,max_hours,efficiency_store,efficiency_dispatch,cyclic_state_of_charge\nS,2,40,0.5,0.8,0.5,True\n",
	}))
	rules := grid.DefaultRules()
	rules.Outages = grid.OutagesNone
	report, err := verify.Check(t.Context(), verify.Request{Case: c, Rules: rules})
	if err != nil {
		t.Fatal(err)
	}
	if want := 1250.0 + 2000 + 9000; !report.Secure || !near(report.Costs.Operation, want) {
		t.Errorf("secure %v at %v, want %v", report.Secure, report.Costs.Operation, want)
	}
}

func TestExtendableStorageAndLinksAreCandidates(t *testing.T) {
	c := load(t, pairWith(t, files{
		"carriers":      "name,co2_emissions\ngas,0.2\n",
		"generators":    "name,bus,p_nom,carrier,efficiency\nG,1,500,gas,0.5\n",
		"links":         "name,bus0,bus1,p_nom,p_min_pu,p_nom_extendable,p_nom_min,capital_cost\nH,1,2,50,-1,True,120,2\n",
		"storage_units": "name,bus,max_hours,p_nom_extendable,p_nom_mod,capital_cost\nS,2,4,True,10,3\n",
	}))
	if len(c.Candidates) != 2 {
		t.Fatalf("candidates %+v", c.Candidates)
	}
	if k := c.Candidates[0]; k.Link.RatingMW != 50 || k.MinCount != 2 || k.AnnualCost != 100 {
		t.Errorf("link %+v", k)
	}
	if k := c.Candidates[1]; k.Unit.MaxMW != 10 || k.Unit.Store.EnergyMWh != 40 || k.AnnualCost != 30 {
		t.Errorf("store %+v", k)
	}
	if got := c.Units[0].CO2TPerMWh; got != 0.4 {
		t.Errorf("G emits %v t/MWh, want 0.4", got)
	}
}
