package dynamics

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/nullcline/nullcline/dynamics/internal/delay"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// The variations are linear, so they need no rescaling between these sizes: some 1100 e-foldings.
	firstVariation = 1e-240
	lastVariation  = 1e240
	// variationTolerance is the tightest that an exponent of two digits needs.
	variationTolerance = 1e-7
	// The run is cut into growthBlocks, after transientBlocks of the same length that are left out.
	growthBlocks    = 8
	transientBlocks = 2
	// Chaos must part neighbours by clearParting e-foldings, and by chaoticErrors standard errors of the blocks.
	clearParting  = 12
	chaoticErrors = 4
	// A map's torus changes their distance by less than torusGrowth e-foldings, and its range by torusRangeDrift.
	torusGrowth     = 2
	torusRangeDrift = 0.01
	// chaoticRangeDrift is the factor by which a state's range may differ between the halves of a chaotic run.
	chaoticRangeDrift = 3

	reasonIrregular = "it keeps swinging without repeating, but neighbouring runs do not clearly part"
	reasonNoGrowth  = "it keeps swinging without repeating, but with events, jumps or lags that depend on the state " +
		"no Lyapunov exponent is computed"
)

// growthSample is the logarithm of the variations' size at a time, and the states' range since the last sample.
type growthSample struct {
	time, size float64
	span       extent
}

// aperiodic runs again with the linearised equations alongside, and judges by how fast those grow.
// It also returns the search whose run has reached the outcome.
func (s *delayedSearch) aperiodic(ctx context.Context, spent int) (Outcome, *delayedSearch) {
	budget := spent + spent*s.effort.stretch/s.effort.steps
	if s.effort.confirm {
		budget *= confirmFactor
	}
	if s.HasEvents || s.lagsUseState() || s.mayJump() {
		o, decided := s.follow(ctx, budget, nil)
		if !decided {
			o.Reason = reasonNoGrowth
		}
		return o, s
	}
	varied := s.withVariations()
	samples, o, decided := varied.sampleGrowth(ctx, budget)
	if decided {
		return o, varied
	}
	return varied.judgeGrowth(samples, o), varied
}

// mayJump reports whether the rule, which the variations follow only where it is smooth, jumps along the run.
func (s *delayedSearch) mayJump() bool {
	return s.system.Piecewise() && delay.Jumps(s.definition.Graph, s.definition.Written.Rates)
}

func (s *delayedSearch) withVariations() *delayedSearch {
	definition := delay.WithVariations(s.definition, len(s.values.Parameters))
	both := system.NewRunning(definition, s.values.Parameters)
	both.NonNegative = slices.Concat(s.system.NonNegative, make([]bool, s.n))
	start := slices.Concat(s.values.Start, make([]float64, s.n))
	for i, size := range s.sizes {
		if s.peak[i] > 0 { // an absent population's would measure how it invades
			start[s.n+i] = firstVariation * size / float64(i+2)
		}
	}
	e := s.effort
	e.tolerance = max(e.tolerance, variationTolerance)
	var stepper flow.Stepper
	if terms := definition.Written.Terms; s.Discrete {
		stepper = newDelayedMap(both, terms, s.StartTime(), start)
	} else {
		options := flow.Options{RelTol: e.tolerance, Span: s.values.Time}
		stepper = delay.NewRun(both, terms, s.StartTime(), start, options)
	}
	return s.searchOf(s.values, e, both, stepper)
}

// sampleGrowth follows the run, and samples the variations once in each lag or so.
func (s *delayedSearch) sampleGrowth(ctx context.Context, budget int) ([]growthSample, Outcome, bool) {
	var samples []growthSample
	largest, since, steps := 0.0, s.StartTime(), 0
	span := extentOf(s.values.Start)
	origin := make([]float64, s.n)
	o, decided := s.follow(ctx, budget, func() bool {
		x := s.stepper.Now()
		largest = max(largest, linalg.Distance(x[s.n:], origin, s.sizes))
		span.add(x)
		steps++
		goOn := largest < lastVariation
		if t := s.stepper.Progress().To; t-since > s.lag && steps >= leastRoundWork {
			samples = append(samples, growthSample{time: t, size: math.Log(largest), span: span})
			largest, since, steps = 0, t, 0
			span = extentOf(x[:s.n])
		}
		return goOn
	})
	return samples, o, decided
}

// judgeGrowth turns the undecided outcome o into chaos or a torus, if the samples show one.
func (s *delayedSearch) judgeGrowth(samples []growthSample, o Outcome) Outcome {
	width := (len(samples) - 1) / (growthBlocks + transientBlocks)
	if width == 0 || !s.laps.irregular() {
		return o
	}
	samples = samples[len(samples)-1-growthBlocks*width:]
	rates := make([]float64, growthBlocks)
	for k := range rates {
		from, to := samples[k*width], samples[(k+1)*width]
		rates[k] = (to.size - from.size) / (to.time - from.time)
	}
	first, last := samples[0], samples[len(samples)-1]
	growth := last.size - first.size
	mean, deviation := stat.MeanStdDev(rates, nil)
	drift, dying := s.drift(samples)
	stillParting := rates[growthBlocks-1]+rates[growthBlocks-2] > mean/2
	significant := growth > clearParting && mean > chaoticErrors*deviation/math.Sqrt(growthBlocks)
	switch {
	case significant && stillParting && drift < chaoticRangeDrift:
		o.Kind = OutcomeChaotic
	case s.Discrete && math.Abs(growth) < torusGrowth && drift < 1+torusRangeDrift:
		o.Kind = OutcomeQuasiPeriodic
	default:
		o.Reason = reasonIrregular
		return o
	}
	o.Reason = ""
	o.LyapunovExponent = growth / (last.time - first.time)
	s.laps.dying = dying
	for _, i := range dying {
		o.State[i] = 0
	}
	return o
}

// drift is the largest factor between a state's ranges in the two halves of the samples. It leaves out the dying.
func (s *delayedSearch) drift(samples []growthSample) (factor float64, dying []int) {
	var halves [2]extent
	for k, half := range [][]growthSample{samples[:len(samples)/2], samples[len(samples)/2:]} {
		halves[k] = extentOf(half[0].span.low)
		for _, sample := range half {
			halves[k].add(sample.span.low)
			halves[k].add(sample.span.high)
		}
	}
	factor = 1
	for i, size := range s.sizes {
		before, after := magnitude(halves[0], i), magnitude(halves[1], i)
		if after < vanishedShare*size && after <= before/chaoticRangeDrift {
			dying = append(dying, i)
			continue
		}
		early := halves[0].high[i] - halves[0].low[i] + dyingShare*before
		late := halves[1].high[i] - halves[1].low[i] + dyingShare*after
		factor = max(factor, early/late, late/early)
	}
	return factor, dying
}
