package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// variationTolerance only bears on the speed of Newton's method.
	variationTolerance = 1e-7
	// leastTolerance is what the integrator can keep to, above rounding.
	leastTolerance = 1e-13
	// troughParts makes a third of a trough's depth, in logarithms, one weight.
	troughParts = 3
	// faceShare of its swing is less than a population reaches on a link in which it takes part.
	faceShare = 0.02
)

// The ends of a link.
const (
	departure = 0
	arrival   = 1
)

// link is an orbit from one equilibrium to another, or to the same.
type link struct {
	*Flow
	tangent *flow.Tangent
	// present lists the states that are not zero all along it.
	present []int
	// swings are the states' scales, and peak their largest sizes, in the tangent's coordinates.
	swings, peak []float64
	// tolerance is the integrator's, as a share of the swing.
	tolerance float64

	p    []float64
	ends [2]equilibrium
	// unstable counts, at each end, the eigenvalues within the face that are taken for unstable.
	// A fold's zero is among them at the departure only.
	unstable [2]int
	// nodes are coordinates along the orbit, and spans the times between them.
	nodes [][]float64
	spans []float64
	// anchor is the node that fixes the phase.
	anchor int
}

// newLink prepares the link near a guess, without any nodes yet. It returns nil if there can be none.
func (f *Flow) newLink(ends [2]equilibrium, guess Orbit, p, swings []float64, tolerance float64) *link {
	l := &link{Flow: f, swings: swings, tolerance: tolerance, p: slices.Clone(p), ends: ends}
	l.present = l.face(guess)
	if slices.ContainsFunc(l.present, l.isBarred) {
		return nil
	}
	for side, e := range ends {
		_, eigenvalues := f.spectrum(e.x, p, swings, l.present)
		if eigenvalues == nil {
			return nil
		}
		if e.fold {
			zero := linalg.Nearest(eigenvalues, 0)
			l.unstable[side] = len(eigenvalues) - zero - side
		} else {
			l.unstable[side] = unstableCount(eigenvalues)
		}
	}
	if l.unstable[departure] == 0 || l.unstable[arrival] == len(l.present) {
		return nil
	}
	coordinates := flow.NewCoordinates(f.system, 0, l.largest(guess.States))
	l.tangent = flow.NewTangent(coordinates, f.system.Stride(), coordinates.Scale(swings))
	l.rescale(swings, guess.States)
	return l
}

// face lists the states that take part. One that is absent at both ends must grow at the first and fade at the last.
func (l *link) face(guess Orbit) []int {
	low, high := bounds(guess.States)
	_, leaving := l.linearize(l.ends[departure].x, l.p)
	_, arriving := l.linearize(l.ends[arrival].x, l.p)
	if leaving == nil || arriving == nil {
		return nil
	}
	absent := make([]bool, l.system.N)
	for i := range absent {
		own := i*l.system.Stride() + i
		barred := l.system.Factor[i] && (leaving[own] < 0 || arriving[own] > 0)
		slight := max(-low[i], high[i]) < faceShare*l.swings[i]
		absent[i] = l.ends[departure].absent[i] && l.ends[arrival].absent[i] && (barred || slight)
	}
	return system.Present(absent)
}

// isBarred reports whether a population would have to come from zero where it declines, or go to zero where it grows.
// An orbit that only passes such an equilibrium can come closer to it than rounding tells.
func (l *link) isBarred(state int) bool {
	growthAt := func(side int) float64 {
		_, jacobian := l.linearize(l.ends[side].x, l.p)
		if jacobian == nil || !l.system.Factor[state] || !l.ends[side].absent[state] {
			return 0
		}
		return jacobian[state*l.system.Stride()+state]
	}
	return growthAt(departure) < 0 || growthAt(arrival) > 0
}

// largest returns the value of greatest size that each present state takes.
func (l *link) largest(points [][]float64) []float64 {
	largest := make([]float64, l.system.N)
	for _, x := range points {
		for _, i := range l.present {
			if math.Abs(x[i]) > math.Abs(largest[i]) {
				largest[i] = x[i]
			}
		}
	}
	return largest
}

// rescale adopts new swings. The integrator's tolerance is relative to the states, so a small loop needs a tighter one.
func (l *link) rescale(swings []float64, points [][]float64) {
	l.swings = swings
	largest := l.largest(points)
	l.peak = l.tangent.From(largest)
	share := 1.0
	for _, i := range l.present {
		share = min(share, swings[i]/math.Abs(largest[i]))
	}
	l.tangent.SetTolerance(max(share*l.tolerance, leastTolerance), variationTolerance)
}

func (l *link) clone() *link {
	twin := *l
	twin.nodes = slices.Clone(l.nodes)
	return &twin
}

// codimension is the number of parameters that it takes to keep the link, were there nothing special about the flow.
func (l *link) codimension() int { return l.unstable[arrival] - l.unstable[departure] + 1 }

func (l *link) state(u []float64) []float64 {
	x := make([]float64, l.system.N)
	l.tangent.State(u, x)
	return x
}

func (l *link) coordinates(x []float64) []float64 {
	return l.tangent.From(spread(pick(x, l.present), l.present, len(x)))
}

// tip returns the index of the node at an end.
func (l *link) tip(side int) int { return side * len(l.spans) }

// weightsAt returns the change of each coordinate near u that counts as one. It is zero for an absent state.
func (l *link) weightsAt(u []float64) []float64 {
	weights := make([]float64, l.system.N)
	peak := l.state(l.peak)
	for _, i := range l.present {
		weights[i] = l.swings[i]
		if l.tangent.Log[i] {
			weights[i] = max(min(1, l.swings[i]/math.Abs(peak[i])), (l.peak[i]-u[i])/troughParts)
		}
	}
	return weights
}

// offset returns how far x lies from an end's equilibrium in each present state, in the units of that end.
func (l *link) offset(side int, x []float64) []float64 {
	e := l.ends[side]
	apart := linalg.Moved(x, -1, e.x)
	floats.Div(apart, l.scaleAt(e, l.swings))
	return pick(apart, l.present)
}
