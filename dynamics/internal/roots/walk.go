package roots

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// A walk only has to pass near a root, so it is coarse. Its lengths are relative to the states.
const (
	// maxDropped and maxWalkSteps bound the cost; the steps suffice to cross the whole Reach.
	maxDropped   = 6
	maxWalkSteps = 200
	// The first step is short, to see close roots. Below minWalkStep the curve has ended in a corner.
	firstWalkStep = 0.02
	minWalkStep   = 1e-4
	maxWalkStep   = 0.25
	// After nearSteps in logarithms, one term rules each equation and the curve is straight,
	// so a step may be as long as maxFarStep.
	nearSteps  = 20
	maxFarStep = 2
	// Where the dropped equation too keeps within straightResidual of its tangent, no term has taken over
	// from another, and no root can hide. Steps there may grow to maxStraightStep, a third of the way out.
	straightResidual = 0.02
	maxStraightStep  = 16
	// Steps are sized to land targetOffset from the curve, and at most double.
	targetOffset = 0.02
	// A step that lands over maxOffset away, or turns by more than 37°, may have changed curves.
	// It is taken again, divided by retryDivisor.
	maxOffset     = 0.15
	minTurnCosine = 0.8
	retryDivisor  = 3
	// dipRatio is how far a residual must fall below its larger neighbour to suggest two close roots.
	dipRatio = 0.6
	// signChangeHalvings finds a ramp as narrow as a millionth of a step.
	signChangeHalvings = 20
)

// alongCurves walks each way along each curve through a root, and returns the places worth a try.
func (s *Solver) alongCurves(root []float64, present []int) [][]float64 {
	positive := !slices.ContainsFunc(present, func(i int) bool { return root[i] <= 0 })
	signed := slices.ContainsFunc(present, func(i int) bool { return !s.system.Population[i] })
	w := s.newWalk(present)
	var places [][]float64
	for k := range min(len(present), maxDropped) {
		w.dropped = len(present) - 1 - k
		for _, side := range []float64{-1, 1} {
			if positive {
				w.logarithmic = true
				places = append(places, w.from(root, side)...)
			}
			if signed {
				w.logarithmic = false
				places = append(places, w.from(root, side)...)
			}
		}
	}
	return places
}

// walk follows, from a root, the curve on which all equations hold but the one dropped. Roots whose
// own basins under Newton's method are tiny usually lie on such a curve through another root
// (Branin's method).
type walk struct {
	*Solver
	present     []int
	dropped     int // an index into present
	logarithmic bool

	// x is the point being tried, and tangent the curve's direction there.
	x, tangent []float64
	// previous is the last point accepted. From it, the next is a correction back to the curve plus
	// a step along heading, both in the given units.
	previous, correction, heading, units []float64
	// The dropped equation's residuals at previous, and at the point before that.
	lastResidual, earlierResidual float64
	// slope is that residual's rate of change along the tangent, and lastSlope along heading.
	slope, lastSlope float64
}

func (s *Solver) newWalk(present []int) *walk {
	m := len(present)
	return &walk{
		Solver:     s,
		present:    present,
		x:          make([]float64, s.system.N),
		tangent:    make([]float64, m),
		previous:   make([]float64, s.system.N),
		correction: make([]float64, m),
		heading:    make([]float64, m),
		units:      make([]float64, m),
	}
}

// from walks to one side of the root, and returns where the dropped equation changes sign or dips towards zero.
func (w *walk) from(root []float64, side float64) (places [][]float64) {
	copy(w.x, root)
	h := firstWalkStep
	for steps := 0; steps < maxWalkSteps && h > minWalkStep; steps++ {
		residual, offset, ok := w.measure()
		cosine := linalg.Dot(w.tangent, w.heading)
		strayed := !ok || offset > maxOffset || math.Abs(cosine) < minTurnCosine
		straight := w.logarithmic && math.Abs(w.lastResidual+h*w.lastSlope-residual) < straightResidual*min(h, 1)
		switch {
		case steps == 0 && !ok:
			return nil
		case steps == 0:
			w.accept(residual, side)
			h = nextLength(h, offset, maxWalkStep)
		case strayed, h > maxFarStep && !straight:
			h /= retryDivisor
		default:
			if place := w.nearRoot(residual, steps); place != nil {
				places = append(places, place)
			}
			w.accept(residual, cosine)
			h = nextLength(h, offset, w.longestStep(steps, straight))
		}
		for !w.predict(h) {
			if h <= maxFarStep {
				return places
			}
			h = max(maxFarStep, h/retryDivisor)
		}
	}
	return places
}

