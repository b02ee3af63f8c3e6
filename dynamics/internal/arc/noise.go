package arc

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// A zero is told from a jump or a pole at these shares of a segment to each side: clear of the rounding
// at the place itself, and near enough for a smooth margin to be straight.
const (
	shortReach = 1e-3
	longReach  = 1e-2
)

// ClearCrossings is Crossings for margins whose errors errorsAt can estimate, at a cost. It sets the Errors of
// the spectra on which a verdict hangs, and takes no change of sign within them for a crossing.
// It looks into no more than most sign changes and dips, and reports whether that was all of them.
func (p *Path) ClearCrossings(
	spectra []Spectrum, spectrumAt func(z []float64) Spectrum,
	errorsAt func(place float64) []float64, tolerance float64, most int,
) (crossings []Crossing, complete bool) {
	estimateErrors(spectra, errorsAt)
	search := crossingSearch{path: p, spectra: spectra, spectrumAt: spectrumAt, tolerance: tolerance}
	search.errorsAt = errorsAt
	search.searchesLeft = most
	crossings = search.run()
	return crossings, search.searchesLeft >= 0
}

// estimateErrors visits each point that lacks a sign or differs in one from a neighbour. A point that loses
// its sign thereby differs from its own neighbours, so a noisy stretch is visited to its ends.
func estimateErrors(spectra []Spectrum, errorsAt func(place float64) []float64) {
	visited := make([]bool, len(spectra))
	for again := true; again; {
		again = false
		for i := range spectra {
			if !visited[i] && inDoubt(spectra, i) {
				spectra[i].Errors = errorsAt(float64(i))
				visited[i] = true
				again = true
			}
		}
	}
}

func inDoubt(spectra []Spectrum, i int) bool {
	before := spectra[max(i-1, 0)]
	after := spectra[min(i+1, len(spectra)-1)]
	for k := range spectra[i].Margins {
		sign := spectra[i].sign(k)
		if sign == 0 || sign != before.sign(k) || sign != after.sign(k) {
			return true
		}
	}
	return false
}

// isClear reports whether margin k is larger than its error at all the places.
func (s *crossingSearch) isClear(k int, places ...float64) bool {
	if s.errorsAt == nil {
		return true
	}
	return !slices.ContainsFunc(places, func(place float64) bool {
		errors := s.errorsAt(place)
		return k < len(errors) && math.Abs(s.margin(k, place)) <= errors[k]
	})
}

// jumps reports whether a test function stays away from zero at the place where it changes sign,
// and changes as much over a short reach as over a longer one.
func jumps(test func(place float64) float64, place float64) bool {
	const (
		// vanished is far above what is left at a located zero, against the values a long reach away.
		vanished = 1e-3
		// leastJump exceeds the ratio of the changes for a straight line, 0.1, and for a square root, 0.32.
		leastJump = 0.7
	)
	before, after := test(place-longReach), test(place+longReach)
	if math.Abs(test(place)) < vanished*min(math.Abs(before), math.Abs(after)) {
		return false
	}
	return math.Abs(test(place+shortReach)-test(place-shortReach)) > leastJump*math.Abs(after-before)
}

// atPole reports whether the largest margin soars towards a place from both sides.
func (s *crossingSearch) atPole(place float64) bool {
	const leastGrowth = 3 // from the long reach to the short one; at a simple pole it is 10
	largest := func(place float64) float64 {
		margins := s.marginsAt(place)
		if margins == nil {
			return math.NaN()
		}
		return linalg.MaxAbs(margins)
	}
	soars := func(side float64) bool {
		return largest(place+side*shortReach) > leastGrowth*largest(place+side*longReach)
	}
	return soars(-1) && soars(1)
}

// Unresolved returns the first point after which the signs of the margins change with no crossing to show
// for it: they pass zero within their errors, or beside another that stays there.
func (p *Path) Unresolved(spectra []Spectrum, crossings []Crossing) (point int, found bool) {
	const none = -1
	last := none // the last point with as many signs as any since the last corner
	for i, s := range spectra {
		if p.Corner[i] || len(s.Margins) == 0 {
			last = none
			continue
		}
		if last == none {
			last = i
		}
		positive, negative := s.countSigns()
		lastPositive, lastNegative := spectra[last].countSigns()
		exchanged := (positive-lastPositive)*(negative-lastNegative) < 0
		between := func(c Crossing) bool { return c.Place >= float64(last) && c.Place <= float64(i) }
		if exchanged && !slices.ContainsFunc(crossings, between) {
			return last, true
		}
		if exchanged || positive+negative >= lastPositive+lastNegative {
			last = i
		}
	}
	return 0, false
}

func (s Spectrum) countSigns() (positive, negative int) {
	for k := range s.Margins {
		switch s.sign(k) {
		case 1:
			positive++
		case -1:
			negative++
		}
	}
	return positive, negative
}

// Displaced takes one Newton step from z, which lies near a place, as if each equation were off by its
// offset. With rounding errors for offsets, the step shows the error of z. It returns nil on failure.
func (p *Path) Displaced(place float64, z, offsets []float64) []float64 {
	i := p.Segment(place)
	s := p.solver
	weights := s.Problem.Weights(z)
	if !s.newtonStep(z, z, difference(p.Points[i+1], p.Points[i]), weights) {
		return nil
	}
	shift := make([]float64, len(z))
	copy(shift, offsets)
	s.lu.Solve(shift)
	moved := slices.Clone(z)
	for j, w := range weights {
		moved[j] += (s.step[j] + shift[j]) * w
	}
	if !linalg.Finite(moved) {
		return nil
	}
	return moved
}
