// Package suggest finds the name a person most likely meant.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the name closest to typed, ignoring case, or "" if there are none.
func Nearest(typed string, names []string) string {
	const longest = 64 // edit distance is quadratic in the length
	typed = strings.ToLower(typed[:min(len(typed), longest)])
	best, bestScore := "", 0
	for _, name := range names {
		lower := strings.ToLower(name[:min(len(name), longest)])
		score := 2 * levenshtein.ComputeDistance(typed, lower)
		if len(typed) >= 3 && strings.Contains(lower, typed) {
			score = min(score, 3)
		}
		if typed != "" && lower != "" && typed[0] != lower[0] {
			score++
		}
		if best == "" || score < bestScore {
			best, bestScore = name, score
		}
	}
	return best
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
	for i, n := range names {
		if strings.EqualFold(n, name) {
			return i
		}
	}
	return -1
}
