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
	// leastShift, in weights, is the least change of the parameter that a user could tell from none.
	leastShift = 1e-9
	// leastLead is the logarithm of a ratio that is clear of the error of the variations.
	leastLead = 1e-3
	// clearSide is how far, in weights, a cycle must lie from the loop's value for its own error not to matter.
	clearSide = 1e-6
	// furthestResonance is how far, in weights, the last cycle may lie from a resonance. It closes in only as 1/T.
	furthestResonance = 0.2
	// resonanceTolerance, in weights, is close to the rounding error of the eigenvalues.
	resonanceTolerance = 1e-13
)

// judge finds on which side the cycles lie, and whether they attract.
//
// A cycle beside the loop leaves each saddle a little off its unstable manifold, and arrives a little off the stable
// one. Either offset takes a change of the parameter, and the greater decides the side. If that is the arrival's,
// the cycle attracts. In the limit it is so where the saddle index exceeds 1 (Andronov and Leontovich; Shilnikov).
func (s *search) judge(r ring, loop *Loop) {
	apart := s.p[s.index] - loop.Value
	loop.Above = apart > 0
	planar := len(faceOf(s.cycle.States))-s.laws == 2
	canAttract := !slices.ContainsFunc(r, s.hasOtherExit)
	if r.breaking() < 0 {
		// In a plane, the cycle does the opposite of the ring beside it.
		imbalance := s.imbalance(r, s.p)
		loop.Judged = planar && math.Abs(imbalance) > neutralIndex
		loop.Attracts = imbalance < 0 && canAttract
		return
	}
	shifts, ok := s.shifts(r)
	index, leading := s.saddleIndex(r)
	if !ok || math.IsNaN(index) {
		return
	}
	lead := math.Log(index)
	if len(r) == 1 {
		// The shifts fade with the period, each at the rate of its eigenvalue. Go by the one that stays
		// visible for longer, as the other may take over only far below any precision.
		lasts := func(side int) float64 {
			return math.Log(math.Abs(shifts[side])/(leastShift*s.move[s.index])) / math.Abs(real(leading[side]))
		}
		lead = (lasts(arrival) - lasts(departure)) * real(leading[arrival])
	}
	decides := math.Abs(lead) > leastLead
	deciding := departure
	if lead > 0 {
		deciding = arrival
	}
	loop.Judged = decides && (planar || len(r) == 1)
	loop.Attracts = deciding == arrival && canAttract
	seenClearly := math.Abs(apart) > clearSide*s.move[s.index]
	switch {
	case !decides || (seenClearly && !loop.Judged):
	case imag(leading[deciding]) != 0: // there are cycles on both sides
	case planar && math.Abs(shifts[deciding]) < math.Abs(shifts[1-deciding]):
		loop.Above = shifts[1-deciding] < 0 // their signs differ, and the greater is the surer
	default:
		loop.Above = shifts[deciding] > 0
	}
}

// shifts returns the changes of the parameter that make the link which breaks depart from where the link before it
// ends, and arrive where the next begins.
func (s *search) shifts(r ring) (shifts [2]float64, ok bool) {
	k := r.breaking()
	before, after := r[(k+len(r)-1)%len(r)], r[(k+1)%len(r)]
	pushes := [2][]float64{before.state(before.nodes[before.tip(arrival)]), after.state(after.nodes[departure])}
	q := r[k].equations([][]float64{s.move}, &pushes)
	if q == nil {
		return shifts, false
	}
	for side := range shifts {
		shifts[side] = q.shift(q.solve(1 + side))[s.index]
	}
	return shifts, true
}

// saddleIndex is the product over the saddles of |λs|/λu, for their leading eigenvalues, or NaN. It also
// returns those of the last saddle: the stable one for a departure, and the unstable one for an arrival.
func (s *search) saddleIndex(r ring) (index float64, leading [2]complex128) {
	index = 1
	for _, c := range r {
		eigenvalues := s.ownEigenvalues(c.ends[departure].x, c.p, s.swings, faceOf(s.cycle.States))
		if !isSaddle(eigenvalues) {
			return math.NaN(), leading
		}
		first := len(eigenvalues) - unstableCount(eigenvalues)
		leading = [2]complex128{departure: eigenvalues[first-1], arrival: eigenvalues[first]}
		index *= -real(leading[departure]) / real(leading[arrival])
	}
	return index, leading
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
