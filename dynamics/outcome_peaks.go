package dynamics

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// longestLag is the most peaks that one period of a recognised cycle may have.
const longestLag = 64

// peak is a maximum of one state: a return to a Poincaré section. at and swept, the box that the
// run swept since the peak before, are in the run's coordinates.
type peak struct {
	time  float64
	at    []float64
	swept extent
}

type peakLog struct {
	section int
	// list holds the peaks since the last leap, and all those before it too.
	list, all []peak
	swept     extent
	// retryGap and retryStep hold back the next attempt to close the orbit after one fails.
	retryGap  float64
	retryStep int
	// drift is the direction of the last leap, and reversals how often that has turned.
	drift     []float64
	reversals int
}

func (l *peakLog) restart(section int, at []float64) {
	if section != l.section {
		l.all = nil
	}
	l.section, l.list, l.swept = section, nil, extentOf(at)
}

// observe notes the last step, counting each coordinate's turns, and judges any new peak.
func (w *flowWatch) observe(turns []int) (Outcome, bool) {
	s, log := w.Solver, &w.peaks
	if w.T == w.T0 || w.Status != flow.Running {
		return Outcome{}, false
	}
	for i := range turns {
		if s.F0[i]*s.F[i] < 0 {
			turns[i]++
		}
	}
	log.swept.add(s.Y)
	t, found := w.Turning(log.section, 1)
	if !found {
		return Outcome{}, false
	}
	at := make([]float64, len(turns))
	s.At(t, at)
	log.swept.add(at)
	log.list, log.swept = append(log.list, peak{t, at, log.swept}), extentOf(at)
	log.all = append(log.all, log.list[len(log.list)-1])
	if o, closed := w.closed(); closed {
		return o, true
	}
	w.leap()
	return Outcome{}, false
}

// chooseSection moves the section to another state if its own has stopped oscillating.
func (w *flowWatch) chooseSection(turns []int) {
	log := &w.peaks
	if len(log.list) >= 2 && turns[log.section] > 0 {
		last := log.list[len(log.list)-2:]
		units, swept, i := w.units(last), last[1].swept, log.section
		if (swept.high[i]-swept.low[i])/units[i] > 1e-4*linalg.Distance(swept.low, swept.high, units) {
			return
		}
	} else if turns[log.section] > 0 {
		return
	}
	for k := 1; k < len(turns); k++ {
		if i := (log.section + k) % len(turns); turns[i] >= 3 {
			log.restart(i, w.Solver.Y)
			return
		}
	}
}

// units returns the sizes of the coordinates over some peaks. A state that is dying out gets an
// infinite one, so that it takes no part in distances.
func (w *flowWatch) units(peaks []peak) []float64 {
	first, last := peaks[0], peaks[len(peaks)-1]
	box := sweptBy(peaks[1:])
	highest := make([]float64, len(box.high))
	w.State(box.high, highest)
	units := make([]float64, len(highest))
	for i := range units {
		size := max(math.Abs(box.low[i]), math.Abs(box.high[i]))
		falling := math.Abs(last.at[i]) < math.Abs(first.at[i])
		if units[i] = size; w.Log[i] {
			units[i], size, falling = 1, math.Abs(highest[i]), last.at[i] < first.at[i]
		}
		if size == 0 || falling && size < 1e-4*w.Peak[i] && (w.Log[i] || size < 1e-9*w.Peak[i]) {
			units[i] = math.Inf(1)
		}
	}
	return units
}

func sweptBy(peaks []peak) extent {
	box := extentOf(peaks[0].at)
	for _, p := range peaks {
		box.add(p.swept.low)
		box.add(p.swept.high)
	}
	return box
}

// survivors returns the state at the last peak, without what is dying out.
func (w *flowWatch) survivors(units []float64) []float64 {
	x := make([]float64, len(units))
	w.State(w.peaks.all[len(w.peaks.all)-1].at, x)
	for i, unit := range units {
		if math.IsInf(unit, 1) {
			x[i] = 0
		}
	}
	return x
}

// closed looks for a lag after which the peaks nearly repeat, and tries to prove a cycle there.
func (w *flowWatch) closed() (Outcome, bool) {
	log := &w.peaks
	last := len(log.list) - 1
	if last < 2 {
		return Outcome{}, false
	}
	units := w.units(log.list[last-min(last, 8, 1+last/4):])
	swept := extentOf(log.list[last].at)
	for lag := 1; lag <= min(longestLag, last/2); lag++ {
		swept.add(log.list[last-lag+1].swept.low)
		swept.add(log.list[last-lag+1].swept.high)
		amplitude := linalg.Distance(swept.low, swept.high, units)
		gap := linalg.Distance(log.list[last].at, log.list[last-lag].at, units) / amplitude
		before := linalg.Distance(log.list[last-lag].at, log.list[last-2*lag].at, units) / amplitude
		// gap/(1 - gap/before) estimates the way still to go.
		closing := gap < before && gap/(1-gap/before) < 0.02 && before < 0.05
		still := max(gap, before) < 300*w.effort.tolerance
		if amplitude < 1e-5 || !closing && !still {
			continue
		}
		if gap > log.retryGap && w.steps() < log.retryStep || w.spent > w.steps()+w.effort.steps/4 {
			break
		}
		x, period := w.survivors(units), log.list[last].time-log.list[last-lag].time
		o, ok := w.attractingCycle(x, period, lag, amplitude)
		if !ok && still {
			o, ok = w.closedOrbit(x, period, lag, amplitude)
		}
		log.retryGap, log.retryStep = gap/10, w.steps()*3/2
		return o, ok
	}
	return Outcome{}, false
}

