package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// grownFactor times its usual size marks a state as one of those that escape.
	grownFactor = 10
	// probeRatio is that of successive probes along a ray, and mostProbes of them span floating point.
	probeRatio = 1e3
	mostProbes = 100
	// mostResumptions, each good for a factor of escapeFactor, span floating point too.
	mostResumptions = 10
)

// follower finds the outcome of the run from start, whose states have the given usual sizes.
type follower func(start, sizes []float64) Outcome

// followToAnySize is follow, but takes no size for infinity. A run that was given up as unbounded
// is resumed for as long as the equations may still turn it back further out.
func followToAnySize(s *system.System, follow follower, start, sizes []float64) Outcome {
	first := follow(start, sizes)
	o := first
	for range mostResumptions {
		if o.Kind != OutcomeUnbounded || !turnsFurtherOut(s, o.last, sizes) {
			break
		}
		elapsed := o.Time
		o = follow(o.last, sizes)
		o.Time += elapsed
	}
	overflowed := o.Kind == OutcomeUndecided && o.State == nil
	if first.Kind == OutcomeUnbounded && (overflowed || o.Kind == OutcomeUnbounded) {
		return first
	}
	if o.Kind != OutcomeCollapse {
		o.Time = 0
	}
	return o
}

// givenUpAt keeps the last state of an unbounded run, from which it may be resumed.
func (o Outcome) givenUpAt(x []float64) Outcome {
	if o.Kind == OutcomeUnbounded {
		o.last = slices.Clone(x)
	}
	return o
}

// turnsFurtherOut scales up the states of x that have grown, and reports whether one of them then changes direction.
func turnsFurtherOut(s *system.System, x, sizes []float64) bool {
	if x == nil {
		return false
	}
	var grown []int
	for i, size := range sizes {
		if math.Abs(x[i]) > grownFactor*size {
			grown = append(grown, i)
		}
	}
	if turnsAlongRay(s, x, grown) {
		return true
	}
	// A swing was stopped at a chance phase, and damping may show only at another.
	return slices.ContainsFunc(grown, func(i int) bool {
		mirrored := slices.Clone(x)
		mirrored[i] = -x[i]
		return !s.NonNegative[i] && !s.Factor[i] && turnsAlongRay(s, mirrored, grown)
	})
}

func turnsAlongRay(s *system.System, x []float64, grown []int) bool {
	here := directions(s, x)
	far := slices.Clone(x)
	for range mostProbes {
		for _, i := range grown {
			far[i] *= probeRatio
		}
		if !linalg.Finite(far) {
			break
		}
		there := directions(s, far)
		if slices.ContainsFunc(grown, func(i int) bool { return there[i] != 0 && there[i] != here[i] }) {
			return true
		}
	}
	return false
}

// directions returns the sign of each state's balance at x, or 0 where rounding or overflow hides it.
func directions(s *system.System, x []float64) []float64 {
	values, bounds := s.Balance.WithError(x, false)
	signs := make([]float64, s.N)
	for i := range signs {
		if math.Abs(values[i]) > system.RootSlack*bounds[i] {
			signs[i] = math.Copysign(1, values[i])
		}
	}
	return signs
}
