package flow

import (
	"math"
	"slices"
)

const (
	// A state within grazeTolerances of a jump may lie on either side, for all that the run can tell.
	grazeTolerances = 10
	// grazeShare of the span is as long as it may take to cross so narrow a band before the time is in doubt.
	grazeShare = 0.1
	// jumpWidening tells a jump from a corner, across which the change of rate grows with the distance.
	jumpWidening = 100
	// floorProbe is how far above its floor a logarithm is tried, enough for a rate in ln x to differ by 2 %.
	floorProbe = 10
	// floorEffect is the relative change of a rate, beyond rounding, that shows the floor to matter.
	floorEffect = 1e-6
)

// grazes reports whether the state lingers within its own error of a jump, as one that tends to a threshold does.
func (r *Run) grazes() bool {
	if r.isLarge() && !r.mayGraze() {
		return false
	}
	for j, x := range r.X {
		width := grazeTolerances * r.options.RelTol * math.Abs(x)
		if r.lingersOnSwitch(j, width) && r.jumpsAcross(j, width) {
			return true
		}
	}
	return false
}

// beside returns the state with component j moved. The next call overwrites it.
func (r *Run) beside(j int, by float64) []float64 {
	copy(r.scratch, r.X)
	r.scratch[j] += by
	return r.scratch
}

// lingersOnSwitch reports whether a comparison flips within width of state j, and is slow to get clear of that.
func (r *Run) lingersOnSwitch(j int, width float64) bool {
	w := r.switches
	below, _ := w.margins.Eval(r.T, r.beside(j, -width))
	w.start = append(w.start[:0], below...)
	above, _ := w.margins.Eval(r.T, r.beside(j, width))
	w.end = append(w.end[:0], above...)
	here, _ := w.margins.Eval(r.T, r.X)
	count := len(here) / 2
	for i := range count {
		flips := (w.start[i] < 0) != (w.end[i] < 0)
		if flips && math.Abs(here[count+i])*grazeShare*r.options.Span < math.Abs(w.end[i]-w.start[i]) {
			return true
		}
	}
	return false
}

// jumpsAcross reports whether a rate jumps within width of state j.
func (r *Run) jumpsAcross(j int, width float64) bool {
	change := func(width float64) []float64 {
		above, _ := r.System.Rule.Eval(r.T, r.beside(j, width))
		change := slices.Clone(above)
		below, _ := r.System.Rule.Eval(r.T, r.beside(j, -width))
		for i, rate := range below {
			change[i] = math.Abs(change[i] - rate)
		}
		return change
	}
	near, far := change(width), change(jumpWidening*width)
	for i := range near {
		if near[i] > far[i]/2 {
			return true
		}
	}
	return false
}

// lostStatesGrow reports whether the non-negative states that have underflowed would now grow again.
// They feed one another at non-negative rates J, so they all decay only if -J is an M-matrix,
// which is when Gaussian elimination meets no positive pivot in J.
func (r *Run) lostStatesGrow() bool {
	r.lost = r.lost[:0]
	for i, x := range r.X {
		fell := x < underflowSize && r.Peak[i] > underflowSize && r.accuracy[i] != dormant
		if fell && r.nonNegative[i] && !r.Log[i] {
			r.lost = append(r.lost, i)
		}
	}
	if len(r.lost) == 0 {
		return false
	}
	if r.isLarge() {
		return r.manyLostStatesGrow()
	}
	_, jacobian, ok := r.System.Rule.Linearize(r.T, r.X)
	if !ok {
		return false
	}
	stride := r.System.Stride()
	for k, p := range r.lost {
		pivot := jacobian[p*stride+p]
		if pivot >= 0 {
			return pivot*r.options.Span > r.options.RelTol
		}
		for _, i := range r.lost[k+1:] {
			factor := jacobian[i*stride+p] / pivot
			for _, j := range r.lost[k+1:] {
				jacobian[i*stride+j] -= factor * jacobian[p*stride+j]
			}
		}
	}
	return false
}

// floorMatters reports whether a logarithm lies below its floor, where the model would slow its fall.
func (r *Run) floorMatters() bool {
	s := r.Solver
	floored := func(i int) bool { return s.Y[i] < r.floor[i] }
	if !slices.ContainsFunc(r.logs, floored) {
		return false
	}
	copy(r.scratch, s.Y)
	for _, i := range r.logs {
		if floored(i) {
			r.scratch[i] = r.floor[i] + floorProbe
		}
	}
	r.Rate(r.T, r.scratch, r.rate)
	return slices.ContainsFunc(r.logs, func(i int) bool {
		return floored(i) && r.rate[i] < s.F[i]-floorEffect*math.Abs(s.F[i])
	})
}
