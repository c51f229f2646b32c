package verify

import (
	"fmt"
	"maps"

	"github.com/gridwright/gridwright/core/internal/losses"
)

// setKeys is a collection of sets of losses. Their names would not do as keys: an id may hold a "+".
type setKeys map[string]bool

func keyOf(lost losses.Set) string { return fmt.Sprint(lost.Branches, lost.Sources) }

func (keys setKeys) has(lost losses.Set) bool { return len(keys) > 0 && keys[keyOf(lost)] }

func (keys setKeys) add(found []losses.Finding) {
	for _, f := range found {
		keys[keyOf(f.Set)] = true
	}
}

// clone is never nil.
func (keys setKeys) clone() setKeys {
	cloned := setKeys{}
	maps.Copy(cloned, keys)
	return cloned
}
