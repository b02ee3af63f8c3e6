package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// Lengths here are in weights.
const (
	// mostIterations leaves room for a few shortened steps before Newton's method takes hold.
	mostIterations = 16
	// longestStep is as far as the linearisation is trusted.
	longestStep = 0.5
	// mostSetbacks is how often a step may be longer than the one before.
	mostSetbacks = 2
	// mostMisfit is the residual of a link that exists: well above the integrator's error, summed over the segments.
	mostMisfit = 1e-7
	// stuckMisfit times the step is a residual that further steps will not remove.
	stuckMisfit = 10
)

// linearized is Newton's equations for a link. The unknowns, each in its weight, are the nodes, the two
// equilibria, and how far the parameters go along each of the moves.
type linearized struct {
	*leastSquares
	moves [][]float64
	// nodeWeights and endWeights are zero for what is not to change.
	nodeWeights [][]float64
	endWeights  [2][]float64
}

// equations linearises the link, or returns nil. pushes, if set, are states that replace the equilibria in
// the right-hand sides after Newton's, one at each end.
func (l *link) equations(moves [][]float64, pushes *[2][]float64) *linearized {
	n := l.system.N
	q := &linearized{leastSquares: newLeastSquares(len(l.nodes)*n, 2*n, 2*n+len(moves)), moves: moves}
	for _, u := range l.nodes {
		q.nodeWeights = append(q.nodeWeights, l.weightsAt(u))
	}
	for side, e := range l.ends {
		q.endWeights[side] = l.scaleAt(e, l.swings)
		for i, absent := range e.absent {
			if absent || e.fold {
				q.endWeights[side][i] = 0
			}
		}
	}
	ok := l.addProjection(q, departure, pushes) && l.addSegments(q) && l.addProjection(q, arrival, pushes)
	if !ok || !l.addEquilibrium(q, departure) || !l.addEquilibrium(q, arrival) {
		return nil
	}
	return q
}

// addProjection asks that an end lie in its subspace: L·(x - e) = 0. How L turns is left out of the
// derivative, as its effect is as small as x - e.
func (l *link) addProjection(q *linearized, side int, pushes *[2][]float64) bool {
	t := l.tailAt(side)
	if t == nil {
		return false
	}
	n := l.system.N
	tip := l.tip(side)
	x := l.state(l.nodes[tip])
	scale := l.scaleAt(l.ends[side], l.swings)
	e := q.newEquation()
	for _, normal := range t.across {
		for k, i := range l.present {
			e.band[i] = normal[k] * q.nodeWeights[tip][i] / scale[i]
			if l.tangent.Log[i] {
				e.band[i] *= x[i]
			}
			e.border[side*n+i] = -normal[k] * q.endWeights[side][i] / scale[i]
		}
		e.sides[newtonSide] = -linalg.Dot(normal, l.offset(side, x))
		if pushes != nil {
			e.sides[1+side] = linalg.Dot(normal, l.offset(side, pushes[side]))
		}
		q.add(tip*n, e)
	}
	return true
}

// addSegments asks that each segment end where the next begins, and that the anchor move only across the flow.
func (l *link) addSegments(q *linearized) bool {
	n := l.system.N
	e := q.newEquation()
	for k, span := range l.spans {
		if k == l.anchor {
			velocity := pick(l.velocity(l.nodes[k]), l.present)
			floats.Div(velocity, pick(q.nodeWeights[k], l.present))
			copy(e.band, spread(normalized(velocity), l.present, n))
			q.add(k*n, e)
		}
		if !l.shoot(l.nodes[k], span, nil) {
			return false
		}
		for _, i := range l.present {
			unit := q.nodeWeights[k+1][i]
			variation := l.variation(i)
			for j, weight := range q.nodeWeights[k] {
				e.band[j] = variation[j] * weight / unit
			}
			e.band[n+i] = -1
			for j, move := range q.moves {
				e.border[2*n+j] = linalg.Dot(move, variation[n:]) / unit
			}
			e.sides[newtonSide] = (l.nodes[k+1][i] - l.tangent.Now()[i]) / unit
			q.add(k*n, e)
		}
	}
	return true
}

// addEquilibrium asks that the rates vanish at an end. As an unknown, it can pass through a fold.
func (l *link) addEquilibrium(q *linearized, side int) bool {
	n := l.system.N
	rates, jacobian := l.linearize(l.ends[side].x, l.p)
	if rates == nil {
		return false
	}
	e := q.newEquation()
	for i, weight := range q.endWeights[side] {
		if weight == 0 {
			continue
		}
		slopes := jacobian[i*l.system.Stride():]
		floats.MulTo(e.border[side*n:][:n], slopes[:n], q.endWeights[side])
		size := linalg.MaxAbs(e.border)
		for j, move := range q.moves {
			e.border[2*n+j] = linalg.Dot(move, slopes[n:])
		}
		e.sides[newtonSide] = -rates[i]
		if size > 0 {
			floats.Scale(1/size, e.all)
		}
		q.add(q.length, e)
	}
	return true
}

// shift returns the change of the parameters in a step.
func (q *linearized) shift(step []float64) []float64 {
	var shift []float64
	for j, move := range q.moves {
		if shift == nil {
			shift = make([]float64, len(move))
		}
		floats.AddScaled(shift, step[len(step)-len(q.moves)+j], move)
	}
	return shift
}

// move takes a share of a step.
func (l *link) move(q *linearized, step []float64, share float64) {
	n := l.system.N
	moved := func(x, weights, step []float64) []float64 {
		x = slices.Clone(x)
		for i, weight := range weights {
			x[i] += share * step[i] * weight
		}
		return x
	}
	for k, u := range l.nodes {
		l.nodes[k] = moved(u, q.nodeWeights[k], step[k*n:])
	}
	for side, e := range l.ends {
		l.ends[side].x = moved(e.x, q.endWeights[side], step[q.length+side*n:])
	}
	if len(q.moves) > 0 {
		l.p = linalg.Moved(l.p, share, q.shift(step))
	}
}

// settle takes Gauss-Newton steps until one is shorter than the tolerance, and returns the last equations, or nil.
// The parameters change only along the moves. With two moves there is a curve of links, and each step is
// the shortest towards it (Moore-Penrose continuation).
func (l *link) settle(tolerance float64, moves ...[]float64) *linearized {
	previous := math.Inf(1)
	setbacks := 0
	for range mostIterations {
		q := l.equations(moves, nil)
		if q == nil {
			return nil
		}
		step := q.step()
		size := linalg.MaxAbs(step)
		if size > previous {
			setbacks++
		}
		hopeless := !q.connects() && math.Sqrt(q.misfit) > stuckMisfit*size
		if !linalg.Finite(step) || setbacks > mostSetbacks || hopeless {
			return nil
		}
		l.move(q, step, min(1, longestStep/size))
		if size < tolerance {
			return q
		}
		previous = size
	}
	return nil
}

func (q *linearized) step() []float64 {
	if len(q.moves) < 2 {
		return q.solve(newtonSide)
	}
	step, tangent := q.solveOnCurve()
	return linalg.Moved(step, -linalg.Dot(step, tangent)/linalg.Dot(tangent, tangent), tangent)
}

// connects reports whether Newton's method has converged on a true orbit, and not on a least misfit.
func (q *linearized) connects() bool { return q != nil && math.Sqrt(q.misfit) < mostMisfit }
