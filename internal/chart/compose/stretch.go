package compose

import (
	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// offBranch is the relative distance beyond which an equilibrium is not on a branch. It is generous,
// because a branch is interpolated linearly between points that lie far apart near a fold.
const offBranch = 0.2

// Stretch returns the branch through an equilibrium at a parameter value, and the part of it
// between the folds either side, along which that equilibrium stays the same one.
func Stretch(d *dynamics.Diagram, value float64, x []float64) (branch, stretch []dynamics.BranchPoint) {
	branch, at := nearestSegment(d, value, x)
	if branch == nil {
		return nil, nil
	}
	direction := branch[at].Value - branch[at-1].Value
	goesOn := func(i int) bool { return (branch[i].Value-branch[i-1].Value)*direction >= 0 }
	first, last := at, at
	for first > 1 && goesOn(first-1) {
		first--
	}
	for last+1 < len(branch) && goesOn(last+1) {
		last++
	}
	return branch, branch[first-1 : last+1]
}

// nearestSegment returns the branch that passes nearest to x at a value, and the index of the point after it.
func nearestSegment(d *dynamics.Diagram, value float64, x []float64) (branch []dynamics.BranchPoint, at int) {
	if x == nil {
		return nil, 0
	}
	nearest := offBranch
	between := make([]float64, len(x))
	for _, b := range d.Branches {
		for i := 1; i < len(b.Points); i++ {
			p, q := b.Points[i-1], b.Points[i]
			if (p.Value-value)*(q.Value-value) > 0 || p.Value == q.Value {
				continue
			}
			share := (value - p.Value) / (q.Value - p.Value)
			for k := range between {
				between[k] = p.State[k] + share*(q.State[k]-p.State[k])
			}
			if apart := describe.Apart(between, x); apart < nearest {
				nearest = apart
				branch, at = b.Points, i
			}
		}
	}
	return branch, at
}

// SegmentStability is that of the piece of a branch between two neighbouring points,
// one of which may be a bifurcation.
func SegmentStability(a, b dynamics.Stability) dynamics.Stability {
	if a == dynamics.Undecided || b == dynamics.Stable {
		return b
	}
	return a
}
