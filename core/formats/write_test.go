package formats_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/gridwright/gridwright/core/formats"
	"github.com/gridwright/gridwright/core/grid"
)

func write(t *testing.T, path string, data *grid.Data) (notes []string) {
	t.Helper()
	notes, err := formats.Write(path, data)
	if err != nil {
		t.Fatalf("write %s: %v", path, err)
	}
	return notes
}

func text(t *testing.T, path string) string {
	t.Helper()
	raw, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

func TestWrittenFolderReplacesOnlyTheCase(t *testing.T) {
	const buses = "id,load_mw,name\n'=1+1,-5,''@home\n"
	enter(t, files{"case.toml": manifest, "buses.csv": buses})
	c := load(t, ".")
	wantEqual(t, "id and name", []string{c.Buses[0].ID, cells(c, "buses", "name")[0]}, []string{"=1+1", "'@home"})

	enter(t, files{"BUSES.csv": "id\nold\n", "links.csv": "stale", "raw.owner.csv": "stale", "notes.txt": "mine", "prices.csv": "a\n1\n"})
	wantEqual(t, "notes", write(t, ".", c.Data), []string{
		"links.csv is removed: it was a table of the case that was there",
		"prices.csv was there before, and will be read as a table of the case",
		"raw.owner.csv is removed: it was a table of the case that was there",
	})
	names, _ := filepath.Glob("*")
	wantEqual(t, "files", names, []string{"buses.csv", "case.toml", "notes.txt", "prices.csv"})
	wantEqual(t, "buses.csv", text(t, "buses.csv"), buses)

	write(t, "fresh/case", c.Data)
	wantEqual(t, "digest", load(t, "fresh/case").Data.Digest(), c.Data.Digest())
}

func TestTableNameCannotLeaveTheFolder(t *testing.T) {
	enter(t, nil)
	_, err := formats.Write("out", &grid.Data{Tables: []grid.Table{{Name: "a/../../b", Columns: []string{"id"}}}})
	wantFaults(t, err, `"a/../../b" cannot be the name of a table's file; rename the table`)
}

func TestReadTableKeepsHeadings(t *testing.T) {
	enter(t, files{"Loads.csv": "Bus ID;Peak MW\r\nA;1,5\r\n"})
	table, err := formats.ReadTable("Loads.csv")
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "table", []any{table.Name, table.Columns, table.Rows[0].Cells}, []any{"Loads", []string{"Bus ID", "Peak MW"}, []string{"A", "1.5"}})
}

func TestEndShuntsAreLoadWhileInService(t *testing.T) {
	enter(t, files{
		"buses.csv":    "id,shunt_mw\n1,1\n2,\n",
		"branches.csv": "id,from,to,x_pu,from_shunt_mw,to_shunt_mw,in_service\nA,1,2,0.1,2,4,\nB,1,2,0.1,8,16,no\n",
	})
	c := load(t, ".")
	wantEqual(t, "shunts", []float64{c.Buses[0].ShuntMW, c.Buses[1].ShuntMW}, []float64{3, 4})
}
