package report

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// zeroNoise is the share of a branch's extent below which a value is shown as zero. It is about the square root
// of the rounding error, which is as well as a branch point can be located.
const zeroNoise = 1e-8

func (t *text) branches(m *dynamics.Model, parameter int, branches []dynamics.Branch) {
	header := [][]string{{"branch", m.Parameters[parameter].Name, "stability"}}
	var inReach, negative [][]string
	for _, b := range branches {
		for _, part := range partsBySign(b) {
			if part.negative {
				negative = append(negative, branchRows(m, part.Branch)...)
			} else {
				inReach = append(inReach, branchRows(m, part.Branch)...)
			}
		}
	}
	if len(inReach) > 0 {
		t.line()
		t.table(slices.Concat(header, inReach))
	}
	if len(negative) > 0 {
		t.setApart()
		t.table(slices.Concat(header, negative))
	}
}

type branchPart struct {
	dynamics.Branch
	negative bool
}

// partsBySign cuts a branch where it turns negative. A segment is negative if either of its ends is.
func partsBySign(b dynamics.Branch) []branchPart {
	if len(b.Points) == 1 {
		return []branchPart{{b, b.Points[0].Negative}}
	}
	negativeUpTo := func(i int) bool { return b.Points[i-1].Negative || b.Points[i].Negative }
	var parts []branchPart
	first := 0
	for last := 1; last < len(b.Points); last++ {
		if last+1 == len(b.Points) || negativeUpTo(last+1) != negativeUpTo(last) {
			parts = append(parts, branchPart{dynamics.Branch{Points: b.Points[first : last+1]}, negativeUpTo(last)})
			first = last
		}
	}
	return parts
}

func branchRows(m *dynamics.Model, b dynamics.Branch) [][]string {
	middle := b.Points[len(b.Points)/2]
	place := describe.PlaceOf(m, middle.State, middle.Period)
	if len(b.Points) == 1 {
		return [][]string{{place, number.Short(middle.Value, cellDigits), string(middle.Stability)}}
	}
	values := mapped(b.Points, func(p dynamics.BranchPoint) float64 { return p.Value })
	stabilities := mapped(b.Points, func(p dynamics.BranchPoint) dynamics.Stability { return p.Stability })
	return stretches(place, values, stabilities)
}

// stretches has a row for each part of a branch that keeps one stability and one direction.
// Only the first row bears the name.
func stretches(name string, values []float64, stabilities []dynamics.Stability) [][]string {
	stabilityUpTo := func(i int) dynamics.Stability {
		return compose.SegmentStability(stabilities[i-1], stabilities[i])
	}
	noise := zeroNoise * (slices.Max(values) - slices.Min(values))
	var rows [][]string
	first := 0
	for last := 1; last < len(values); last++ {
		if next := last + 1; next < len(values) {
			turnsBack := (values[next]-values[last])*(values[last]-values[first]) < 0
			if !turnsBack && stabilityUpTo(next) == stabilityUpTo(last) {
				continue
			}
		}
		from, to := denoised(values[first], noise), denoised(values[last], noise)
		if from != to {
			rows = append(rows, []string{name, from + " to " + to, string(stabilityUpTo(last))})
			name = ""
		}
		first = last
	}
	return rows
}

func denoised(value, noise float64) string {
	if math.Abs(value) < noise {
		return "0"
	}
	return number.Short(value, cellDigits)
}
