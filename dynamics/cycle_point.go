package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

const (
	// mostCrossingMargin is how far from the unit circle a located multiplier may lie. Any further,
	// and the search has closed in on a jump of it.
	mostCrossingMargin = 1e-2
	// pitchforkProbe is the share of a step, either side of a crossing, over which the parameter is compared.
	// It is less than half, to stay clear of the next crossing.
	pitchforkProbe = 0.3
	// leastPitchforkMove is the share of the sweep that it must move there: ten times Newton's tolerance on a branch.
	leastPitchforkMove = 1e-4
	// sameCyclePointShare of the sweep is ten times the tolerance to which a point is located.
	sameCyclePointShare = 1e-6
)

// addPoint names the bifurcation at which a multiplier crosses the unit circle, and adds it if it is new.
func (c *CycleDiagram) addPoint(t *cycleTrace, path *arc.Path, crossing arc.Crossing, cycle Cycle) {
	if cycle.Multipliers == nil {
		return
	}
	p := Bifurcation{
		Value:     cycleParameter(crossing.Z),
		State:     t.state(crossing.Z),
		Period:    cycle.Period,
		Bracket:   Range{Min: crossing.Bracket[0], Max: crossing.Bracket[1]},
		Converged: crossing.Converged,
	}
	multiplier := critical(cycle.Multipliers, true)
	switch {
	case math.Abs(margin(multiplier, true)) > mostCrossingMargin:
		c.caveat("cycles change stability near %s = %.4g, at a point that could not be located", p.Value)
		return
	case imag(multiplier) != 0:
		p.Kind = NeimarkSacker
	case real(multiplier) < 0:
		p.Kind = Flip
	case path.Turns(crossing):
		p.Kind = CycleFold
	case t.shooting.OnFace():
		p.Kind = Transcritical // an absent population can now invade
	case c.passesThrough(path, crossing):
		p.Kind = Pitchfork // away from a face, only a symmetry lets cycles cross
	default:
		p.Kind = CycleFold // with a turn too slight to see
		p.Converged = false
	}
	if !c.hasPoint(p) {
		c.Points = append(c.Points, p)
	}
}

// passesThrough reports whether the parameter plainly moves on through a crossing.
func (c *CycleDiagram) passesThrough(path *arc.Path, crossing arc.Crossing) bool {
	before := path.At(crossing.Place - pitchforkProbe)
	after := path.At(crossing.Place + pitchforkProbe)
	if before == nil || after == nil {
		return false
	}
	moved := math.Abs(cycleParameter(after) - cycleParameter(before))
	return moved >= leastPitchforkMove*c.sweep.weight(cycleParameter(crossing.Z))
}

// hasPoint reports whether p is known. Along a canard the parameter stands still while the period changes,
// and noise crosses the boundary again and again, so only converged points are told apart by their periods.
func (c *CycleDiagram) hasPoint(p Bifurcation) bool {
	return slices.ContainsFunc(c.Points, func(known Bifurcation) bool {
		sameValue := math.Abs(known.Value-p.Value) < sameCyclePointShare*c.sweep.weight(p.Value)
		samePeriod := math.Abs(known.Period/p.Period-1) < samePeriodShare
		bothConverged := known.Converged && p.Converged
		return known.Kind == p.Kind && sameValue && (samePeriod || !bothConverged)
	})
}
