package delay

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/ivp"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// mostPasses over one step gain several digits each where the step suits the lag. After that it is halved.
	mostPasses = 8
	// passProbes are the times in a step at which two passes are compared.
	passProbes = 4
	// passRounding is the least relative difference between two passes that more of them could remove.
	passRounding = 2e-14
	// shortShare of a step is the lag below which a guess's error over the lag is less than that over the rest.
	shortShare = 0.5
	// Where passes cost more than steps of one lag would, limitedSteps are held to that before another try.
	limitedSteps = 40
	// lagHeadroom times the longest that a varying lag has been is always kept.
	lagHeadroom = 2
)

// Run is the flow.Stepper of delay differential equations, by the method of steps with dense output
// (Bellen and Zennaro, Numerical Methods for Delay Differential Equations). It steps onto the kinks.
// A step that is longer than a lag is repeated, each pass reading the one before, until two agree.
type Run struct {
	system  *system.System
	options flow.Options
	// flow takes the steps. Reset replaces it, and earlier keeps what those before it have reported.
	flow    *flow.Run
	earlier flow.Progress
	// units are those of flow's logarithms, and zero for its other coordinates.
	units    []float64
	from, to float64
	x        []float64

	lags []lag
	// delayed lists the states that have a history.
	delayed []int
	// anyVaries says so of the lags, and readsState that the terms of this step depend on the present state.
	anyVaries, readsState bool
	longest               float64
	negativeLag           bool
	// probe is supplyProbe, and supplied says that it has nothing to do.
	probe    func(t float64, x []float64)
	supplied bool

	before       *Prehistory
	history      history
	kinks        []kink
	trackedOrder int
	// piece labels the smooth piece of the rule that holds at to.
	piece uint64

	// guess stands in for the step being tried, and guessed says that it was read. latest is that step's own result.
	guess, latest segment
	guessed       bool
	// passes counts the tries at the present step, and smooth says that it continues the last one.
	passes int
	smooth bool
	// limited counts the steps still to be held to the shortest lag, which are those that need no guess.
	limited  int
	shortest float64

	scratch, probed []float64
}

// NewRun starts a solution at (t, x). s comes from system.NewRunning, and has the given terms.
func NewRun(s *system.System, terms []equations.Term, t float64, x []float64, options flow.Options) *Run {
	options.LazyLogs = false
	r := &Run{
		system:  s,
		options: options,
		units:   make([]float64, s.N),
		x:       make([]float64, s.N),
		before:  NewPrehistory(s, x),
		history: history{start: t, end: t},
		scratch: make([]float64, s.N),
	}
	r.probe = r.supplyProbe
	r.listLags(terms)
	r.guess.curves = make([]curve, len(r.delayed))
	r.latest.curves = make([]curve, len(r.delayed))
	r.begin(t, x)
	return r
}

// begin goes on from a state that does not follow from the history.
func (r *Run) begin(t float64, x []float64) {
	r.from, r.to = t, t
	copy(r.x, x)
	r.passes = 0
	r.smooth = false
	r.addKink(t, 0)
	r.passKinks(t, r.x)
	r.piece = r.system.Piece(t, r.x)
	r.flow = flow.NewRun(r.system, t, r.x, r.options)
	r.flow.Solver.Recast(problem{r, make([]float64, r.system.N)})
	clear(r.units)
	r.flow.State(r.units, r.units)
	if slices.ContainsFunc(r.lags, func(l lag) bool { return !(l.length >= 0) }) {
		r.flow.Status = flow.Undefined
		r.negativeLag = slices.ContainsFunc(r.lags, func(l lag) bool { return l.length < 0 })
	}
}

// Reset implements flow.Resettable.
func (r *Run) Reset(t float64, x []float64) {
	r.earlier = r.Progress()
	r.history.cut(t)
	for len(r.kinks) > 0 && r.kinks[len(r.kinks)-1].time > t {
		r.kinks = r.kinks[:len(r.kinks)-1]
	}
	r.begin(t, x)
}

// Step implements flow.Stepper.
func (r *Run) Step(end float64) {
	r.from = r.to
	if r.passes == 0 {
		r.prepare()
	}
	f := r.flow
	if f.Status != flow.Running {
		return
	}
	r.guessed = false
	r.negativeLag = false
	if next := r.nextKink(); next < end {
		end = max(next, math.Nextafter(r.to, end))
	}
	if r.limited > 0 {
		end = min(end, r.to+r.shortest)
	}
	r.system.Supply = r.probe
	f.Step(end)
	r.system.Supply = nil
	if f.T == r.to {
		copy(r.x, f.X)
		return
	}
	r.readStep()
	if r.guessed && !r.agreesWithGuess() {
		r.takeBack()
		return
	}
	r.accept()
}

// prepare passes any kinks that the last step reached, and guesses the next step.
func (r *Run) prepare() {
	f := r.flow
	u := f.Solver.Y
	wasCut := f.T > r.to
	if wasCut {
		u = make([]float64, len(u))
		f.Solver.At(r.to, u)
	}
	mayPass := r.anyVaries || r.nextKink() <= r.to+timeRounding*(math.Abs(r.to)+r.longest)
	passed := mayPass && r.passKinks(r.to, r.x)
	r.readsState = r.anyVaries
	for k := range r.lags {
		l := &r.lags[k]
		r.longest = max(r.longest, l.length)
		l.short = r.smooth && r.limited == 0 && l.passed == len(r.kinks) && l.length < shortShare*r.latest.width
		r.readsState = r.readsState || l.short || l.length == 0
	}
	if r.smooth {
		r.guessLatest()
	} else {
		r.guessTangent()
	}
	if passed || wasCut || !r.smooth {
		f.Leap(r.to, u) // the rate may have jumped
	}
}

