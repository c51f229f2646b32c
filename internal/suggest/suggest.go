// Package suggest finds the name that a user probably meant.
package suggest

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest is the known name with the fewest edits from word, ignoring letter
// case, and whether it is close enough for word to be a slip of the keyboard.
func Nearest(word string, known []string) (name string, isClose bool) {
	fewest := -1
	for _, k := range known {
		edits := distance(strings.ToLower(word), strings.ToLower(k))
		if fewest < 0 || edits < fewest {
			name, fewest = k, edits
		}
	}
	return name, fewest >= 0 && fewest <= min(2, len(word)/3)
}

// distance counts two neighbours that have changed places, as in form for from, as one edit.
func distance(a, b string) int {
	edits := levenshtein.ComputeDistance(a, b)
	for i := 1; edits == 2 && len(a) == len(b) && i < len(a); i++ {
		if a[:i-1]+a[i:i+1]+a[i-1:i]+a[i+1:] == b {
			return 1
		}
	}
	return edits
}
