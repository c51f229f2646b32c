package psse

import (
	"strings"
	"testing"

	"github.com/gridwright/gridwright/core/grid"
)

// FuzzParse checks that a file is refused with faults, or else can be written in each version and read again.
func FuzzParse(f *testing.F) {
	f.Add(every35)
	f.Add(threeWindings(3).text(33))
	for version := 30; version <= 35; version++ {
		f.Add(pairIn(version))
	}
	f.Fuzz(func(t *testing.T, text string) {
		data, err := parseText(text)
		if err != nil {
			if !isFaults(err) {
				t.Fatalf("%T is no fault: %v", err, err)
			}
			return
		}
		c, err := grid.Parse(data)
		if err != nil {
			return
		}
		for _, version := range []int{33, 35} {
			written, _ := write(t, data, version)
			again := validate(t, mustParse(t, written))
			if len(again.Buses) != len(c.Buses) || len(again.Branches) != len(c.Branches) || len(again.Units) != len(c.Units) || len(again.Links) != len(c.Links) {
				t.Fatalf("version %d holds another network:\n%s", version, written)
			}
		}
	})
}

// fuzzList checks that a list is refused with faults, or else names only elements of the case.
func fuzzList(f *testing.F, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		data := mustParse(t, every35)
		err := apply(data, name, text)
		if err == nil {
			_, err = grid.Parse(data)
		}
		if err != nil && (!isFaults(err) || strings.Contains(err.Error(), "column element")) {
			t.Fatal(err)
		}
	})
}

func FuzzContingencies(f *testing.F) {
	fuzzList(f, "a.con",
		block("OPEN BRANCH FROM BUS 1 TO BUS 'MID 230' CKT B\nREMOVE UNIT 1 FROM BUS 1 DISPATCH\nBUS 5 1\nEND\nDISCONNECT BUS 5"),
		block("TRIP THREEWINDING AT BUS 3 TO BUS 2 TO BUS 4 CKT T\nBLOCK DC CABLE\nSET BUS 2 LOAD TO 0 MW"),
		"SKIP\n1 2 B\nEND\nBUSDOUBLE BRANCH IN SUBSYSTEM HIGH 3WLOWVOLTAGE\nSINGLE TIE FROM AREA 1 TO ZONE 3\nDOUBLE UNIT IN KV 230\nSINGLE BUS IN OWNER 2")
}

func FuzzSubsystems(f *testing.F) {
	fuzzList(f, "b.sub", strings.NewReplacer("WEST", "A", "HIGH", "B", "PICK", "C", "THEIRS", "D").Replace(subsystems), "SYSTEM E\nPARTICIPATE\nBUS 1 5\nEND\nEND")
}

func FuzzMonitored(f *testing.F) {
	fuzzList(f, "a.mon", "MONITOR BRANCHES IN SUBSYSTEM PICK\nMONITOR TIES FROM AREA 1\nBRANCHES\n2 3 4 T\nEND\nMONITOR ALL LINES\nMONITOR INTERFACE X\nEND\nEND")
}
