package grid_test

import "testing"

func TestFeatures(t *testing.T) {
	wantSame(t, "blank tables and cells", pair(tables{
		"links": "id", "generators": "id,cost_per_mw2h|G,0", "candidate_branches": "id,project,min_count|N,,0", "conditions": "id,year|a,",
	}).Features(), nil)
	wantSame(t, "everything", pair(tables{
		"links": "id|H", "generators": "id,cost_per_mw2h|G,0.1", "candidate_generators": "id,requires|N,M", "conditions": "id,year|a,2030",
		"contingencies": "id|t", "candidate_storage": "id|S", "storage": "id|T", "candidate_links": "id|K", "interfaces": "id|I", "changes": "id|G",
	}).Features(), []string{
		"candidate_generators", "candidate_links", "changes", "contingencies", "cost_curves", "interfaces", "links", "project_rules", "storage", "years",
	})
}
