package flow

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// shots are the integrations of all segments that were last made.
type shots struct {
	// from is the unknowns that they started from. It is empty if they failed, or the tolerance has changed since.
	from []float64
	// For each segment: its end, its rate there, its n×n Jacobian, and the end's derivative by the free parameter.
	ends, rates, transitions, sensitivities [][]float64
}

// Linearize implements arc.Problem. Each segment must end where the next begins: φ(uₖ, T/K) - uₖ₊₁ = 0.
// The last equation fixes the phase.
func (s *Shooting) Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	if !s.Cover(z) {
		return nil, nil, false
	}
	return s.Extrapolate(z, anchor)
}

// Cover is Shoot, unless the last shots started within their own error of z.
func (s *Shooting) Cover(z []float64) bool {
	return s.ShotDistance(z) <= variationSlack*s.tolerance || s.Shoot(z)
}

// ShotDistance is how far from z the last shots started, in the weighted unknown that differs most.
// It is infinite if there are none.
func (s *Shooting) ShotDistance(z []float64) float64 {
	if len(s.from) != len(z) {
		return math.Inf(1)
	}
	distance := 0.0
	for i, weight := range s.Weights(z) {
		distance = max(distance, math.Abs(z[i]-s.from[i])/weight)
	}
	return distance
}

// Shoot integrates every segment of z with its variations, and reports whether all got to their ends.
func (s *Shooting) Shoot(z []float64) bool {
	s.from = s.from[:0]
	s.ends = s.ends[:0]
	s.rates = s.rates[:0]
	s.transitions = s.transitions[:0]
	s.sensitivities = s.sensitivities[:0]
	copy(s.System.P, z[s.periodIndex()+1:])
	duration := s.Period(z) / float64(s.Segments)
	if !(duration > 0) {
		return false
	}
	for k := range s.Segments {
		s.startSegment(z, k)
		if !Advance(s.ctx, s.tangent, duration, s.Steps()+s.Budget, nil) {
			return false
		}
		s.keepShot()
	}
	s.from = append(s.from, z...)
	return true
}

// startSegment keeps the step size and the method with which the segment before ended, at much the same point.
// The first starts afresh, so that the shots depend on z alone.
func (s *Shooting) startSegment(z []float64, k int) {
	if tangent, ok := s.tangent.(*Tangent); ok && k > 0 {
		tangent.resume(s.Node(z, k))
		return
	}
	s.tangent.Restart(0, s.Node(z, k))
}

// resume is Restart at t = 0 that keeps the step size and the method. It must follow a Restart.
func (v *Tangent) resume(u []float64) {
	copy(v.start, u)
	if !v.Solver.Jump(0, v.start) {
		v.status = Undefined
	}
}

// keepShot stores the segment just integrated.
func (s *Shooting) keepShot() {
	n := s.System.N
	width := n + s.free
	state := s.tangent.Now()
	variations := state[n:]
	s.ends = appendCopy(s.ends, state[:n])
	s.rates = appendCopy(s.rates, s.tangent.Velocity())
	s.transitions = appendCopy(s.transitions, nil)
	s.sensitivities = appendCopy(s.sensitivities, nil)
	k := len(s.ends) - 1
	for row := range slices.Chunk(variations, width) {
		s.transitions[k] = append(s.transitions[k], row[:n]...)
		s.sensitivities[k] = append(s.sensitivities[k], row[n:]...)
	}
}

// appendCopy adds a copy of row, in the room of the row that held its place before rows was cut short.
func appendCopy(rows [][]float64, row []float64) [][]float64 {
	k := len(rows)
	rows = slices.Grow(rows, 1)[:k+1]
	rows[k] = append(rows[k][:0], row...)
	return rows
}

// Extrapolate is Linearize from the last shots, which must have succeeded. The residual is right to first order
// in their distance from z, so Newton's step from z ends where a step from their own start would.
func (s *Shooting) Extrapolate(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	equations := s.periodIndex() + 1
	residual = make([]float64, equations)
	jacobian = make([]float64, equations*len(z))
	copy(s.System.P, z[equations:])
	for k := range s.Segments {
		s.Node(z, k) // clears the noise off the face
	}
	shift := linalg.Moved(z, -1, s.from)
	for k := range s.Segments {
		s.matchSegment(k, shift, residual, jacobian)
	}
	if !s.fixPhase(z, anchor, residual, jacobian) {
		return nil, nil, false
	}
	s.holdTotals(z, residual, jacobian)
	return residual, jacobian, true
}

// matchSegment fills in the equations of segment k, at a shift from the shots' start.
func (s *Shooting) matchSegment(k int, shift, residual, jacobian []float64) {
	n := s.System.N
	size := len(shift)
	duration := s.Period(s.from) / float64(s.Segments)
	next := (k + 1) % s.Segments
	for i := range n {
		at := k*n + i
		row := jacobian[at*size : (at+1)*size]
		if s.absent[i] {
			row[at] = 1
			continue
		}
		copy(row[k*n:], s.transitions[k][i*n:(i+1)*n])
		row[next*n+i]--
		row[s.periodIndex()] = s.rates[k][i] * duration // by ln T
		copy(row[s.periodIndex()+1:], s.sensitivities[k][i*s.free:])
		residual[at] = s.ends[k][i] - s.from[next*n+i] + linalg.Dot(row, shift)
	}
}

// fixPhase fills in the condition Σ f(anchor)·(z - anchor)/weight² = 0, which forbids a shift along the anchor's flow.
func (s *Shooting) fixPhase(z, anchor, residual, jacobian []float64) bool {
	n := s.System.N
	phase := s.periodIndex()
	weights := s.Weights(anchor)
	heading := make([]float64, n)
	for k := range s.Segments {
		if !s.Rate(0, s.Node(anchor, k), heading) {
			return false
		}
		for i, gone := range s.absent {
			if gone {
				continue
			}
			at := k*n + i
			slope := heading[i] / (weights[at] * weights[at])
			residual[phase] += slope * (z[at] - anchor[at])
			jacobian[phase*len(z)+at] = slope
		}
	}
	return true
}
