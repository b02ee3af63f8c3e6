package compose

import (
	"cmp"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// What is framed, in multiples of the selected branch's typical size. A tail that runs off to
// infinity is cut early, while points and cycles are worth more room.
const (
	branchReach  = 4
	featureReach = 10
)

// What is framed on a logarithmic axis, in shares of that size. A branch that crosses zero comes as near to it
// as rounding allows, and a cycle's troughs may sink without end.
const (
	leastEquilibrium = 1e-2
	leastTrough      = 1e-5
)

// frameBranches widens a span to the selected branch, and whatever else is of its size. cycles may be nil.
func frameBranches(
	span *chart.Span, s scene.Scene, d *dynamics.Diagram, cycles *dynamics.CycleDiagram, selected []float64,
) {
	var all []dynamics.BranchPoint
	for _, b := range d.Branches {
		all = append(all, b.Points...)
	}
	branch, _ := Stretch(d, s.Values.Parameters[s.Vary], selected)
	points := d.Points
	onlyReal := framesOnlyReal(all, branch, selected)
	if onlyReal {
		all = withoutNegative(all)
		branch = withoutNegative(branch)
		points = slices.DeleteFunc(slices.Clone(points), func(p dynamics.Bifurcation) bool { return p.Negative })
	}
	size := typicalSize(branch, d.Sweep, s.X)
	if math.IsNaN(size) {
		size = typicalSize(all, d.Sweep, s.X)
	}
	include := func(y, reach float64) {
		if math.IsNaN(size) || math.Abs(y) <= reach*size {
			span.Add(y)
		}
	}
	includeEquilibrium := func(y, reach float64) {
		if s.Log && math.Abs(y) < leastEquilibrium*size {
			y = 0
		}
		include(y, reach)
	}
	for _, p := range all {
		includeEquilibrium(p.State[s.X], branchReach)
	}
	// A branch that ends within reach is no runaway, so its stable states are all shown.
	runsAway := func(p dynamics.BranchPoint) bool { return math.Abs(p.State[s.X]) > featureReach*size }
	for _, b := range d.Branches {
		if slices.ContainsFunc(b.Points, runsAway) {
			continue
		}
		for _, p := range b.Points {
			if p.Stability == dynamics.Stable && !p.Negative {
				includeEquilibrium(p.State[s.X], featureReach)
			}
		}
	}
	for _, p := range points {
		includeEquilibrium(p.State[s.X], featureReach)
	}
	for _, b := range cmp.Or(cycles, &dynamics.CycleDiagram{}).Branches {
		for _, cycle := range b.Cycles {
			for _, sample := range cycle.Samples {
				includeEquilibrium(sample[s.X], featureReach)
			}
			if cycle.Samples != nil || cycle.Negative && onlyReal {
				continue
			}
			trough := cycle.Min[s.X]
			if s.Log && math.Abs(trough) < leastTrough*size {
				trough = leastTrough * size
			}
			include(trough, featureReach)
			include(cycle.Max[s.X], featureReach)
		}
	}
	if selected != nil {
		span.Add(selected[s.X])
	}
}

// typicalSize is the geometric mean of a state along a branch, or NaN if it is zero throughout.
// Most points of a runaway tail share one value of the parameter, so each is weighed by its change.
func typicalSize(points []dynamics.BranchPoint, sweep dynamics.Sweep, state int) float64 {
	const (
		longestStep = 1.0 / 40 // a longer one is the jump from one branch to the next
		leastWeight = 1e-12    // so that a vertical branch has a size too
	)
	width := sweep.Max - sweep.Min
	var sum, total float64
	for i := 1; i < len(points); i++ {
		if size := math.Abs(points[i].State[state]); size > 0 {
			weight := min(math.Abs(points[i].Value-points[i-1].Value), longestStep*width) + leastWeight*width
			sum += weight * math.Log(size)
			total += weight
		}
	}
	return math.Exp(sum / total)
}
