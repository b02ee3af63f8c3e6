package delay

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// highestOrder is the solver's. A jump in a higher derivative does not show in a step's error.
	highestOrder = 8
	// mostDescendants bounds the kinks that one kink leads to, whose number grows as a power of the lags'.
	// Those of higher order are then left to the error control.
	mostDescendants = 500
	// timeRounding is the relative error of a sum of several times.
	timeRounding = 0x1p-48
	// crossingHalvings locates a crossing to the rounding of a step.
	crossingHalvings = 48
	// crossingProbes look into a step for a lag that passes a kink and returns.
	crossingProbes = 4
	// cornerMargin is the share of a step within which a corner of the rule counts as lying on its start.
	cornerMargin = 1e-6
)

// kink is a time at which the solution's derivative of some order jumps. Of order 0, the solution itself does.
// When a delayed time passes a kink, the present has one of the next order.
type kink struct {
	time  float64
	order int
}

// trackedOrder is the highest order of kink that is stepped onto, given the number of different lags.
func trackedOrder(lags int) int {
	order := 1
	for descendants := lags + 1; order < highestOrder; order++ {
		descendants = descendants * (lags + order + 1) / (order + 1) // the binomial coefficient
		if descendants > mostDescendants {
			break
		}
	}
	return order
}

// addKink records a kink that is no earlier than any other.
func (r *Run) addKink(t float64, order int) {
	if last := len(r.kinks) - 1; last >= 0 && r.kinks[last].time >= t {
		r.kinks[last].order = min(r.kinks[last].order, order)
	} else if order <= r.trackedOrder {
		r.kinks = append(r.kinks, kink{t, order})
	}
}

// side is 1 if the delayed time of l has reached its next kink at t, -1 if it has fallen back over
// its last one, and else 0.
func (r *Run) side(l *lag, t float64) int {
	slack := timeRounding * (math.Abs(t) + l.length)
	switch then := t - l.length; {
	case l.length == 0 && !l.varies:
		return 0
	case l.passed < len(r.kinks) && then >= r.kinks[l.passed].time-slack:
		return 1
	case l.varies && l.passed > 0 && then < r.kinks[l.passed-1].time-2*slack:
		return -1
	}
	return 0
}

// passKinks brings each lag's count of kinks up to the present, and reports whether any changed.
func (r *Run) passKinks(t float64, x []float64) (changed bool) {
	r.SetTerms(t, x)
	for k := range r.lags {
		l := &r.lags[k]
		for side := r.side(l, t); side != 0; side = r.side(l, t) {
			crossed := min(l.passed, l.passed+side)
			l.passed += side
			r.addKink(t, r.kinks[crossed].order+1)
			changed = true
		}
	}
	return changed
}

// nextKink is the next time at which a constant lag reaches a kink.
func (r *Run) nextKink() float64 {
	next := math.Inf(1)
	for k := range r.lags {
		if l := &r.lags[k]; !l.varies && l.length > 0 && l.passed < len(r.kinks) {
			next = min(next, r.kinks[l.passed].time+l.length)
		}
	}
	return next
}

// firstCrossing is the time just after a varying lag first passes a kink in the solver's last step, or else its end.
func (r *Run) firstCrossing() float64 {
	from, to := r.flow.T0, r.flow.T
	timeAt := func(share float64) float64 { return min(from+share*(to-from), to) }
	noneCrossed := func(t float64) bool {
		r.flow.At(t, r.scratch)
		r.supply(t, r.scratch)
		return !slices.ContainsFunc(r.lags, func(l lag) bool { return l.varies && r.side(&l, t) != 0 })
	}
	for probe := 1.0; probe <= crossingProbes; probe++ {
		if reach := probe / crossingProbes; !noneCrossed(timeAt(reach)) {
			before := func(share float64) bool { return noneCrossed(timeAt(share * reach)) }
			_, after := linalg.Edge(before, crossingHalvings)
			return max(timeAt(after*reach), math.Nextafter(from, to))
		}
	}
	return to
}

// noteCorner adds a kink where the last step met a corner or a jump of the rule, which is at one of its ends.
func (r *Run) noteCorner() {
	if !r.system.Piecewise() {
		return
	}
	pieceAt := func(t float64) uint64 {
		r.flow.At(t, r.scratch)
		r.supply(t, r.scratch)
		return r.system.Piece(t, r.scratch)
	}
	first, last := pieceAt(r.from+cornerMargin*(r.to-r.from)), pieceAt(r.to)
	if first != r.piece {
		r.addKink(r.from, 1)
	}
	if last != first {
		r.addKink(r.to, 1)
	}
	r.piece = last
}

// forgetKinks drops the kinks that lie before the history, but for each lag's last.
func (r *Run) forgetKinks() {
	count := 0
	for count+1 < len(r.kinks) && r.kinks[count+1].time < r.history.segments[0].from {
		count++
	}
	r.kinks = r.kinks[count:]
	for k := range r.lags {
		r.lags[k].passed = max(r.lags[k].passed-count, 0)
	}
}