// measure fills tangent with the curve's direction near x, and step with the shortest way back to
// it, both from one factorisation. It returns the dropped equation's residual there, and that way's length.
func (w *walk) measure() (residual, offset float64, ok bool) {
	m := len(w.present)
	if w.logarithmic {
		ok = w.linearizeLogRatio(w.x, w.present)
	} else {
		ok = w.linearize(w.x, w.present)
	}
	if !ok || !w.lu.Factor(w.matrix, m, 0) {
		return 0, 0, false
	}
	// The tangent changes only the dropped equation; the way back changes only the others.
	tangent := w.tangent
	clear(tangent)
	tangent[w.dropped] = 1
	w.lu.Solve(tangent)
	back := w.step[:m]
	residual = back[w.dropped]
	back[w.dropped] = 0
	w.lu.Solve(back)

	length := math.Sqrt(linalg.Dot(tangent, tangent))
	along := linalg.Dot(tangent, back) / length
	for k := range tangent {
		tangent[k] /= length
		back[k] -= along * tangent[k]
	}
	offset = linalg.MaxAbs(back)
	w.slope = -1 / length
	return residual + along/length, offset, !math.IsNaN(offset)
}

// nearRoot returns a place worth a try if the residual at x shows one, or else nil.
// The residual at the root itself, step 0, is only rounding and is not compared.
func (w *walk) nearRoot(residual float64, steps int) []float64 {
	if steps > 1 && residual*w.lastResidual < 0 {
		return w.signChange(w.lastResidual / (w.lastResidual - residual))
	}
	before := math.Abs(w.earlierResidual)
	middle := math.Abs(w.lastResidual)
	after := math.Abs(residual)
	dips := middle < min(before, after) && middle < dipRatio*max(before, after)
	if steps > 2 && dips {
		return slices.Clone(w.previous)
	}
	return nil
}

// signChange bisects for where the dropped equation changes sign between previous and x, since
// a narrow ramp hides its root from Newton's method. Failing that, it goes by the share given.
func (w *walk) signChange(share float64) []float64 {
	positive := func(share float64) bool {
		values, _ := w.system.Balance.Eval(0, linalg.Between(w.previous, w.x, share))
		return values[w.present[w.dropped]] > 0
	}
	if first := positive(0); first != positive(1) {
		share, _ = linalg.Edge(func(share float64) bool { return positive(share) == first }, signChangeHalvings)
	}
	return linalg.Between(w.previous, w.x, share)
}

// accept makes x the point to go on from, along the tangent or against it by the sign of orientation.
func (w *walk) accept(residual, orientation float64) {
	w.earlierResidual = w.lastResidual
	w.lastResidual = residual
	floats.ScaleTo(w.heading, math.Copysign(1, orientation), w.tangent)
	w.lastSlope = math.Copysign(1, orientation) * w.slope
	copy(w.previous, w.x)
	copy(w.correction, w.step)
	copy(w.units, w.weight)
}

func (w *walk) longestStep(steps int, straight bool) float64 {
	switch {
	case !w.logarithmic || steps <= nearSteps:
		return maxWalkStep
	case straight:
		return maxStraightStep
	}
	return maxFarStep
}

// nextLength sizes the step after one of length h. The offset from the curve grows as h².
func nextLength(h, offset, longest float64) float64 {
	return min(longest, h*min(2, math.Sqrt(targetOffset/offset)))
}

// predict moves x a step of length h on from previous, and reports whether it is still within reach.
func (w *walk) predict(h float64) bool {
	for k, i := range w.present {
		change := w.correction[k] + h*w.heading[k]
		if w.logarithmic {
			w.x[i] = w.previous[i] * expr.Exponential(change)
		} else {
			w.x[i] = w.previous[i] + change*w.units[k]
		}
	}
	if w.logarithmic {
		return w.withinReach(w.x, w.present, 1/Reach)
	}
	return w.withinReach(w.x, w.present, 0)
}
