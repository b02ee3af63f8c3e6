package dynamics

import (
	"context"
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/roots"
)

const (
	// Laps at solvingTolerance place a periodic solution to about eight digits, and its multipliers to sampledNoise.
	solvingTolerance = 1e-9
	sampledNoise     = 1e-6
	// searchSteps bound the search at one value to a few milliseconds. It always tries the run's own sample.
	searchSteps = 2500
	// patientSearchSteps let a single search try every start.
	patientSearchSteps = 100_000
	// pilotSteps meet an event a few times, in a cycle of some dozen steps.
	pilotSteps = 600
	// settlingLaps bring a start within Newton's reach of a solution that attracts well.
	settlingLaps = 6
	// averagedPhases resolve a season's first few harmonics, and averagedEffort thins the search in the mean flow.
	averagedPhases = 8
	averagedEffort = 0.1
	// mostFaceStates may be zero in every combination; of more, only each one alone and all.
	mostFaceStates = 3
	// sameSample is the relative distance within which two solved samples are one.
	sameSample = 1e-5
)

func (a *sampledAnalyst) equilibria(ctx context.Context, v Values, t *Trajectory) (*Equilibria, error) {
	found := &Equilibria{TimeDependent: a.model.usesTime, Unsearched: true}
	if !found.TimeDependent {
		found.Caveat = "events set a parameter, so equilibria are not searched for"
	}
	if a.hasEquilibria() {
		var err error
		found, err = a.betweenEvents().equilibria(ctx, v, t)
		if err != nil {
			return nil, err
		}
	}
	v = a.widened(v)
	s := a.newSampler(ctx, v, solvingTolerance)
	if a.period != nil {
		found.ForcingPeriod = a.period(v.Parameters)
	}
	for _, x := range s.periodicPoints(ctx, v, s.lastSample(t), searchSteps) {
		found.Periodic = append(found.Periodic, s.classified(x))
	}
	slices.SortFunc(found.Periodic, compareEquilibria)
	return found, ctx.Err()
}

// lastSample returns that of a forced run, or nil.
func (s sampler) lastSample(t *Trajectory) []float64 {
	if t == nil || len(t.Samples) == 0 || len(s.analyst.promoted) > 0 || s.analyst.whole.HasEvents {
		return nil
	}
	x := make([]float64, s.system.N)
	for i := range x {
		x[i] = t.Series[i][t.Samples[len(t.Samples)-1]]
	}
	return x
}

func (s sampler) classified(x []float64) Equilibrium {
	e := Equilibrium{State: s.analyst.own(x), Kind: Unclassified, Stability: Undecided}
	multipliers, ok := s.multipliers(x, 1)
	e.Period = s.laps.Last.Duration
	switch {
	case !ok:
	case len(multipliers) == 0: // each event wipes out the past
		e.Kind, e.Stability = Sink, Stable
	default:
		e.Kind, e.Stability = classify(multipliers, slices.Repeat([]float64{sampledNoise}, len(multipliers)), true)
		linalg.SortEigenvalues(multipliers)
		e.Eigenvalues = multipliers
	}
	return e
}

// multipliers are those of the orbit of some laps through x, largest first, without the trivial ones.
func (s sampler) multipliers(x []float64, laps int) (multipliers []complex128, ok bool) {
	_, jacobian, ok := power(s.system, x, laps)
	if !ok {
		return nil, false
	}
	n := s.system.N
	multipliers = largestFirst(linalg.Eigenvalues(linalg.Square(jacobian, n, s.system.Stride()), n))
	if multipliers == nil {
		return nil, false
	}
	multipliers = multipliers[:max(0, n-s.laps.Trivial())]
	for range s.analyst.promoted { // a parameter that an event sets afresh has forgotten its past
		if last := len(multipliers) - 1; last >= 0 && largestModulus(multipliers[last:]) < sampledNoise {
			multipliers = multipliers[:last]
		}
	}
	return multipliers, true
}