func (r *Run) guessLatest() {
	r.guess.from = r.latest.from
	r.guess.width = r.latest.width
	copy(r.guess.curves, r.latest.curves)
}

func (r *Run) guessTangent() {
	s := r.flow.Solver
	r.guess.from = r.to
	r.guess.width = 1
	for slot, i := range r.delayed {
		r.guess.curves[slot] = curve{ivp.Line(s.Y[i], s.F[i]), r.units[i]}
	}
}

// readStep copies the solver's last step to latest.
func (r *Run) readStep() {
	s := r.flow.Solver
	r.latest.from = s.T0
	r.latest.width = s.T - s.T0
	for slot, i := range r.delayed {
		r.latest.curves[slot] = curve{s.Piece(i), r.units[i]}
	}
}

// agreesWithGuess reports whether the step's terms would be the same, within the tolerance, if they were read
// from the step itself. It makes the step the guess.
func (r *Run) agreesWithGuess() bool {
	r.probed = r.probed[:0]
	r.probeTerms()
	count := len(r.probed)
	r.guessLatest()
	r.probeTerms()
	s := r.flow.Solver
	for k, old := range r.probed[:count] {
		i := r.lags[k%len(r.lags)].state
		now := r.probed[count+k]
		size := math.Abs(now)
		tolerance := r.options.RelTol * size
		if !r.flow.Log[i] {
			size = max(size, math.Abs(s.Y0[i]), math.Abs(s.Y[i]))
			tolerance = s.Abs[i] + s.Rel[i]*size
		}
		if !(math.Abs(now-old) <= tolerance+passRounding*size) {
			return false
		}
	}
	return true
}

// probeTerms appends to probed the terms at several times of the solver's last step.
func (r *Run) probeTerms() {
	f := r.flow
	for probe := 1.0; probe <= passProbes; probe++ {
		t := f.T0 + (f.T-f.T0)*probe/passProbes
		f.At(t, r.scratch)
		r.supply(t, r.scratch)
		for k := range r.lags {
			r.probed = append(r.probed, r.system.Terms[r.lags[k].term])
		}
	}
}

// takeBack undoes the solver's last step, for another pass.
func (r *Run) takeBack() {
	f := r.flow
	r.passes++
	share := 1.0
	if r.passes%mostPasses == 0 {
		share /= 2
	}
	f.Solver.Undo(share)
	f.Status = flow.Running
	f.Leap(r.to, f.Solver.Y)
}

// accept adds the solver's last step to the history, as far as the first kink in it.
func (r *Run) accept() {
	f := r.flow
	r.to = f.T
	copy(r.x, f.X)
	spare, kept := 0, r.longest
	if r.anyVaries {
		spare, kept = spareCurves, lagHeadroom*r.longest
		r.to = r.firstCrossing()
	}
	if r.to < f.T {
		f.At(r.to, r.x)
		f.Status = flow.Running // a failure beyond the kink was that of a continuation which does not hold
	}
	r.noteCorner()
	r.history.add(r.latest, r.to)
	r.history.forget(r.from-kept, spare)
	r.forgetKinks()
	r.limitSteps()
	r.passes = 0
	r.smooth = true
}

// limitSteps decides, after a step, whether the next ones are to be no longer than the lags.
func (r *Run) limitSteps() {
	r.limited = max(r.limited-1, 0)
	if r.passes == 0 || r.anyVaries {
		return
	}
	r.shortest = math.Inf(1)
	for _, l := range r.lags {
		if l.length > 0 {
			r.shortest = min(r.shortest, l.length)
		}
	}
	if r.latest.width < float64(r.passes+1)*r.shortest {
		r.limited = limitedSteps
	}
}

// Progress implements flow.Stepper.
func (r *Run) Progress() flow.Progress {
	p := r.flow.Progress()
	p.From = r.from
	p.To = r.to
	p.FailedAt = r.to
	p.Work += r.earlier.Work
	p.Stiff = p.Stiff || r.earlier.Stiff
	p.Slid = p.Slid || r.earlier.Slid
	p.Coarse = p.Coarse || r.earlier.Coarse
	p.Grazed = p.Grazed || r.earlier.Grazed
	p.Underflowed = p.Underflowed || r.earlier.Underflowed
	return p
}

// Now implements flow.Stepper.
func (r *Run) Now() []float64 { return r.x }

// Dense implements flow.Stepper.
func (r *Run) Dense() bool { return true }

// At implements flow.Stepper.
func (r *Run) At(t float64, x []float64) {
	if t >= r.to {
		copy(x, r.x)
		return
	}
	r.flow.At(t, x)
}

// MetNegativeLag reports whether the run has ended because a lag fell below zero.
func (r *Run) MetNegativeLag() bool { return r.negativeLag && r.flow.Status == flow.Undefined }
