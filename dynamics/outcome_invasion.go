package dynamics

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// rareShare of its usual size makes a state too rare to move the others, and leaves room to fall further.
	rareShare = 1e-40
	// invasionBatches give a standard error that is itself good to about a quarter.
	invasionBatches = 8
	// invasionErrors is how many standard errors a rate must lie from zero: Student's t for 7 degrees, at 0.5 %.
	invasionErrors = 3.5
)

// invasion is how rare states fare on an attractor that lacks them.
type invasion struct {
	// rates are the long-run means of d(ln x)/dt, and errors their bounds, for each rare state in turn.
	rates, errors []float64
	// swept is the box round the attractor's states.
	swept extent
}

// fails reports whether every rare state declines, by more than the error of its rate.
func (v invasion) fails() bool {
	for k, rate := range v.rates {
		if !(rate+v.errors[k] < 0) {
			return false
		}
	}
	return v.rates != nil
}

// invasionTrial measures invasion rates on the attractor of an outcome.
type invasionTrial struct {
	system *system.System
	// orbit takes the steps of a map, and is nil for a flow.
	orbit *system.Orbit
	// rare lists the states that the attractor lacks, and sizes holds every state's usual size.
	rare   []int
	sizes  []float64
	effort effort
}

// on averages over one period of a cycle, and elsewhere takes batch means. It has no rates if the run fails.
func (t invasionTrial) on(ctx context.Context, o Outcome) invasion {
	x := slices.Clone(o.State)
	for _, i := range t.rare {
		if thrivesWhenRare(t.system, t.sizes, i) {
			return invasion{}
		}
		x[i] = rareShare * t.sizes[i]
	}
	batches := invasionBatches
	span := endless
	steps := t.effort.steps / invasionBatches
	if o.Kind == OutcomeCycle {
		batches = 1
		span = o.Period
		steps = t.effort.steps
	}
	result := invasion{swept: extentOf(x)}
	growths := make([][]float64, len(t.rare))
	var times []float64
	for range batches {
		growth, time := t.batch(ctx, x, span, steps, result.swept)
		if !(time > 0) || o.Kind == OutcomeCycle && time < span {
			return invasion{}
		}
		times = append(times, time)
		for k := range growths {
			growths[k] = append(growths[k], growth[k]/time)
		}
	}
	for _, rates := range growths {
		bound := peakNoise * t.effort.tolerance / times[0]
		if batches > 1 {
			bound += invasionErrors * stat.StdErr(stat.StdDev(rates, nil), float64(batches))
		}
		result.rates = append(result.rates, stat.Mean(rates, times))
		result.errors = append(result.errors, bound)
	}
	return result
}

// batch advances x for a span or a number of steps, and returns the growth of each rare state's
// logarithm. The rare states are scaled back whenever they stray, so they stay rare and never underflow.
func (t invasionTrial) batch(
	ctx context.Context, x []float64, span float64, steps int, swept extent,
) (growth []float64, time float64) {
	growth = make([]float64, len(t.rare))
	for steps > 0 && time < span && ctx.Err() == nil {
		end := t.untilStrayed(ctx, x, time, span, steps, swept)
		if end.x == nil {
			return growth, 0
		}
		for k, i := range t.rare {
			growth[k] += math.Log(math.Abs(end.x[i] / x[i]))
		}
		steps -= max(1, end.steps)
		time = end.time
		copy(x, end.x)
		t.makeRare(x)
	}
	return growth, time
}

// arrival is where a part of a batch ends. It has no x if the run failed.
type arrival struct {
	x     []float64
	time  float64
	steps int
}

