package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// neutralIndex is how near 1 a saddle index must be for other terms to decide.
	neutralIndex = 1e-6
	// clearSide is how far, in weights, a cycle must lie from the loop's value for its own error not to matter.
	clearSide = 1e-6
	// furthestResonance is how far, in weights, the last cycle may lie from a resonance. It closes in only as 1/T.
	furthestResonance = 0.2
	// resonanceTolerance, in weights, is close to the rounding error of the eigenvalues.
	resonanceTolerance = 1e-13
)

// judge finds on which side the cycles lie, and whether they attract.
//
// The saddle index is the product over the saddles of |λs|/λu, for their leading eigenvalues. If it exceeds 1, a
// cycle passes so close on the way out that only the way in matters: it exists where the broken link
// arrives on the side of the next. Otherwise the same holds with time reversed (Andronov and Leontovich; Shilnikov).
func (s *search) judge(r ring, loop *Loop) {
	apart := s.p[s.index] - loop.Value
	loop.Above = apart > 0
	index, spirals := s.saddleIndex(r)
	decides := math.Abs(index-1) > neutralIndex && r.breaking() >= 0
	planar := len(faceOf(s.cycle.States))-s.laws == 2
	if decides && (planar || len(r) == 1) {
		loop.Judged = true
		loop.Attracts = index > 1 && !slices.ContainsFunc(r, s.hasOtherExit)
	}
	if r.breaking() < 0 && planar { // the cycle does the opposite of the ring beside it
		imbalance := s.imbalance(r, s.p)
		loop.Judged = math.Abs(imbalance) > neutralIndex
		loop.Attracts = imbalance < 0 && !slices.ContainsFunc(r, s.hasOtherExit)
	}
	deciding := departure
	if index > 1 {
		deciding = arrival
	}
	// Where the deciding eigenvalue is complex, there are cycles on both sides.
	seenClearly := math.Abs(apart) > clearSide*s.move[s.index]
	if !decides || spirals[deciding] || (seenClearly && !loop.Judged) {
		return
	}
	k := r.breaking()
	before, after := r[(k+len(r)-1)%len(r)], r[(k+1)%len(r)]
	pushes := [2][]float64{before.state(before.nodes[before.tip(arrival)]), after.state(after.nodes[departure])}
	if q := r[k].equations([][]float64{s.move}, &pushes); q != nil {
		loop.Above = q.shift(q.solve(1 + deciding))[s.index] > 0
	}
}

// saddleIndex also reports, for a link's departure and its arrival, whether an offset across it turns as it fades.
func (s *search) saddleIndex(r ring) (index float64, spirals [2]bool) {
	index = 1
	for _, c := range r {
		eigenvalues := s.ownEigenvalues(c.ends[departure].x, c.p, s.swings, faceOf(s.cycle.States))
		if !isSaddle(eigenvalues) {
			return 1, spirals
		}
		first := len(eigenvalues) - unstableCount(eigenvalues)
		stable, unstable := eigenvalues[first-1], eigenvalues[first]
		index *= -real(stable) / real(unstable)
		spirals[departure] = spirals[departure] || imag(stable) != 0
		spirals[arrival] = spirals[arrival] || imag(unstable) != 0
	}
	return index, spirals
}

// hasOtherExit reports whether a link's saddle has a second unstable direction, in the whole space.
func (s *search) hasOtherExit(c *connection) bool {
	return s.Unstable(c.ends[departure].x, c.p[s.index]) > 1
}

// resonance returns the parameters at which a ring that never breaks changes its stability, or nil.
// Only there can cycles end on it. It uses the secant method.
func (s *search) resonance(r ring) []float64 {
	at := func(share float64) []float64 { return linalg.Moved(s.p, share, s.move) }
	previous, share := 0.0, difference
	before := s.imbalance(r, s.p)
	for range rootIterations {
		now := s.imbalance(r, at(share))
		step := -now * (share - previous) / (now - before)
		previous = share
		before = now
		share += step
		if !(math.Abs(share) < furthestResonance) {
			return nil
		}
		if math.Abs(step) < resonanceTolerance {
			return at(share)
		}
	}
	return nil
}

// imbalance is zero where a ring is neither attracting nor repelling, and NaN if that cannot be told.
//
// On a cycle, each population's growth rates at the saddles, times the times spent there, add up to zero. So
// the matrix of those rates must be singular (Hofbauer's characteristic matrix). In a plane, the saddle index is 1.
func (s *search) imbalance(r ring, p []float64) float64 {
	face := faceOf(s.cycle.States)
	rates := make([][]float64, s.system.N)
	product := 1.0
	for k, c := range r {
		e, found := s.equilibriumNear(c.ends[departure].x, p, s.swings)
		if !found {
			return math.NaN()
		}
		jacobian, _ := s.spectrum(e.x, p, s.swings, face)
		eigenvalues := s.ownEigenvalues(e.x, p, s.swings, face)
		if !isSaddle(eigenvalues) {
			return math.NaN()
		}
		product *= -real(eigenvalues[0]) / real(eigenvalues[1])
		for j, i := range face {
			if !e.absent[i] || !s.system.Factor[i] {
				continue
			}
			if rates[i] == nil {
				rates[i] = make([]float64, len(r))
			}
			rates[i][k] = jacobian[j*len(face)+j]
		}
	}
	if len(face)-s.laws == 2 {
		return math.Log(product)
	}
	characteristic := slices.Concat(rates...)
	if len(characteristic) != len(r)*len(r) {
		return math.NaN()
	}
	return mat.Det(mat.NewDense(len(r), len(r), characteristic))
}
