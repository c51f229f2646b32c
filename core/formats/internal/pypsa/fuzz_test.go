package pypsa_test

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/formats/internal/pypsa"
	"github.com/gridwright/gridwright/core/grid"
)

// full is a folder that uses every kind of component.
var full = files{
	"buses":               "name,v_nom,carrier,control\n1,100,AC,Slack\n2,100,AC,PQ\n3,20,DC,\n4,20,DC,\n",
	"snapshots":           twoSnapshots,
	"lines":               "name,bus0,bus1,x,r,s_nom,type,length,num_parallel,s_nom_extendable\nA,1,2,10,1,100,,,2.5,True\nB,3,4,,,50,mine,3,1,False\n",
	"line_types":          "name,r_per_length,x_per_length\nmine,0.1,0.3\n",
	"transformers":        "name,bus0,bus1,x,s_nom,tap_ratio,tap_side,type,tap_position\nA,1,2,0.1,50,1.1,1,,\nT,1,2,,,,,own,2\n",
	"transformer_types":   "name,s_nom,vsc,vscr,tap_step\nown,40,10,1,1.5\n",
	"links":               "name,bus0,bus1,p_nom,p_min_pu,p_set,efficiency\nH,2,3,50,-1,5,0.9\n",
	"generators":          "name,bus,p_nom,p_min_pu,sign,marginal_cost,p_nom_extendable,p_nom_max\nG,1,500,0.1,1,10,True,2000\n",
	"generators-p_max_pu": "snapshot,G\n2030-01-01,1\n2030-01-01 01:00,0.5\n",
	"loads":               "name,bus,p_set\ntown,2,100\nmill,4,5\n",
	"loads-p_set":         ",town\n0,10\n1,-5\n",
	"shunt_impedances":    "name,bus,g,b\ns,2,0.001,0.002\n",
}

// survives replaces one file of the full folder. That must be refused with
// faults, or else give a case that can be written and read again.
func survives(t *testing.T, name, text string) {
	t.Helper()
	changed := maps.Clone(full)
	changed[name] = text
	data, err := pypsa.Read(save(t, changed))
	folder := t.TempDir()
	if err == nil {
		_, err = pypsa.Write(folder, data)
	}
	if faults := (grid.Faults)(nil); errors.As(err, &faults) {
		return
	} else if err != nil {
		t.Fatal(err)
	}
	if back, c := load(t, folder), parse(t, data); len(back.Buses) != len(c.Buses) || len(back.Branches) != len(c.Branches) {
		t.Errorf("%d buses and %d branches came back as %d and %d", len(c.Buses), len(c.Branches), len(back.Buses), len(back.Branches))
	}
}

func FuzzRead(f *testing.F) {
	names := slices.Sorted(maps.Keys(full))
	for i, name := range names {
		f.Add(uint8(i), full[name])
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) { survives(t, names[int(which)%len(names)], text) })
}

// Random bytes seldom make an extreme number, so each cell of each file's last row gets some.
func TestExtremeCells(t *testing.T) {
	load(t, save(t, full))
	for name, text := range full {
		rows := strings.Split(strings.TrimSpace(text), "\n")
		head, cells := strings.Join(rows[:len(rows)-1], "\n"), strings.Split(rows[len(rows)-1], ",")
		for i := range cells {
			for _, extreme := range []string{"", "0", "-1", "inf", "1e308", "1e-320"} {
				row := strings.Join(slices.Replace(slices.Clone(cells), i, i+1, extreme), ",")
				t.Run(name+" "+row, func(t *testing.T) { survives(t, name, head+"\n"+row) })
			}
		}
	}
}
