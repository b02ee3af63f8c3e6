package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// An end has reached the centre manifold once its offset across that is below onCentre of the whole.
	onCentre = 0.3
	// An end that has not is extended by centreWait time constants, up to centreRounds times.
	centreWait   = 3
	centreRounds = 8
	// leastDrift of the bend tells a fold from a crossing of two branches, where the drift is zero.
	leastDrift = 1e-6
)

// fold is a fold of equilibria, where the flow on the centre manifold is ξ' = drift·δp + bend·ξ².
type fold struct {
	equilibrium
	p []float64
	// right is the direction of ξ, and left·(x - fold) gives ξ.
	right, left []float64
	drift, bend float64
	// gap is the least rate of the other eigenvalues.
	gap float64
}

// throughFolds returns the loop through the fold of equilibria at which the cycle is slowest, or nil.
// A symmetry may put several folds on it.
func (s *search) throughFolds() *Loop {
	var folds []*fold
	var equilibria []equilibrium
	for _, x := range s.slowPoints() {
		f := s.foldNear(x)
		if f == nil && folds == nil {
			return nil
		}
		if f != nil && (folds == nil || linalg.Distance(f.p, folds[0].p, s.weights) < sameValue) {
			folds = append(folds, f)
			equilibria = append(equilibria, f.equilibrium)
		}
	}
	visits := s.visitsTo(equilibria)
	if len(visits) == 0 {
		return nil
	}
	first := folds[0]
	above := first.drift*first.bend > 0
	apart := s.p[s.index] - first.p[s.index]
	if above != (apart > 0) && math.Abs(apart) > clearSide*s.move[s.index] {
		return nil // the cycle exists beside the fold's equilibria
	}
	foldAt := func(v visit) *fold {
		return folds[slices.IndexFunc(folds, func(f *fold) bool { return s.same(f.equilibrium, v.equilibrium) })]
	}
	var r ring
	for k, from := range visits {
		to := visits[(k+1)%len(visits)]
		c := s.guessLink(from, to, first.p)
		if c == nil || !c.joinsCentres([2]*fold{foldAt(from), foldAt(to)}) {
			return nil
		}
		r = append(r, c)
	}
	loop := s.describe(r)
	if loop == nil || loop.Gap > mostGap {
		return nil
	}
	loop.Kind = SaddleNode
	loop.Above = above
	loop.Judged = true
	loop.Attracts = !slices.ContainsFunc(folds, s.hasUnstable)
	return loop
}

// hasUnstable reports whether a fold has an unstable eigenvalue beside its zero, in the whole space.
func (s *search) hasUnstable(f *fold) bool {
	_, eigenvalues := s.spectrum(f.x, f.p, s.swings, s.allStates())
	return eigenvalues == nil || linalg.Nearest(eigenvalues, 0) < len(eigenvalues)-1
}

// foldNear solves f = 0, J·v = 0, v₀·v = 1 for the state, the null vector and the parameter (Moore and Spence).
func (s *search) foldNear(x []float64) *fold {
	n, stride := s.system.N, s.system.Stride()
	face := faceOf(s.cycle.States)
	if s.cycle.last() == 0 { // a single state may well have a zero that is no face
		face = system.Present(s.at(x, s.p, s.swings).absent)
	}
	jacobian, eigenvalues := s.spectrum(x, s.p, s.swings, face)
	if eigenvalues == nil {
		return nil
	}
	guess, _ := nullVectors(jacobian, eigenvalues)
	if guess == nil {
		return nil
	}
	guess = spread(guess, face, n)
	size := 2*n + 1
	equations := func(z []float64) (residual, jacobian []float64) {
		p := linalg.Moved(s.p, z[2*n], s.move)
		v := floats.MulTo(make([]float64, n), z[n:2*n], s.swings)
		rates, full := s.linearize(z[:n], p)
		slope := s.jacobianSlope(z[:n], p, v)
		if rates == nil || slope == nil {
			return nil, nil
		}
		residual = slices.Concat(rates, make([]float64, n+1))
		jacobian = make([]float64, size*size)
		for i := range n {
			first, second := jacobian[i*size:], jacobian[(n+i)*size:]
			copy(first, full[i*stride:][:n])
			first[2*n] = linalg.Dot(s.move, full[i*stride+n:])
			residual[n+i] = linalg.Dot(v, full[i*stride:])
			copy(second, slope[i*stride:][:n])
			floats.MulTo(second[n:2*n], full[i*stride:][:n], s.swings)
			second[2*n] = linalg.Dot(s.move, slope[i*stride+n:])
		}
		residual[2*n] = linalg.Dot(guess, z[n:]) - 1
		copy(jacobian[2*n*size+n:], guess)
		return residual, jacobian
	}
	scale := slices.Concat(s.swings, slices.Repeat([]float64{1}, n+1))
	z := s.newton(slices.Concat(x, guess, []float64{0}), scale, equations)
	if z == nil {
		return nil
	}
	return s.foldAt(z[:n], linalg.Moved(s.p, z[2*n], s.move), face)
}

