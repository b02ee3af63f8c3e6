package loop

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// nearEnd is the distance from a saddle, as a share of the swing, within which its eigenvalues roughly hold.
	nearEnd = 0.05
	// mostTailSamples, each one time constant long, reach below rounding from anywhere.
	mostTailSamples = 50
	// nearFold is where a link is cut off beside a fold. The time to get there grows as its inverse.
	nearFold = 0.02
	// atRest is the distance within which a sample of a guess is the equilibrium itself, and leads nowhere.
	atRest = 1e-11
)

// tail is the linearisation at one end of a link, in the present states and the units of that end.
// Time runs towards the equilibrium, and so backwards at the departure.
type tail struct {
	jacobian []float64
	// along projects on the subspace in which the link lies. The rows of across are orthogonal to that.
	along  []float64
	across [][]float64
	// own is the slowest eigenvalue of that subspace, and other that of the rest, or zero if there is none.
	own, other complex128
}

// tailAt returns nil if the eigenvalues no longer fall into the link's two groups.
func (l *link) tailAt(side int) *tail {
	e := l.ends[side]
	jacobian, eigenvalues := l.spectrum(e.x, l.p, l.scaleAt(e, l.swings), l.present)
	if eigenvalues == nil {
		return nil
	}
	n := len(eigenvalues)
	leaving := l.unstable[side]
	if side == departure {
		leaving = n - leaving
		for k := range jacobian {
			jacobian[k] = -jacobian[k]
		}
		for k := range eigenvalues {
			eigenvalues[k] = -eigenvalues[k]
		}
		linalg.SortEigenvalues(eigenvalues)
	}
	away := projector(jacobian, eigenvalues, leaving)
	if away == nil {
		return nil
	}
	t := &tail{
		jacobian: jacobian,
		along:    linalg.Moved(linalg.Identity(n), -1, away),
		across:   rowBasis(away, n, leaving),
		own:      eigenvalues[n-leaving-1],
	}
	if leaving > 0 {
		t.other = eigenvalues[n-leaving]
	}
	return t
}

// fit lays the nodes along a path of coordinates, after cutting or extending its ends to a depth.
//
// The projection condition is wrong by the square of the distance d at which the link is cut off. On the way
// back into the link that error fades, at the rate μ of the other subspace, for the time t spent near the
// saddle. The depth is -ln(d²·exp(-μt)). So a slow approach to a saddle need not be followed far.
func (l *link) fit(path Orbit, depth float64) bool {
	path, ok := l.fitEnd(arrival, path, depth)
	if !ok {
		return false
	}
	path, ok = l.fitEnd(departure, path.reversed(), depth)
	return ok && l.lay(path.reversed())
}

// refit is fit for the link's own path.
func (l *link) refit(depth float64) bool {
	path, ok := l.path(1)
	return ok && l.fit(path, depth)
}

func (l *link) distance(side int, u []float64) float64 {
	return linalg.MaxAbs(l.offset(side, l.state(u)))
}

// fitEnd cuts or extends the end of a path that runs towards the equilibrium of a side.
func (l *link) fitEnd(side int, path Orbit, depth float64) (Orbit, bool) {
	t := l.tailAt(side)
	if t == nil {
		return path, false
	}
	for path.last() > 0 && l.distance(side, path.States[path.last()]) < atRest {
		path = Orbit{path.Times[:path.last()], path.States[:path.last()]}
	}
	entry := path.last()
	for entry > 0 && l.distance(side, path.States[entry-1]) < nearEnd {
		entry--
	}
	fold := l.ends[side].fold
	entered := path.Times[entry]
	deepEnough := func(k int) bool {
		d := l.distance(side, path.States[k])
		if fold {
			return d < nearFold
		}
		return real(t.other)*(path.Times[k]-entered)-2*math.Log(d) >= depth
	}
	for k := max(entry, 1); k <= path.last(); k++ {
		if deepEnough(k) {
			return path.part(0, k), true
		}
	}
	if fold {
		return path, true
	}
	span := 1 / max(-real(t.own), real(t.other))
	advance := t.propagator(span)
	for range mostTailSamples {
		next := l.onward(side, t, advance, path.States[path.last()], span)
		if !linalg.Finite(next) {
			return path, false
		}
		path.add(path.Times[path.last()]+span, next)
		if deepEnough(path.last()) {
			break
		}
	}
	return path, true
}

// propagator is exp(J·P·span)·P, the linear flow within the subspace that P projects on.
func (t *tail) propagator(span float64) []float64 {
	n := order(t.along)
	along := mat.NewDense(n, n, t.along)
	var generator, exponential, result mat.Dense
	generator.Mul(mat.NewDense(n, n, t.jacobian), along)
	generator.Scale(span, &generator)
	exponential.Exp(&generator)
	result.Mul(&exponential, along)
	return result.RawMatrix().Data
}

// onward returns the coordinates a span after u, by the linear flow. A population that vanishes at
// the equilibrium has a rate of its own, which keeps its logarithm right however small it is.
func (l *link) onward(side int, t *tail, advance, u []float64, span float64) []float64 {
	e := l.ends[side]
	scale := l.scaleAt(e, l.swings)
	offset := apply(advance, l.offset(side, l.state(u)))
	x := make([]float64, len(u))
	for k, i := range l.present {
		x[i] = e.x[i] + offset[k]*scale[i]
	}
	next := l.tangent.From(x)
	for k, i := range l.present {
		if l.tangent.Log[i] && e.absent[i] {
			next[i] = u[i] + span*t.jacobian[k*len(l.present)+k]
		}
	}
	return next
}
