package psse

import (
	"strconv"
	"strings"

	"github.com/gridwright/gridwright/core/formats/internal/rawfile"
)

// slot is an id of up to two characters, which is unique among its kind at a bus or between two.
type slot struct {
	kind rawfile.Kind
	circuitKey
}

const idCharacters = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"

func (w *writer) takeSlots() {
	for key := range w.old.circuits {
		w.taken[slot{rawfile.Branch, key}] = true
	}
	for _, kind := range []rawfile.Kind{rawfile.Load, rawfile.FixedShunt, rawfile.Generator} {
		for _, rec := range w.raw.Records(kind) {
			w.taken[slot{kind, keyOf(w.old.busID(rec, "I"), "", rec.Text("ID"))}] = true
		}
	}
}

// freeID takes the wanted id if it fits and is free, or else the first free one of 1 to 99, A0 to ZZ.
func (w *writer) freeID(r row, kind rawfile.Kind, from, to, wanted string) string {
	take := func(id string) bool {
		s := slot{kind, keyOf(from, to, id)}
		isFree := !w.taken[s]
		w.taken[s] = true
		return isFree
	}
	if wanted != "" && len(wanted) <= 2 && strings.Trim(strings.ToUpper(wanted), idCharacters) == "" && take(wanted) {
		return wanted
	}
	for n := 1; n < 100; n++ {
		if id := strconv.Itoa(n); take(id) {
			return id
		}
	}
	for _, first := range idCharacters[10:] {
		for _, second := range idCharacters {
			if id := string(first) + string(second); take(id) {
				return id
			}
		}
	}
	w.fault(r, "id", "finds no free id of two characters", "merge some of those in the same place")
	return ""
}

// ownPart is the part of an id that RAW can keep, or "" where the id has another form.
func ownPart(r row, part string) string {
	if part == r.text("id") {
		return ""
	}
	return part
}

// numbering gives numbers to names, and leaves numbers as they are.
type numbering struct {
	least, most int
	used        map[int]bool
	given       map[string]int
	last        int
}

func newNumbering(least, most int) *numbering {
	return &numbering{least: least, most: most, used: map[int]bool{}, given: map[string]int{}}
}

// reserve keeps a name that is a number in range for itself.
func (n *numbering) reserve(name string) {
	if number, err := strconv.Atoi(name); err == nil && strconv.Itoa(number) == name && number >= n.least && number <= n.most {
		n.used[number], n.given[name], n.last = true, number, max(n.last, number)
	}
}

// of is a name's number, and whether it was given just now. Numbers go on from the highest, and then fill gaps.
func (n *numbering) of(name string) (number int, isNew bool) {
	if number, ok := n.given[name]; ok {
		return number, false
	}
	for n.last++; n.used[n.last] || n.last == n.most+1 && len(n.used) < n.most; {
		n.last = n.last%(n.most+1) + 1
	}
	n.used[n.last], n.given[name] = true, n.last
	return n.last, true
}