// untilStrayed follows the run from x at a time, until a rare state strays or the span or the steps are over.
func (t invasionTrial) untilStrayed(
	ctx context.Context, x []float64, time, span float64, steps int, swept extent,
) arrival {
	if t.orbit != nil {
		end := t.mapUntilStrayed(ctx, x, int(min(float64(steps), math.Ceil(span-time))), swept)
		end.time = time + float64(end.steps)
		return end
	}
	r := newStepper(t.system, time, x, flow.Options{RelTol: t.effort.tolerance, Span: min(span, 1)})
	p := r.Progress()
	for p.Work < steps && p.To < span && !t.hasStrayed(r.Now(), x) {
		r.Step(span)
		p = r.Progress()
		if p.Status != flow.Running || ctx.Err() != nil {
			return arrival{}
		}
		swept.add(r.Now())
	}
	return arrival{x: r.Now(), time: p.To, steps: p.Work}
}

func (t invasionTrial) mapUntilStrayed(ctx context.Context, start []float64, steps int, swept extent) arrival {
	it := newIterator(t.system, start)
	end := arrival{x: it.x}
	for end.steps < steps {
		coming := it.quietSteps(t.orbit, steps-end.steps)
		if len(coming) == 0 {
			if it.step(0) != StopFinished {
				return arrival{}
			}
			coming = it.x
		}
		if ctx.Err() != nil {
			return arrival{}
		}
		for x := range slices.Chunk(coming, len(start)) {
			end.steps++
			swept.add(x)
			if t.hasStrayed(x, start) {
				copy(it.x, x)
				return end
			}
		}
		copy(it.x, coming[len(coming)-len(start):])
	}
	return end
}

// hasStrayed reports whether a rare state has moved half of the way from its start to an ordinary size, or as far down.
func (t invasionTrial) hasStrayed(x, start []float64) bool {
	const reach = 1e-20 // the square root of rareShare
	for _, i := range t.rare {
		if ratio := math.Abs(x[i] / start[i]); !(ratio > reach && ratio < 1/reach) {
			return true
		}
	}
	return false
}

// makeRare scales the rare states back. Those that feed each other keep their ratios.
func (t invasionTrial) makeRare(x []float64) {
	shares := make([]float64, len(t.rare))
	for k, i := range t.rare {
		shares[k] = x[i] / t.sizes[i]
	}
	largest := linalg.MaxAbs(shares)
	for k, i := range t.rare {
		x[i] = rareShare * t.sizes[i]
		if !t.system.Factor[i] && shares[k] != 0 {
			x[i] *= shares[k] / largest
		}
	}
}

// lostStates lists the states that were living, and are zero all over the attractor through x.
func lostStates(s *system.System, living []int, x, sizes []float64) []int {
	absent := s.Absent(x, sizes)
	return slices.DeleteFunc(slices.Clone(living), func(i int) bool { return !absent[i] })
}

// withLossesConfirmed returns o, unless it lacks a living state that may yet recover on its attractor.
func withLossesConfirmed(ctx context.Context, trial invasionTrial, living []int, o Outcome) Outcome {
	if o.Kind == OutcomeUndecided {
		return o
	}
	trial.rare = lostStates(trial.system, living, o.State, trial.sizes)
	if len(trial.rare) == 0 || trial.on(ctx, o).fails() {
		return o
	}
	doubt := undecided(reasonMayRecover)
	doubt.State = o.State
	return doubt
}

// thrivesWhenRare reports whether state i's per-capita rate, with the others as in x, keeps rising as it gets rarer.
// Such a state, as in Gompertz growth, recovers from some depth however fast it falls.
func thrivesWhenRare(s *system.System, x []float64, i int) bool {
	const (
		// Both probes are too small to move a rate that has a limit at zero, and their squares do not underflow.
		rare  = 1e-100
		rarer = 1e-150
		// leastRise, a share of the rate, is far beyond rounding.
		leastRise = 1e-6
	)
	if !s.Factor[i] {
		return false
	}
	x = slices.Clone(x)
	rate := func(size float64) float64 {
		x[i] = size
		rates, _ := s.Balance.Eval(0, x)
		return rates[i]
	}
	before := rate(rare)
	after := rate(rarer)
	// A rate that only fades towards zero, as -x does, rises too, but shrinks by orders of magnitude.
	fades := math.Abs(after) < leastRise*math.Abs(before)
	return after-before > leastRise*math.Abs(before) && !fades
}
