package flow

import "github.com/nullcline/nullcline/dynamics/internal/linalg"

// overshotCorner takes back a step that crossed a corner or jump of the rule,
// so that the next one ends on it.
func (r *Run) overshotCorner() bool {
	if !r.System.Piecewise() {
		return false
	}
	s := r.Solver
	h := s.T - s.T0
	if r.tinySteps++; h > 1e-6*r.options.Span {
		r.tinySteps = 0
	} else if r.tinySteps%50 == 0 {
		r.sliding = true // perhaps; slide finds out
	}
	pieceAt := func(share float64) uint64 {
		r.At(s.T0+share*h, r.scratch)
		return r.System.Piece(s.T0+share*h, r.scratch)
	}
	last := pieceAt(1)
	if r.retries >= 4 || last == r.piece {
		return false
	}
	// A corner within the margin has been met already; another may follow it.
	const margin = 1e-7
	first := pieceAt(margin)
	share, _ := linalg.Edge(func(share float64) bool { return share < margin || pieceAt(share) == first }, 30)
	if first == last || share > 1-margin {
		return false
	}
	r.retries++
	s.Undo(share)
	return true
}

// slide follows a solution that a jump in the rule pushes back from both sides. Small Euler
// steps that chatter across the jump tend to Filippov's sliding motion.
func (r *Run) slide(end float64) bool {
	const count = 200
	if !r.sliding {
		return false
	}
	s := r.Solver
	piece, crossings := r.piece, 0
	h := min(5e-6*r.options.Span, (end-s.T)/count)
	r.sliding = s.EulerSteps(h, count, func() {
		r.State(s.Y, r.scratch)
		if now := r.System.Piece(s.T, r.scratch); now != piece {
			piece, crossings = now, crossings+1
		}
	})
	if r.sliding && crossings < 3 {
		s.Undo(1.0 / count)
		r.sliding = false
	}
	if r.sliding && end-s.T < h/2 {
		s.T = end
	}
	r.Slid = r.Slid || r.sliding
	return r.sliding
}

// overshotZero handles a step in which a population fell below zero. If its rate at zero is
// negative, that is a collapse. Otherwise it is numerical error, and the step is taken back.
func (r *Run) overshotZero() bool {
	s := r.Solver
	first, culprit := s.T, -1
	for i, isPopulation := range r.System.Population {
		if isPopulation && !r.Log[i] {
			if t, crossed := r.zeroCrossing(i); crossed && t <= first {
				first, culprit = t, i
			}
		}
	}
	if culprit < 0 {
		return false
	}
	r.At(first, r.scratch)
	r.scratch[culprit] = 0
	if r.System.Rule.Into(first, r.scratch, r.rate); r.rate[culprit] < 0 || s.Y0[culprit] == 0 && s.Y[culprit] < -1e3*s.Abs[culprit] && r.retries >= 8 {
		r.Status, r.Culprit, r.T = Collapsed, culprit, first
		copy(r.X, r.scratch)
		return false
	}
	if r.retries++; s.Y0[culprit] < 1e-280 && s.Y[culprit] > -1e-280 || r.retries > 8 {
		r.clamp = true
		return false
	}
	s.Undo(0.3)
	return true
}

// zeroCrossing returns when, in the last step, component i fell below zero.
func (r *Run) zeroCrossing(i int) (float64, bool) {
	s := r.Solver
	h := s.T - s.T0
	mayDip := s.F0[i] < 0 && s.F[i] > 0 && s.Y0[i] < -h*s.F0[i]
	if s.Y[i] >= 0 && !mayDip {
		return 0, false
	}
	value := func(t float64) float64 {
		s.At(t, r.scratch)
		return r.scratch[i]
	}
	below, found := s.T, true
	if s.Y[i] >= 0 {
		below, found = linalg.BelowZero(value, s.T0, s.T)
	}
	if !found {
		return 0, false
	}
	share, _ := linalg.Edge(func(share float64) bool { return value(s.T0+share*(below-s.T0)) >= 0 }, 50)
	return s.T0 + share*(below-s.T0), true
}

// Turning returns the time in the last step at which coordinate i turned: from rising to falling
// if sign is 1, from falling to rising if it is -1.
func (r *Run) Turning(i int, sign float64) (float64, bool) {
	s := r.Solver
	if r.T == r.T0 || !(sign*s.F0[i] > 0 && sign*s.F[i] <= 0) {
		return 0, false
	}
	t, _ := linalg.Root(func(t float64) float64 {
		s.At(t, r.scratch)
		r.Rate(t, r.scratch, r.rate)
		return r.rate[i]
	}, s.T0, s.T, s.F0[i], s.F[i], max(1e-10, r.options.RelTol/10)*(s.T-s.T0))
	return t, true
}
