package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
)

// tracer prepares to follow a problem in which the fixed points' unknowns come first.
func (f *fixedPoints) tracer(problem arc.Problem, start []float64) *arc.Tracer {
	t := &arc.Tracer{
		Solver:    arc.Solver{Problem: problem, Tolerance: equilibriumTolerance},
		MinStep:   minEquilibriumStep,
		MaxStep:   maxEquilibriumStep,
		MaxPoints: maxEquilibriumPoints,
	}
	for _, i := range f.present {
		upper := unboundedBranch * max(f.sizes[i], math.Abs(start[i]))
		lower := -upper
		if f.system.Population[i] {
			lower = 0
		}
		t.Lower = append(t.Lower, lower)
		t.Upper = append(t.Upper, upper)
	}
	for _, s := range f.sweeps {
		t.Lower = append(t.Lower, s.Min)
		t.Upper = append(t.Upper, s.Max)
	}
	if f.system.Piecewise() && f.period == 1 {
		t.Piece = func(z []float64) uint64 { return f.system.Piece(0, f.load(z)) }
	}
	return t
}

// endOf says why a path stops at its first (side 0) or last (side 1) point.
func (f *fixedPoints) endOf(path *arc.Path, side int) End {
	end := path.Ends[side]
	switch end.Reason {
	case arc.Closed:
		return EndClosed
	case arc.AtCorner:
		return EndBorder
	case arc.AtLimit:
		return EndBoundary
	case arc.Stalled:
		return EndStalled
	case arc.OutOfWork:
		return EndBudget
	}
	tip, _ := path.Tip(side)
	switch k := end.Unknown; {
	case k >= len(f.present):
		return EndRange
	case math.Abs(path.Points[tip][k]) < f.sizes[f.present[k]]:
		return EndBoundary
	}
	return EndUnbounded
}

// widening returns a limit that leaves the steps alone, but moves the tracer's bounds out ahead of a state
// that is merely large. A branch runs to infinity only if the parameter settles as the state grows.
func (f *fixedPoints) widening(t *arc.Tracer) func(previous, z []float64) float64 {
	const (
		// headroom is several steps, each of which changes a state by a fifth at most.
		headroom = 2
		// settling is the ratio of successive slopes below which the parameter has a limit. At a simple pole
		// it is 0.83, and for a state that grows exponentially with the parameter it is 1.
		settling = 0.97
	)
	slopes := make([]float64, len(f.present)) // d(parameter) / d(ln |state|) in the last step
	return func(previous, z []float64) float64 {
		shift := math.Abs(sweptValue(z) - sweptValue(previous))
		moves := shift > valueNoise*f.sweeps[0].weight(sweptValue(z))
		for k := range f.present {
			if headroom*headroom*math.Abs(z[k]) < t.Upper[k] {
				continue
			}
			slope := shift / math.Abs(math.Log(z[k]/previous[k]))
			goesOn := moves && slopes[k] > 0 && slope > settling*slopes[k]
			if goesOn && headroom*math.Abs(z[k]) > t.Upper[k] {
				t.Upper[k] *= headroom
				t.Lower[k] *= headroom
			}
			slopes[k] = slope
		}
		return t.MaxStep
	}
}
