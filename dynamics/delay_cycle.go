package dynamics

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/delay"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

const (
	// leastProminence is the share of a state's swing by which a peak must stand out, far above the run's error.
	leastProminence = 1e-4
	// The multipliers are first computed in fewestFloquetSteps, which serve a round cycle, and then in
	// floquetRefinement times as many, twice at most, until the trivial one is within goodTrivial of 1.
	fewestFloquetSteps = 512
	floquetRefinement  = 6
	floquetTries       = 3
	goodTrivial        = 1e-6
	// Beyond worstTrivial they are not given at all.
	worstTrivial = 1e-3
	// listedMultipliers are the largest of infinitely many, which tend to zero.
	listedMultipliers = 4
)

// delayedOutline is a stretch of a run.
type delayedOutline struct {
	points [][]float64
	span   extent
	// peaks are each state's maxima.
	peaks [][]float64
}

// turns follows the peaks and troughs of one state.
type turns struct {
	// values are those at the turns, peaks and troughs alternating. The last is the extreme so far.
	values []float64
	// direction is 1 while the state rises, -1 while it falls, and 0 at first.
	direction float64
}

// add takes in the state's next value.
func (t *turns) add(value float64) {
	last := len(t.values) - 1
	switch change := value - t.values[last]; {
	case change*t.direction > 0:
		t.values[last] = value
	case change != 0:
		t.direction = math.Copysign(1, change)
		t.values = append(t.values, value)
	}
}

// peaks are the maxima that stand out by least. On a closed loop the search begins at the lowest value.
func (t *turns) peaks(least float64, closed bool) []float64 {
	values := t.values
	if closed {
		lowest := slices.Index(values, slices.Min(values))
		values = slices.Concat(values[lowest:], values[:lowest+1])
	}
	var peaks []float64
	low, high := values[0], values[0]
	for _, value := range values {
		high = max(high, value)
		switch {
		case high-low > least && high-value > least:
			peaks = append(peaks, high)
			low, high = value, value
		case value < low:
			low, high = value, value
		}
	}
	return peaks
}

// outline runs on for one period of a flow's cycle.
func (s *delayedSearch) outline(ctx context.Context, period float64) delayedOutline {
	return s.trace(ctx, period, preciseCycleSteps, true)
}

// trace runs a flow on for a length of time, or as far as the budget allows.
func (s *delayedSearch) trace(ctx context.Context, length float64, budget int, closed bool) delayedOutline {
	start := s.now()
	o := delayedOutline{points: [][]float64{start}, span: extentOf(start)}
	followed := make([]turns, s.n)
	for i := range followed {
		followed[i].values = []float64{start[i]}
	}
	begin := s.stepper.Progress()
	flow.Advance(ctx, s.stepper, begin.To+length, begin.Work+budget, func(p flow.Progress) {
		first := len(o.points)
		for k := 0.0; k <= cycleDetail; k++ {
			s.stepper.At(min(p.From+(p.To-p.From)*k/cycleDetail, p.To), s.x)
			o.points = append(o.points, slices.Clone(s.x[:s.n]))
		}
		for i := range followed {
			s.followTurns(&followed[i], i, p, o.points[first:])
		}
		if slices.Equal(o.points[first], o.points[first-1]) {
			o.points = slices.Delete(o.points, first, first+1)
		}
	})
	for i, t := range followed {
		o.span.low[i] = slices.Min(t.values)
		o.span.high[i] = slices.Max(t.values)
		jitter := stillTolerances * s.effort.tolerance * magnitude(o.span, i)
		least := leastProminence*(o.span.high[i]-o.span.low[i]) + jitter
		o.peaks = append(o.peaks, t.peaks(least, closed))
	}
	for _, i := range s.laps.dying {
		o.clear(i)
	}
	return o
}

// followTurns passes t the samples of state i over a step, with the true extreme in place of each that may be one.
func (s *delayedSearch) followTurns(t *turns, i int, p flow.Progress, samples [][]float64) {
	timeOf := func(k int) float64 { return min(p.From+(p.To-p.From)*float64(k)/cycleDetail, p.To) }
	for k, sample := range samples {
		before, after := max(k-1, 0), min(k+1, cycleDetail)
		value := sample[i]
		if k == 0 {
			t.add(value)
		}
		for _, sign := range []float64{1, -1} {
			if sign*sample[i] >= max(sign*samples[before][i], sign*samples[after][i]) {
				value = sign * highest(s.stepper, s.x, i, sign, timeOf(before), timeOf(after))
			}
		}
		t.add(value)
		if k == cycleDetail {
			t.add(sample[i])
		}
	}
}

// clear sets a state that dies out to zero.
func (o delayedOutline) clear(i int) {
	for _, point := range o.points {
		point[i] = 0
	}
	o.span.low[i] = 0
	o.span.high[i] = 0
	o.peaks[i] = nil
}