// periodicPoints searches for the samples that repeat at once. hint, which may be nil, is tried first.
func (s sampler) periodicPoints(ctx context.Context, v Values, hint []float64, steps int) [][]float64 {
	limit := s.laps.Work + steps
	var found [][]float64
	for k, seed := range s.seeds(ctx, v, hint) {
		if k > 0 && s.laps.Work > limit || ctx.Err() != nil {
			break
		}
		if x := s.solve(seed, 1, found); x != nil && !s.isAmong(x, found, sameSample) {
			found = append(found, x)
		}
	}
	return found
}

// seeds lists starts for Newton's method, the likeliest first.
func (s sampler) seeds(ctx context.Context, v Values, reached []float64) [][]float64 {
	if reached == nil {
		reached = s.reached(v)
	}
	var seeds [][]float64
	switch {
	case reached != nil:
		seeds = append(seeds, reached)
	case s.analyst.period == nil:
		return nil
	default:
		reached = v.Start
	}
	if s.analyst.period != nil && !s.analyst.model.Discrete {
		seeds = append(seeds, s.averagedSeeds(ctx, v)...)
	}
	faces := s.onFaces(reached)
	seeds = append(seeds, faces...)
	// A threshold between two fates mostly lies below the one that the run meets, or above.
	for _, factor := range []float64{0.4, 2.5, 0.1} {
		for _, base := range slices.Concat([][]float64{reached}, faces) {
			seeds = append(seeds, s.scaled(base, factor))
		}
	}
	return seeds
}

// reached returns a sample that the run from v comes to, or failing that one from a smaller or larger start.
func (s sampler) reached(v Values) []float64 {
	for _, factor := range []float64{1, 0.3, 3} {
		x := s.scaled(v.Start, factor)
		if s.analyst.period == nil {
			pilot := s.laps.FindSection(x, v.Time, pilotSteps)
			if !pilot.Found {
				continue
			}
			x = pilot.State
		}
		if end := s.laps.Outline(x, settlingLaps, 0).End; end != nil {
			return end
		}
	}
	return nil
}

func (s sampler) scaled(x []float64, factor float64) []float64 {
	x = slices.Clone(x)
	for i := range x {
		if !s.analyst.isClock(i) {
			x[i] *= factor
		}
	}
	return x
}

// onFaces returns x with each set of states at zero that may stay there.
func (s sampler) onFaces(x []float64) [][]float64 {
	var factors []int
	for i, isFactor := range s.laps.Factor() {
		if isFactor && x[i] != 0 {
			factors = append(factors, i)
		}
	}
	var points [][]float64
	add := func(isZero func(k int) bool) {
		point := slices.Clone(x)
		for k, i := range factors {
			if isZero(k) {
				point[i] = 0
			}
		}
		points = append(points, point)
	}
	if len(factors) > mostFaceStates {
		add(func(int) bool { return true })
		for one := range factors {
			add(func(k int) bool { return k == one })
		}
		return points
	}
	for subset := 1; subset < 1<<len(factors); subset++ {
		add(func(k int) bool { return subset&(1<<k) != 0 })
	}
	return points
}

// averagedSeeds are the equilibria of the mean flow, near which the periodic solutions of a mild forcing lie.
// Each is moved by first-order averaging, x(0) ≈ x̄ + ∫(τ/T - ½)·f(τ, x̄) dτ, and also tried as it is.
func (s sampler) averagedSeeds(ctx context.Context, v Values) [][]float64 {
	whole := s.analyst.whole
	from, period := s.laps.From, s.analyst.period(v.Parameters)
	mean := whole.withEquations(whole.equations().Averaged(from, period, averagedPhases)).system(v)
	mean.Population = s.system.Population
	mean = mean.AtTotals(s.laps.Laws, v.Start)
	rule := whole.system(v).Rule
	var moved, plain [][]float64
	for _, x := range roots.Find(ctx, mean, [][]float64{s.laps.Sizes}, [][]float64{v.Start}, averagedEffort).Roots {
		start := x
		for k := range averagedPhases {
			share := (float64(k) + 0.5) / averagedPhases
			rates, _ := rule.Eval(from+share*period, x)
			start = linalg.Moved(start, (share-0.5)*period/averagedPhases, rates)
		}
		if s.system.Admissible(start) && !slices.Equal(start, x) {
			moved = append(moved, start)
		}
		plain = append(plain, x)
	}
	return append(moved, plain...)
}

