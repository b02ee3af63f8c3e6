package loop

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// foldOffset of the states' size from a fold, the flow is slow, yet takes few steps to leave.
	foldOffset = 0.02
)

// ThroughFold returns the loop through a fold of equilibria, or nil. weight is that of the parameter.
func (f *Flow) ThroughFold(x []float64, value, weight float64) *Loop {
	f.weights = []float64{weight}
	return f.searchAt(x, []float64{value}, f.weights).loopFromFold(x)
}

// searchAt is a search that knows only of the state x so far, and varies the parameters by a move.
func (f *Flow) searchAt(x, p, move []float64) *search {
	s := &search{Flow: f, p: p, swings: f.reference(x), move: move, index: floats.MaxIdx(squares(move, f.weights))}
	s.cycle.add(0, f.at(x, p, s.swings).x)
	return s
}

// squares returns those of a move's entries, in weights.
func squares(move, weights []float64) []float64 {
	shares := floats.DivTo(make([]float64, len(move)), move, weights)
	floats.Mul(shares, shares)
	return shares
}

// loopFromFold follows the centre manifold out of the fold x, in the direction of time in which
// the other eigenvalues attract. It returns the loop if that comes back, or nil.
func (s *search) loopFromFold(x []float64) *Loop {
	e := s.at(x, s.p, s.swings)
	face := system.Present(e.absent)
	found := s.foldAt(e.x, s.p, face)
	if found == nil {
		return nil
	}
	eigenvalues := s.ownEigenvalues(e.x, s.p, s.swings, face)
	zero := linalg.Nearest(eigenvalues, 0)
	time := forwards
	switch {
	case len(eigenvalues) < 2:
		return nil
	case zero == 0:
		time = backwards
	case zero < len(eigenvalues)-1:
		return nil
	}
	// Within gap/bend of the fold, the motion along the centre manifold is the slower.
	offset := min(foldOffset, foldOffset*found.gap/math.Abs(found.bend)) * float64(sign(found.bend)*(1-2*time))
	from := &saddle{x: e.x, scale: s.swings}
	watch := &watcher{saddles: []*saddle{from}, arrival: nearEnd, time: time}
	o := s.manifold(from, linalg.Moved(e.x, offset, found.right), s.p, time, watch.see)
	if len(watch.passes) == 0 || watch.passes[0].sample == 0 || watch.passes[0].distance > nearEnd {
		return nil
	}
	return s.newSearch(o.part(0, watch.passes[0].sample).closed(time), s.p, s.index).throughFolds()
}
