package flow

import "math"

const (
	// Under a thousandth of its start, or over a million times it, a state is changing exponentially,
	// which its logarithm follows in fewer steps and without underflow or overflow.
	leastPlain = 1e-3
	mostPlain  = 1e6
	// The logarithms of those ratios, each moved in by a factor of ten, are where a run gives logarithms up again.
	// So a state near either bound does not switch at every step.
	leastOrdinary = -2 * math.Ln10
	mostOrdinary  = 5 * math.Ln10
)

// lazyLogs lets a run integrate the states themselves while all are of ordinary size, as that saves an
// exponential at each stage. All change to logarithms together, so that two kernels serve the run.
type lazyLogs struct {
	plain, logs *Coordinates
	// since is the time of the last change to logarithms.
	since float64
	// forGood is set when a step has failed without them.
	forGood bool
}

// putOffLogs has a new run begin without logarithms. A rule with corners keeps them, as does an extreme start.
func (r *Run) putOffLogs() {
	for _, i := range r.logs {
		if r.unit[i] != r.X[i] {
			return
		}
	}
	if r.logs != nil && !r.System.Piecewise() {
		r.lazy = &lazyLogs{plain: newCoordinates(r.System, r.X, func(int) bool { return false }), logs: r.Coordinates}
		r.Coordinates = r.lazy.plain
	}
}

// logsPutOff reports whether the run does without logarithms for now.
func (r *Run) logsPutOff() bool { return r.lazy != nil && r.Coordinates == r.lazy.plain }

// logPutOff reports whether state i does without its logarithm for now.
func (r *Run) logPutOff(i int) bool { return r.logsPutOff() && r.lazy.logs.Log[i] }

// needsLogs reports whether the run must keep them to its end. An implicit step can pass over a fast
// decay, and would leave a small state with the error of a large one.
func (r *Run) needsLogs() bool { return r.lazy.forGood || r.Solver.WasStiff }

// plainRange is where state i may do without its logarithm.
func (r *Run) plainRange(i int) (least, most float64) {
	near := r.start[i] * leastPlain
	far := r.start[i] * mostPlain
	return min(near, far), max(near, far)
}

// chooseCoordinates changes them, if need be, before a step.
func (r *Run) chooseCoordinates() {
	switch {
	case r.lazy == nil:
	case r.logsPutOff() && r.needsLogs():
		r.takeLogs()
	case !r.logsPutOff() && !r.needsLogs() && r.T > r.lazy.since && r.allOrdinary():
		r.changeTo(r.lazy.plain)
	}
}

// allOrdinary reports whether every logarithm is well within the plain range.
func (r *Run) allOrdinary() bool {
	for _, i := range r.logs {
		if u := r.Solver.Y[i]; u <= leastOrdinary || u >= mostOrdinary {
			return false
		}
	}
	return true
}

// extraordinaryRange narrows the range of logarithm i to where it alone keeps the run in logarithms, if it does.
func (r *Run) extraordinaryRange(i int, least, most float64) (float64, float64) {
	switch u := r.Solver.Y[i]; {
	case r.lazy == nil || r.needsLogs():
	case u <= leastOrdinary:
		most = leastOrdinary
	case u >= mostOrdinary:
		least = mostOrdinary
	case r.allOrdinary():
		least = math.Inf(1)
	}
	return least, most
}

// leftPlainRange takes back a step that ended where logarithms are needed, so that the next one uses them.
func (r *Run) leftPlainRange() bool {
	if !r.logsPutOff() {
		return false
	}
	for _, i := range r.lazy.logs.logs {
		if least, most := r.plainRange(i); r.Solver.Y[i] < least || r.Solver.Y[i] > most {
			r.Solver.Undo(1)
			r.takeLogs()
			return true
		}
	}
	return false
}

func (r *Run) takeLogs() {
	r.lazy.since = r.T
	r.changeTo(r.lazy.logs)
}

func (r *Run) changeTo(c *Coordinates) {
	r.Coordinates = c
	r.Solver.Recast(c)
	useKernel(r.Solver, c, 0)
	r.Leap(r.T, c.From(r.X))
	r.setTolerances()
}
