package compose

import (
	"cmp"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// negativeCurve is the style of a branch that no run can reach, whatever its stability.
func negativeCurve() chart.Curve {
	return chart.Curve{Name: describe.Negative, Role: chart.Faint, Stroke: chart.Sparse}
}

// negativeBehind moves the marks of negative points to the back, where they hide no other.
func negativeBehind(marks []chart.Mark) []chart.Mark {
	var behind, before []chart.Mark
	for _, mark := range marks {
		if isNegative(mark) {
			behind = append(behind, mark)
		} else {
			before = append(before, mark)
		}
	}
	return append(behind, before...)
}

// hideNegativeOutside keeps the legend from naming negative points that lie beyond the axes.
func hideNegativeOutside(c *chart.Chart) {
	for i, mark := range c.Marks {
		if _, inside := c.Locate(mark); isNegative(mark) && !inside && !mark.Pointed {
			c.Marks[i].Hidden = true
		}
	}
}

func isNegative(mark chart.Mark) bool { return strings.HasPrefix(mark.Name, describe.Negative) }

func withoutNegative(points []dynamics.BranchPoint) []dynamics.BranchPoint {
	return slices.DeleteFunc(slices.Clone(points), func(p dynamics.BranchPoint) bool { return p.Negative })
}

// InReach returns the cycles that are not negative.
func InReach(cycles []dynamics.Cycle) []dynamics.Cycle {
	return slices.DeleteFunc(slices.Clone(cycles), func(c dynamics.Cycle) bool { return c.Negative })
}

// framesOnlyReal reports whether a diagram's frame leaves out the negative points. It does, unless there are
// no others, or the equilibrium selected on branch is one of them.
func framesOnlyReal(all, branch []dynamics.BranchPoint, selected []float64) bool {
	if len(withoutNegative(all)) == 0 {
		return false
	}
	if len(branch) == 0 || !slices.ContainsFunc(selected, func(x float64) bool { return x < 0 }) {
		return true
	}
	nearest := slices.MinFunc(branch, func(a, b dynamics.BranchPoint) int {
		return cmp.Compare(describe.Apart(a.State, selected), describe.Apart(b.State, selected))
	})
	return !nearest.Negative
}
