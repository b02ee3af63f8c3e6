package loop

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// foldOffset of the states' size from a fold, the flow is slow, yet takes few steps to leave.
	foldOffset = 0.02
)

// ThroughFold returns the loop through a fold of equilibria, or nil. It follows the centre manifold out, in the
// direction of time in which the other eigenvalues attract, and sees whether that comes back.
func (f *Flow) ThroughFold(x []float64, value, weight float64) *Loop {
	f.weights = []float64{weight}
	s := &search{Flow: f, p: []float64{value}, swings: f.reference(x), move: f.weights}
	e := f.at(x, s.p, s.swings)
	face := system.Present(e.absent)
	found := s.foldAt(e.x, s.p, face)
	if found == nil {
		return nil
	}
	eigenvalues := f.ownEigenvalues(e.x, s.p, s.swings, face)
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
	o := f.manifold(from, linalg.Moved(e.x, offset, found.right), s.p, time, watch.see)
	if len(watch.passes) == 0 || watch.passes[0].sample == 0 || watch.passes[0].distance > nearEnd {
		return nil
	}
	return f.newSearch(o.part(0, watch.passes[0].sample).closed(time), s.p, 0).throughFolds()
}
