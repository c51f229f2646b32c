package cluster

import (
	"context"
	"encoding/json"

	"github.com/gridwright/gridwright/core/grid"
	"github.com/gridwright/gridwright/host/internal/store"
)

// mostInlineBytes is the size from which a table is a blob of its own, which all the solves of a sweep then share.
const mostInlineBytes = 32 << 10

// parcel is a [grid.Data] on its way.
type parcel struct {
	Name, Folder string
	BaseMVA      float64
	Warnings     []string
	Settings     []sentSetting
	Tables       []tableRef
}

type sentSetting struct {
	Method, Name string
	Value        value
	Source       grid.Source
}

// tableRef holds a sentTable, or its digest.
type tableRef struct {
	Inline json.RawMessage `json:",omitempty"`
	Digest string          `json:",omitempty"`
}

type sentTable struct {
	Name    string
	Source  grid.Source
	Columns []string
	Rows    []sentRow
}

// sentRow has a file only if that is not its table's.
type sentRow struct {
	File      *string                `json:"f,omitempty"`
	Line      int                    `json:"l"`
	Cells     []string               `json:"c"`
	Overrides map[string]grid.Source `json:"o,omitempty"`
}

func putCase(ctx context.Context, s *store.Store, data *grid.Data) (*parcel, error) {
	p := &parcel{Name: data.Name, Folder: data.Folder, BaseMVA: data.BaseMVA, Warnings: data.Warnings}
	for _, setting := range data.Settings {
		p.Settings = append(p.Settings, sentSetting{setting.Method, setting.Name, valueOf(setting.Value), setting.Source})
	}
	for _, table := range data.Tables {
		text, err := json.Marshal(sent(table))
		ref := tableRef{Inline: text}
		if err == nil && len(text) > mostInlineBytes {
			ref.Inline = nil
			ref.Digest, err = s.Put(ctx, text)
		}
		if err != nil {
			return nil, err
		}
		p.Tables = append(p.Tables, ref)
	}
	return p, nil
}

func sent(table grid.Table) sentTable {
	t := sentTable{table.Name, table.Source, table.Columns, make([]sentRow, len(table.Rows))}
	for i := range table.Rows {
		row := &table.Rows[i]
		if t.Rows[i] = (sentRow{Line: row.Source.Line, Cells: row.Cells, Overrides: row.Overrides}); row.Source.File != table.Source.File {
			t.Rows[i].File = &row.Source.File
		}
	}
	return t
}

func (t sentTable) received() grid.Table {
	table := grid.Table{Name: t.Name, Source: t.Source, Columns: t.Columns, Rows: make([]grid.Row, len(t.Rows))}
	for i, row := range t.Rows {
		table.Rows[i] = grid.Row{Source: grid.Source{File: t.Source.File, Line: row.Line}, Cells: row.Cells, Overrides: row.Overrides}
		if row.File != nil {
			table.Rows[i].Source.File = *row.File
		}
	}
	return table
}

// open gives the case, whose other files lie in a folder of this machine.
func (p *parcel) open(ctx context.Context, s *store.Store, folder string) (*grid.Case, error) {
	data := &grid.Data{Name: p.Name, Folder: folder, BaseMVA: p.BaseMVA, Warnings: p.Warnings}
	for _, setting := range p.Settings {
		data.Settings = append(data.Settings, grid.Setting{Method: setting.Method, Name: setting.Name, Value: setting.Value.plain(), Source: setting.Source})
	}
	for _, ref := range p.Tables {
		var table sentTable
		var err error
		if ref.Digest == "" {
			err = json.Unmarshal(ref.Inline, &table)
		} else {
			err = getJSON(ctx, s, ref.Digest, &table)
		}
		if err != nil {
			return nil, err
		}
		data.Tables = append(data.Tables, table.received())
	}
	return grid.Parse(data)
}