// nullVectors are the realEigenvectors of zero.
func nullVectors(jacobian []float64, eigenvalues []complex128) (right, left []float64) {
	return realEigenvectors(jacobian, eigenvalues, 0)
}

// realEigenvectors returns those of the eigenvalue nearest to a target, with left·right = 1, or nil if it is complex.
func realEigenvectors(jacobian []float64, eigenvalues []complex128, target complex128) (right, left []float64) {
	nearest := eigenvalues[linalg.Nearest(eigenvalues, target)]
	complexRight, complexLeft := linalg.Eigenvectors(jacobian, order(jacobian), nearest)
	if complexRight == nil || imag(nearest) != 0 {
		return nil, nil
	}
	right = normalized(longerPart(complexRight))
	left = longerPart(complexLeft)
	floats.Scale(1/linalg.Dot(left, right), left)
	return right, left
}

// longerPart is a real multiple of a vector that is real but for its phase.
func longerPart(v []complex128) []float64 {
	re, im := linalg.Parts(v)
	if linalg.MaxAbs(im) > linalg.MaxAbs(re) {
		return im
	}
	return re
}

// foldAt describes the fold at x, or returns nil.
func (s *search) foldAt(x, p []float64, face []int) *fold {
	n, stride := s.system.N, s.system.Stride()
	jacobian, eigenvalues := s.spectrum(x, p, s.swings, face)
	if eigenvalues == nil {
		return nil
	}
	right, left := nullVectors(jacobian, eigenvalues)
	if right == nil {
		return nil
	}
	f := &fold{equilibrium: s.at(x, p, s.swings), p: p, right: spread(right, face, n), left: spread(left, face, n)}
	f.fold = true
	floats.Mul(f.right, s.swings)
	floats.Div(f.left, s.swings)
	_, full := s.linearize(x, p)
	slope := s.jacobianSlope(x, p, f.right)
	if slope == nil {
		return nil
	}
	for i, weight := range f.left {
		f.drift += weight * linalg.Dot(s.move, full[i*stride+n:])
		f.bend += weight * linalg.Dot(f.right, slope[i*stride:]) / 2
	}
	if !(math.Abs(f.drift) > leastDrift*math.Abs(f.bend)) {
		return nil
	}
	f.gap = math.Inf(1)
	for k, value := range eigenvalues {
		if k != linalg.Nearest(eigenvalues, 0) {
			f.gap = min(f.gap, math.Abs(real(value)))
		}
	}
	return f
}

// joinsCentres solves for a link between folds. It reports whether that leaves the first along its centre
// manifold, and comes to the second along the side that leads in. Otherwise the cycle would outlast the fold.
func (l *link) joinsCentres(folds [2]*fold) bool {
	for range centreRounds {
		if !l.settle(preciseStep).connects() {
			return false
		}
		path, ok := l.path(1)
		if !ok {
			return false
		}
		arrived := true
		for _, side := range [...]int{arrival, departure} {
			tip := path.States[path.last()]
			if !l.onCentre(folds[side], l.state(tip)) {
				arrived = false
				path.add(path.Times[path.last()]+l.wait(folds, side), tip)
			}
			path = path.reversed()
		}
		if arrived {
			return l.lead(folds, departure) > 0 && l.lead(folds, arrival) < 0
		}
		if !l.lay(path) {
			return false
		}
	}
	return false
}

// onCentre reports whether x lies along a fold's centre manifold, so near that the flow there runs as it does at
// the fold.
func (l *link) onCentre(f *fold, x []float64) bool {
	rates, _ := l.linearize(x, l.p)
	if rates == nil || linalg.Dot(f.left, rates)*f.bend <= 0 {
		return false
	}
	along := linalg.Moved(f.x, linalg.Dot(f.left, linalg.Moved(x, -1, f.x)), f.right)
	return linalg.Distance(x, along, l.swings) < onCentre*linalg.Distance(x, f.x, l.swings)
}

// wait is the time by which to extend an end. Far out, it is that in which ξ' = bend·ξ² halves the distance.
func (l *link) wait(folds [2]*fold, side int) float64 {
	wait := centreWait / folds[side].gap
	if lead := math.Abs(l.lead(folds, side)); lead > nearFold*math.Abs(folds[side].bend) {
		return max(wait, 1/lead)
	}
	return wait
}

// lead is positive if an end of the link lies on the side of its fold that the flow leads away from.
func (l *link) lead(folds [2]*fold, side int) float64 {
	f := folds[side]
	return f.bend * linalg.Dot(f.left, linalg.Moved(l.state(l.nodes[l.tip(side)]), -1, f.x))
}