// iterates runs a map on for some steps.
func (s *delayedSearch) iterates(ctx context.Context, count int) [][]float64 {
	var points [][]float64
	begin := s.stepper.Progress()
	flow.Advance(ctx, s.stepper, begin.To+float64(count), begin.Work+confirmFactor*count, func(flow.Progress) {
		x := s.now()
		for _, i := range s.laps.dying {
			x[i] = 0
		}
		points = append(points, x)
	})
	return points
}

// attractorPoints are a state's peaks, or a map's steps, on the outcome that the search has reached.
func (s *delayedSearch) attractorPoints(ctx context.Context, o Outcome, state, budget int) []float64 {
	switch {
	case s.Discrete:
		count := mostOrbitPoints
		if o.Kind == OutcomeCycle {
			count = int(o.Period)
		}
		var points []float64
		for _, x := range s.iterates(ctx, count) {
			points = append(points, x[state])
		}
		return points
	case o.Kind == OutcomeCycle:
		return s.laps.outline.peaks[state]
	}
	peaks := s.trace(ctx, s.stepper.Progress().To-s.StartTime(), budget, false).peaks[state]
	return peaks[:min(len(peaks), mostOrbitPoints)]
}

// cycleOf runs to the cycle again, as an outcome does not hold the history.
func (d delayed) cycleOf(ctx context.Context, v Values, _ Outcome) (Cycle, bool) {
	search, err := d.newSearch(v, thorough())
	if err != nil {
		return Cycle{}, false
	}
	o, search := search.outcome(ctx)
	if o.Kind != OutcomeCycle || ctx.Err() != nil {
		return Cycle{}, false
	}
	c := Cycle{Period: o.Period, Stability: Undecided, Peaks: o.Peaks}
	if d.Discrete {
		c.Points = search.iterates(ctx, int(o.Period))
		box := extentOf(o.State)
		for _, point := range c.Points {
			box.add(point)
		}
		c.Min, c.Max = box.low, box.high
		return c, true
	}
	outline := search.laps.outline
	c.Points = outline.points
	c.Min, c.Max = outline.span.low, outline.span.high
	for _, least := range c.Min {
		if least <= 0 {
			least = math.NaN()
		}
		c.LogMin = append(c.LogMin, math.Log(least))
	}
	if d.whyNot == "" && !d.lagsUseState() {
		search.addMultipliers(ctx, &c)
	}
	return c, true
}

// addMultipliers judges the cycle that the search is on, if the trivial multiplier shows the others to be right.
func (s *delayedSearch) addMultipliers(ctx context.Context, c *Cycle) {
	equations := delay.NewEquations(s.definition, s.values.Parameters)
	laws := len(lawsOf(s.Model.system(s.values), s.sizes))
	logs := make([]bool, s.n)
	for i, least := range c.Min {
		logs[i] = s.system.Factor[i] && least > 0
	}
	best := worstTrivial
	steps := fewestFloquetSteps
	for try := 0; try < floquetTries && best > goodTrivial; try++ {
		orbit := s.evenly(ctx, c.Period, 2*steps)
		steps *= floquetRefinement
		if orbit == nil {
			return
		}
		multipliers := equations.Multipliers(ctx, orbit, c.Period, logs)
		if len(multipliers) <= laws+1 {
			continue
		}
		miss := cmplx.Abs(multipliers[linalg.Nearest(multipliers, 1)] - 1)
		if miss < best {
			best = miss
			others := delay.Leading(withoutTotals(multipliers, laws+1, true), max(listedMultipliers, s.n))
			noise := multiplierNoise + errorSlack*miss
			for len(others) > 1 && cmplx.Abs(others[len(others)-1]) < noise {
				others = others[:len(others)-1]
			}
			if cmplx.Abs(others[0]) < noise {
				others[0] = 0
			}
			c.judge(others, noise)
		}
	}
}

// evenly runs on for a period, and returns the states and the terms at the ends of its parts, or nil.
func (s *delayedSearch) evenly(ctx context.Context, period float64, parts int) [][]float64 {
	stepper, hasTerms := s.stepper.(flow.TermStepper)
	if !hasTerms {
		return nil
	}
	var orbit [][]float64
	begin := stepper.Progress()
	timeOf := func(k int) float64 { return begin.To + period*float64(k)/float64(parts) }
	terms := s.system.Terms[:len(s.definition.Written.Terms)] // any others are the variations'
	reached := flow.Advance(ctx, stepper, timeOf(parts), begin.Work+preciseCycleSteps, func(p flow.Progress) {
		for len(orbit) <= parts && timeOf(len(orbit)) <= p.To {
			t := timeOf(len(orbit))
			stepper.At(t, s.x)
			stepper.SetTerms(t, s.x)
			orbit = append(orbit, slices.Concat(s.x[:s.n], terms))
		}
	})
	if !reached {
		return nil
	}
	return orbit
}