// isAmong reports whether x lies within a relative distance of a known point.
func (s sampler) isAmong(x []float64, known [][]float64, within float64) bool {
	units := s.units(x)
	return slices.ContainsFunc(known, func(other []float64) bool { return linalg.Distance(x, other, units) < within })
}

// units are what a change of each state is measured against: a population's own size, however small.
func (s sampler) units(x []float64) []float64 {
	units := slices.Clone(s.laps.Sizes)
	for i, value := range x {
		if s.isLogarithmic(i, value) {
			units[i] = value
		} else {
			units[i] = max(units[i], math.Abs(value))
		}
	}
	return units
}

func (s sampler) isLogarithmic(i int, value float64) bool {
	return s.system.Population[i] && value > 0 && !s.analyst.isClock(i)
}

// solve is a damped Newton's method for the orbit of some laps, in the logarithms of the populations.
// It returns nil if it fails, or is heading for one of the known points.
func (s sampler) solve(x []float64, laps int, known [][]float64) []float64 {
	const (
		mostSteps = 20
		// lastStep leaves an error of about its square, and longestStep changes a population by a factor e.
		lastStep    = 1e-6
		longestStep = 1
		// mostLongSteps in a row are a drift towards zero or infinity.
		mostLongSteps = 6
		// From capture, the method goes on to the point that is so near.
		capture = 1e-2
	)
	var previous []float64
	long := 0
	for range mostSteps {
		if long > mostLongSteps || s.isAmong(x, known, capture) {
			return nil
		}
		image, jacobian, ok := power(s.system, x, laps)
		if !ok && previous == nil {
			return nil
		}
		if !ok { // it has stepped to where the run fails
			x = linalg.Moved(previous, 0.5, linalg.Moved(x, -1, previous))
			continue
		}
		step, size := s.newtonStep(x, image, jacobian)
		if step == nil {
			return nil
		}
		long++
		if size <= longestStep {
			long = 0
		}
		previous = x
		x = s.stepped(x, image, step, min(1, longestStep/size))
		if size < lastStep {
			return x
		}
	}
	return nil
}

// newtonStep returns the change of each state in its units, and the largest. It is nil if there is none.
func (s sampler) newtonStep(x, image, jacobian []float64) (step []float64, size float64) {
	const singular = 1e-9 // a pivot below the error of the multipliers: one of them is 1
	n, stride := s.system.N, s.system.Stride()
	units := s.units(x)
	var free []int
	for i := range n {
		if x[i] != 0 || image[i] != 0 {
			free = append(free, i)
		}
	}
	matrix := make([]float64, 0, len(free)*len(free))
	residual := make([]float64, len(free))
	for row, i := range free {
		unit := units[i]
		residual[row] = (x[i] - image[i]) / unit
		if s.isLogarithmic(i, x[i]) && image[i] > 0 {
			unit = image[i]
			residual[row] = math.Log(x[i] / image[i])
		}
		for _, j := range free {
			matrix = append(matrix, jacobian[i*stride+j]*units[j]/unit)
		}
		matrix[row*len(free)+row]--
	}
	step = make([]float64, n)
	if len(free) == 0 {
		return step, 0
	}
	var lu linalg.LU
	if !lu.Factor(matrix, len(free), singular) {
		return nil, 0
	}
	lu.Solve(residual)
	for row, i := range free {
		step[i] = residual[row]
	}
	if !linalg.Finite(step) {
		return nil, 0
	}
	return step, linalg.MaxAbs(step)
}

func (s sampler) stepped(x, image, step []float64, share float64) []float64 {
	next := slices.Clone(x)
	for i, unit := range s.units(x) {
		switch {
		case image[i] == 0: // it is absent, or an event empties it
			next[i] = 0
		case s.isLogarithmic(i, x[i]):
			next[i] *= math.Exp(share * step[i])
		default:
			next[i] += share * step[i] * unit
		}
		if s.system.Population[i] {
			next[i] = max(next[i], 0)
		}
	}
	return next
}