// attractingCycle solves for a stable cycle close to x.
func (w *flowWatch) attractingCycle(x []float64, period float64, lag int, amplitude float64) (Outcome, bool) {
	if w.Solver.WasStiff && w.steps() > 2000 || w.System.N > flow.MostShootingStates {
		return Outcome{}, false
	}
	shooting := flow.NewShooting(w.System, x, 1, w.sizes(), w.effort.tolerance/10)
	shooting.Budget = max(300, w.effort.steps/4)
	guess := shooting.Guess(x, period)
	solver := arc.Solver{Problem: shooting, Tolerance: math.Sqrt(w.effort.tolerance) * min(1, amplitude)}
	z := solver.Correct(guess, nil)
	w.spent += 2 * shooting.Steps()
	if z == nil || linalg.Distance(z, guess, shooting.Weights(guess)[:w.System.N]) > 0.05*amplitude {
		return Outcome{}, false
	}
	// A conservative system's multipliers lie on the circle, and error must not move them inside.
	spectrum := cycleSpectrum(shooting.Multipliers(w.living))
	if spectrum.Noise += 100*shooting.Defect() + solver.Tolerance; !shooting.FollowsFlow() || stabilityOf(spectrum) != Stable {
		return Outcome{}, false
	}
	o := Outcome{Kind: OutcomeCycle, State: make([]float64, len(x)), Period: shooting.Period(z)}
	shooting.State(z, o.State)
	// A cycle approached from alternate sides first shows at a multiple of its period.
	for divisor := lag; divisor > 1; divisor-- {
		if lag%divisor == 0 {
			if shorter := solver.Correct(shooting.Guess(o.State, o.Period/float64(divisor)), nil); shorter != nil &&
				math.Abs(shooting.Period(shorter)*float64(divisor)/o.Period-1) < 10*solver.Tolerance && linalg.Distance(shorter, z, shooting.Weights(z)[:w.System.N]) < 10*solver.Tolerance {
				o.Period = shooting.Period(shorter)
				break
			}
		}
	}
	return o, true
}

// closedOrbit checks, at a tolerance near rounding, whether the orbit through x closes. This
// finds the cycles that shooting cannot: neutral, stiff or discontinuous ones.
func (w *flowWatch) closedOrbit(x []float64, period float64, lag int, amplitude float64) (Outcome, bool) {
	tolerance := 1e-12
	if w.Solver.WasStiff || w.System.Piecewise() {
		tolerance = 1e-10
	}
	r := flow.NewRun(w.System, 0, x, flow.Options{RelTol: tolerance, Span: period})
	var times []float64
	var points [][]float64
	for end := 2.5 * period; r.T < end && r.Status == flow.Running && r.Solver.Attempts < 8*w.effort.steps; {
		r.Step(end)
		if t, found := r.Turning(w.peaks.section, 1); found && t > 1e-3*period {
			times, points = append(times, t), append(points, make([]float64, len(x)))
			r.Solver.At(t, points[len(points)-1])
		}
	}
	w.spent += r.Solver.Attempts
	last := len(points) - 1
	if last < lag || linalg.Distance(points[last], points[last-lag], r.Scale(r.Peak)) > tolerance*(3000*amplitude+10) {
		return Outcome{}, false
	}
	o := Outcome{Kind: OutcomeCycle, State: x, Period: times[last] - times[last-lag]}
	if w.System.N <= flow.MostShootingStates && !w.Solver.WasStiff && !w.System.Piecewise() {
		shooting := flow.NewShooting(w.System, x, 1, w.sizes(), 1e-11)
		z := shooting.Guess(x, o.Period)
		_, _, ok := shooting.Linearize(z, z)
		o.Neutral = ok && cycleStability(shooting.Multipliers(w.living)) == Undecided
	}
	return o, true
}

// leap skips ahead many turns of a spiral that changes slowly and steadily, by extrapolating its
// peaks. It goes no further than the point they converge to, nor than a share of the amplitude.
func (w *flowWatch) leap() {
	log := &w.peaks
	last := len(log.list) - 1
	if last < 3 || log.reversals > 3 {
		return
	}
	a, b, c := log.list[last-2], log.list[last-1], log.list[last]
	units := w.units(log.list[last-2:])
	change := linalg.Moved(c.at, -1, b.at)
	size := linalg.Distance(c.at, b.at, units)
	ratio := size / linalg.Distance(b.at, a.at, units)
	predicted := linalg.Moved(b.at, ratio, linalg.Moved(b.at, -1, a.at))
	if size < 300*w.effort.tolerance || ratio < 0.7 || ratio > 1.1 || linalg.Distance(predicted, c.at, units) > 0.03*size {
		return
	}
	turns := 0.12 * linalg.Distance(c.swept.low, c.swept.high, units) / size
	if ratio < 1 {
		turns = min(turns, ratio/(1-ratio))
	}
	target, x := linalg.Moved(c.at, turns, change), make([]float64, len(units))
	if w.State(target, x); turns < 3 || !w.System.Admissible(x) {
		return
	}
	if log.drift != nil && linalg.Dot(log.drift, change) < 0 {
		log.reversals++ // bursts drift to and fro, and must be followed turn by turn
	}
	log.drift = change
	skipped := turns
	if growth := turns * (ratio - 1) / ratio; math.Abs(growth) > 1e-3 && growth > -0.99 {
		skipped = math.Log1p(growth) / math.Log(ratio)
	}
	w.Leap(c.time+skipped*(c.time-b.time), target)
	log.restart(log.section, target)
}
