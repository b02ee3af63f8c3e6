// Package suggest finds the name a person most likely meant.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// comparedLength is how much of a name is compared. No one types more, and edit distance is quadratic in it.
const comparedLength = 64

// The costs that rank names. An edit costs two, so that the others can fall between whole edits.
const (
	editCost = 2
	// fragmentCost ranks a name that contains what was typed after one edit, and before two.
	fragmentCost = 3
	// firstLetterCost breaks ties, as people seldom get the first letter wrong.
	firstLetterCost = 1
)

// shortestFragment is the least that counts as part of a name. One or two letters are in too many by chance.
const shortestFragment = 3

// Nearest returns the name closest to typed, ignoring case, or "" if there are none.
func Nearest(typed string, names []string) string {
	typed = normalised(typed)
	var best string
	var bestCost int
	for _, name := range names {
		if c := cost(typed, normalised(name)); best == "" || c < bestCost {
			best, bestCost = name, c
		}
	}
	return best
}

func normalised(name string) string { return strings.ToLower(name[:min(len(name), comparedLength)]) }

// cost is the Levenshtein distance, adjusted for how people mistype.
func cost(typed, name string) int {
	total := editCost * levenshtein.ComputeDistance(typed, name)
	if len(typed) >= shortestFragment && strings.Contains(name, typed) {
		total = min(total, fragmentCost)
	}
	if typed != "" && name != "" && typed[0] != name[0] {
		total += firstLetterCost
	}
	return total
}

// Unknown is the error for a name that is not among names. what is a noun such as "preset".
func Unknown(what, typed string, names []string) error {
	if len(names) == 0 {
		return fmt.Errorf("unknown %s %q; there are none", what, typed)
	}
	return fmt.Errorf("unknown %s %q; did you mean %q?", what, typed, Nearest(typed, names))
}

// Index returns the position of name in names, ignoring case, or -1.
func Index(name string, names []string) int {
	return slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}
