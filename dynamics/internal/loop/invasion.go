package loop

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// A cycle can come back to a face, where a population is absent, with very little of that population left.
// If its invasion there is a backward one, a saddle leaves the face, and the loop forms when that saddle has as much
// of the invader as the cycle brings. That may be closer to the invasion than cycles can be followed,
// so that the last of them has no such saddle to visit.

const (
	// stayRadius of the swing is so near an equilibrium that the invader changes by about that share on the way in.
	stayRadius = 1e-2
	// invaderError is the share by which the invader at the loop may differ from that on the last cycle.
	invaderError = 0.1
	// Of the invader's swing, leastInvader puts a saddle on the invasion, to rounding,
	// and visibleInvader gives it an eigenvalue that is clear of rounding.
	leastInvader   = 1e-11
	visibleInvader = 1e-4
	// mostInvasionDistance, in weights, is as far as a branch may be from its limit when it is ended.
	mostInvasionDistance = 1e-2
	// mostReturns is ample, as each gains about as many digits as the invader is small.
	mostReturns = 8
	// returnFolds of the slowest decay leave nothing of a return but its part along the way out.
	returnFolds = 25
)

// invasion is a population that is absent from an equilibrium at which the cycle lingers.
type invasion struct {
	*search
	host    equilibrium
	invader int
}

// beyondInvasion returns the loop through a saddle that is about to leave a face, or nil.
func (s *search) beyondInvasion() *Loop {
	for _, x := range s.slowPoints() {
		host, found := s.equilibriumNear(x, s.p, s.swings)
		for _, invader := range faceOf(s.cycle.States) {
			if !found || !host.absent[invader] {
				continue
			}
			if loop := (invasion{s, host, invader}).loop(); loop != nil {
				return loop
			}
		}
	}
	return nil
}

// loop takes the invader that the cycle brings for the saddle's, and then corrects it.
func (in invasion) loop() *Loop {
	arrival := in.arrival()
	least := leastInvader * in.swings[in.invader]
	_, threshold := in.saddleWith(least)
	if arrival < 0 || threshold == nil {
		return nil
	}
	x, p := in.saddleWith(max(in.cycle.States[arrival][in.invader], least))
	isNear := p != nil && math.Abs(p[in.index]-in.p[in.index]) < mostInvasionDistance*in.move[in.index]
	if !isNear || !in.isBackward(threshold[in.index]) {
		return nil
	}
	loop := &Loop{
		Value:      p[in.index],
		Error:      invaderError * math.Abs(p[in.index]-threshold[in.index]),
		Orbit:      in.cycle.around(arrival, arrival),
		Equilibria: [][]float64{x},
		Above:      in.p[in.index] > threshold[in.index],
	}
	in.correct(loop, p)
	loop.States[0] = loop.Equilibria[0]
	loop.States[loop.last()] = loop.Equilibria[0]
	return loop
}

// arrival returns the sample of the cycle's stay at the host that has the least of the invader, or -1.
func (in invasion) arrival() int {
	arrival := -1
	for k, x := range in.cycle.States[:in.cycle.last()] {
		stays := linalg.Distance(x, in.host.x, in.swings) < stayRadius
		if stays && (arrival < 0 || x[in.invader] < in.cycle.States[arrival][in.invader]) {
			arrival = k
		}
	}
	return arrival
}

// saddleWith solves for the equilibrium beside the host that has an amount of the invader, and for its parameters.
// Both are nil if there is none.
func (in invasion) saddleWith(amount float64) (x, p []float64) {
	n, invader, stride := in.system.N, in.invader, in.system.Stride()
	// In z, the parameter takes the invader's place.
	unpack := func(z []float64) (x, p []float64) {
		x, p = slices.Clone(z), slices.Clone(in.p)
		x[invader] = amount
		p[in.index] = z[invader]
		return x, p
	}
	guess, scale := slices.Clone(in.host.x), slices.Clone(in.swings)
	guess[invader] = in.p[in.index]
	scale[invader] = in.move[in.index]
	root := in.newton(guess, scale, func(z []float64) (residual, jacobian []float64) {
		rates, full := in.linearize(unpack(z))
		if rates == nil {
			return nil, nil
		}
		jacobian = linalg.Square(full, n, stride)
		for i := range n {
			jacobian[i*n+invader] = full[i*stride+n+in.index]
		}
		rates[invader] /= amount
		for j := range n {
			jacobian[invader*n+j] /= amount
		}
		return rates, jacobian
	})
	if root == nil {
		return nil, nil
	}
	return unpack(root)
}

// isBackward reports whether the equilibria with a little of the invader lie beyond the threshold of its invasion,
// as seen from the cycle, and are saddles with one way out.
func (in invasion) isBackward(threshold float64) bool {
	x, p := in.saddleWith(visibleInvader * in.swings[in.invader])
	if p == nil || (p[in.index]-threshold)*(threshold-in.p[in.index]) <= 0 {
		return false
	}
	eigenvalues := in.ownEigenvalues(x, p, in.swings, faceOf(in.cycle.States))
	return isSaddle(eigenvalues) && unstableCount(eigenvalues) == 1
}

// correct moves a loop, at the parameters p, to the saddle that has as much of the invader as its own manifold
// brings back. It leaves the loop as it is, with its error, once a manifold cannot be followed.
func (in invasion) correct(loop *Loop, p []float64) {
	for range mostReturns {
		if loop.Error < settledValue*in.move[in.index] {
			return
		}
		o, returned := in.roundTrip(loop.Equilibria[0], p)
		if !returned {
			return
		}
		x, next := in.saddleWith(o.States[o.last()][in.invader])
		if next == nil {
			return
		}
		loop.Error = math.Abs(next[in.index] - p[in.index])
		loop.Value = next[in.index]
		loop.Orbit = o
		loop.Equilibria[0] = x
		p = next
	}
}

// roundTrip follows the manifold on which the invader grows from a saddle, until it has come back and settled.
func (in invasion) roundTrip(x, p []float64) (o Orbit, returned bool) {
	from := in.saddleNear(x, p, nil)
	if from == nil || from.right[forwards] == nil {
		return o, false
	}
	eigenvalues := in.ownEigenvalues(x, p, in.swings, in.allStates())
	if len(eigenvalues) < 2 {
		return o, false
	}
	settling := returnFolds / -real(eigenvalues[len(eigenvalues)-2])
	offset := stayRadius * x[in.invader] / (from.right[forwards][in.invader] * from.scale[in.invader])
	left, away := false, 0.0
	goOn := func(o Orbit) bool {
		now := o.Times[o.last()]
		distance := linalg.Distance(o.States[o.last()], x, in.swings)
		left = left || distance > leaveRadius
		if distance > stayRadius {
			away = now
		}
		returned = left && now > away+settling
		return !returned
	}
	o = in.preciseManifold(from, from.start(forwards, offset), p, goOn)
	return o, returned
}
