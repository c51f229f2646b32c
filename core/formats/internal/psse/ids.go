package psse

import (
	"strconv"
	"strings"
)

// starPrefix begins the id of the bus at the centre of a three-winding transformer.
const starPrefix = "star-"

// repeatMark sets apart ids that a file gives twice: 1-2-1, 1-2-1~2.
const repeatMark = "~"

// idSet counts how often each id was asked for.
type idSet map[string]int

// unique is the id, marked if it is taken.
func (s idSet) unique(id string) string {
	for free := id; ; free = id + repeatMark + strconv.Itoa(s[id]) {
		if s[free] == 0 {
			s[free] = 1
			return free
		}
		s[id]++
	}
}

// circuitKey names a circuit between two buses, whichever way round.
type circuitKey struct{ low, high, circuit string }

func keyOf(from, to, circuit string) circuitKey {
	return circuitKey{min(from, to), max(from, to), strings.ToUpper(circuit)}
}

// lastPart is what follows a prefix in an id, less any mark of a repeat. An id of another form is taken whole.
func lastPart(id, prefix string) string {
	rest, ok := strings.CutPrefix(id, prefix)
	if at := strings.LastIndex(rest, repeatMark); ok && at > 0 {
		return rest[:at]
	}
	return rest
}

func circuitOf(branch row) string {
	return lastPart(branch.text("id"), branch.text("from")+"-"+branch.text("to")+"-")
}

func machineOf(unit row) string { return lastPart(unit.text("id"), "G"+unit.text("bus")+"-") }
