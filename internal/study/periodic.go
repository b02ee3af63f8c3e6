package study

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics"
)

// withPeriodic lists a search's periodic solutions among its Points, to be selected and drawn as those are.
// Their Period tells them apart.
func withPeriodic(found *dynamics.Equilibria) *dynamics.Equilibria {
	if found == nil || len(found.Periodic) == 0 {
		return found
	}
	all := *found
	all.Points = slices.Concat(found.Periodic, found.Points)
	return &all
}
