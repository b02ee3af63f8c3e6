package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/arc"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// stableShooting is a shooting problem of which only a stable solution is wanted.
type stableShooting struct {
	*flow.Shooting
	living []int
	// givesUp makes a shot fail if the orbit plainly repels, and repelled says that one did.
	givesUp, repelled bool
}

// Linearize implements arc.Problem.
func (s *stableShooting) Linearize(z, anchor []float64) (residual, jacobian []float64, ok bool) {
	// plainlyRepelling is a multiplier further from the unit circle than a near miss of a stable cycle shows.
	const plainlyRepelling = 2
	residual, jacobian, ok = s.Shooting.Linearize(z, anchor)
	if ok && s.givesUp && !s.System.Piecewise() && largestModulus(s.Multipliers(s.living)) > plainlyRepelling {
		s.repelled = true
		return nil, nil, false
	}
	return residual, jacobian, ok
}

// solvedCycle solves for a cycle close to the guess, by single shooting. Its stability is Undecided if there is none.
func (f *flowSearch) solvedCycle(guess cycleGuess) (Outcome, Stability) {
	const (
		// mostStiffSteps in a period mark a stiff run whose variational equations would cost more than closedOrbit.
		mostStiffSteps = 700
		// tightening keeps the shot's error below that of the run which it checks.
		tightening = 10
		// leastShotSteps lets even a brief effort go round a sharp cycle.
		leastShotSteps = 300
		// shotStepsPerStep lets a shot go round a long cycle, at its tighter tolerance and with its variations.
		shotStepsPerStep = 3
		// mostCorrection, as a share of the amplitude, is a little over remainingGap. Further off lies another cycle.
		mostCorrection = 0.05
		// In a narrow window of chaos, a multiplier changes by more than 1 within the solver's tolerance.
		// So a sensitive cycle is solved for more closely.
		sensitiveTightening = 30
	)
	if f.Solver.WasStiff && guess.steps > mostStiffSteps || f.System.N > flow.MostShootingStates {
		return Outcome{}, Undecided
	}
	drawn := f.System.DrawnToTotals(f.laws, f.start, 1/guess.period)
	shooting := flow.NewShooting(drawn, guess.x, 1, f.sizes(), f.effort.tolerance/tightening)
	shooting.StopWith(f.ctx)
	shooting.Budget = max(leastShotSteps, f.attemptSteps(), shotStepsPerStep*guess.steps)
	defer func() { f.closingSteps += 2 * shooting.Steps() }() // a step with variations costs about two without
	start := shooting.Guess(guess.x, guess.period)
	problem := &stableShooting{Shooting: shooting, living: f.living, givesUp: guess.sensitive}
	// Newton's error is about the square of its last step.
	solver := &arc.Solver{Problem: problem, Tolerance: math.Sqrt(f.effort.tolerance) * min(1, guess.amplitude)}
	if guess.sensitive {
		solver.Tolerance /= sensitiveTightening
	}
	z := solver.Correct(start, nil)
	if problem.repelled {
		return Outcome{}, Unstable
	}
	if z == nil {
		return Outcome{}, Undecided
	}
	z, stability := f.judged(shooting, solver, z)
	if linalg.Distance(z, start, shooting.Weights(start)[:f.System.N]) > mostCorrection*guess.amplitude {
		return Outcome{}, Undecided
	}
	o := Outcome{Kind: OutcomeCycle, State: make([]float64, len(guess.x))}
	shooting.State(z, o.State)
	o.Period = shooting.Period(z)
	f.clearRemnants(o.State, guess.x)
	return o, stability
}

// judged returns the cycle z that the solver has just found, and its stability. The multipliers are those of the
// last shot, which missed itself by up to the solver's tolerance. Where that hides their side of the unit circle,
// Newton's method goes on, unless the flow is planar, where the run itself closes the gap for less.
func (f *flowSearch) judged(shooting *flow.Shooting, solver *arc.Solver, z []float64) ([]float64, Stability) {
	const (
		// defectMargin turns the error of the trivial multiplier into a bound on that of the others.
		defectMargin = 100
		// leastGain is the factor by which a shot must cut the defect. With less, the integrator's error is reached.
		leastGain = 3
		// The integrator's tolerance is then cut by tightening, once, for less than twice the steps.
		// leastTolerance is about the best that it can keep.
		tightening     = 100
		leastTolerance = 1e-12
	)
	tightest := max(shooting.Tolerance()/tightening, leastTolerance)
	previous := math.Inf(1)
	for {
		// A conservative system's multipliers lie on the circle, and error must not move them inside.
		spectrum := cycleSpectrum(shooting.Multipliers(f.living))
		spectrum.Noise += solver.Tolerance
		if !shooting.FollowsFlow() || stabilityOf(spectrum) == Undecided {
			return z, Undecided
		}
		defect := shooting.Defect()
		spectrum.Noise += defectMargin * defect
		if stability := stabilityOf(spectrum); stability != Undecided || !f.mayBeChaotic() {
			return z, stability
		}
		stalled := !(defect < previous/leastGain)
		if stalled && shooting.Tolerance() <= tightest {
			return z, Undecided
		}
		if stalled {
			shooting.SetTolerance(tightest)
		}
		previous = defect
		closer := solver.Correct(z, nil)
		if closer == nil {
			return z, Undecided
		}
		z = closer
	}
}

// clearRemnants sets to zero the states of a solved cycle x that Newton's method has all but removed
// from its guess, or has moved off zero by rounding, provided that they then stay zero.
func (f *flowSearch) clearRemnants(x, guess []float64) {
	onFace := slices.Clone(x)
	for i, v := range x {
		removed := f.System.NonNegative[i] && !f.Log[i] && v < fadedShare*guess[i]
		if guess[i] == 0 || removed {
			onFace[i] = 0
		}
	}
	for i, absent := range f.System.Absent(onFace, f.sizes()) {
		if absent {
			x[i] = 0
		}
	}
}
