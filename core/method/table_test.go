package method

import "testing"

func TestMalformedTablesAreRefused(t *testing.T) {
	columns := []Column{Text("id"), Number("mw", "MW")}
	if err := (Table{Name: "acme.risk", Columns: columns, Rows: [][]any{{"a", 1}, {nil, 1.5}}}).Validate(); err != nil {
		t.Errorf("a sound table: %v", err)
	}
	for _, table := range []Table{
		{Name: "../up"}, {Name: "a/b"}, {Name: ".hidden"}, {Name: "plan"}, {Name: "line\n"},
		{Name: "twice", Columns: []Column{Text("id"), Text("id")}},
		{Name: "short", Columns: columns, Rows: [][]any{{"a"}}},
		{Name: "mistyped", Columns: columns, Rows: [][]any{{"a", "1"}}},
		{Name: "foreign", Columns: columns, Rows: [][]any{{"a", float32(1)}}},
	} {
		if table.Validate() == nil {
			t.Errorf("table %q passes", table.Name)
		}
	}
}
