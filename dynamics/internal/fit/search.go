package fit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
)

const (
	// searchBudget, in operations, takes a few seconds. A start may use one of startsPerBudget parts,
	// and the last descent one of polishesPerBudget.
	searchBudget      = 3_000_000_000
	startsPerBudget   = 12
	polishesPerBudget = 2
	// batchSize starts run side by side. It does not depend on the cores, as the result must not.
	batchSize = 4
	// mostStarts ends the search of a small problem in which no minimum stands out.
	mostStarts = 240
	// sameCost is the share by which two descents to one minimum may differ.
	sameCost = 1e-3
	// A fit that leaves goodFit of the data's variance unexplained is trusted once leastHits starts agree on it.
	// A worse one needs more in proportion, as the wrong minima of a cycle are easy to find again.
	goodFit   = 0.05
	leastHits = 3
	// Twice as many hits always do, once staleStarts in a row have found nothing better.
	staleStarts = 48
	// After mostUnjoined starts have found a solution that no run can follow, no other will have more luck.
	mostUnjoined = 12
	// settledGain is the share of the cost left to gain at which a fit has converged: the values are then
	// within a few hundredths of a standard error.
	settledGain = 1e-6
)

// PoorFit is the Unexplained share from which a model says nothing of the data.
const PoorFit = 0.9

// searching is accurate enough to rank minima, and gives up early on values that make the equations stiff.
func searching() accuracy {
	return accuracy{solution: 1e-5, variations: uncontrolled, steps: 20, forcedSteps: 50}
}

// polishing gives about eight digits.
func polishing() accuracy {
	return accuracy{solution: 1e-10, variations: 1e-7, steps: 5000, forcedSteps: 1000}
}

// accuracyOf lets some later starts take many more steps, in case the model is stiff at its best fit too.
func accuracyOf(start int) accuracy {
	const patientEvery, patience = 6, 20
	a := searching()
	if start > 0 && start%patientEvery == 0 {
		a.steps *= patience
	}
	return a
}

// search is what all starts share. Only the record of progress changes.
type search struct {
	*Problem

	series      []*series
	auxObserved bool
	// unit divides the residuals, and variation is the cost of a constant for each series.
	unit, variation float64
	timeScale       float64
	// typical is each unknown's magnitude, and byTime the power of the time scale in that.
	typical, byTime []float64
	// amounts marks the states that keep above zero.
	amounts []bool
	// identity is the slopes of a state by itself and by the free parameters.
	identity []float64
	// canMatch says that the rates alone give the slopes of the data, and canShoot that a run can begin anywhere.
	canMatch, canShoot bool

	mutex sync.Mutex
	shown float64
}

// Search returns the best fit that it finds, or nil if no run reaches every observation or ctx is done.
func Search(ctx context.Context, p *Problem) *Result {
	s := newSearch(p)
	t := s.explore(ctx)
	if ctx.Err() != nil {
		return nil
	}
	best := candidate{values: p.given()} // which may need more steps than the search allows
	if len(t.candidates) > 0 {
		best = t.best()
	}
	w := s.newWorker(ctx, searchBudget/polishesPerBudget, polishing())
	d := w.polish(best.values)
	if math.IsInf(d.cost, 1) || ctx.Err() != nil {
		return nil
	}
	d, stuck := d.unstick()
	result := d.result()
	result.Stuck = stuck
	result.Starts = t.starts
	result.Hits = t.hits()
	result.Rival = s.rival(result, t)
	if u := t.unjoined; u != nil && hopelessRatio*u.cost < d.cost {
		result.Unjoined = &Rival{Values: u.values, RSS: s.rss(u.cost)}
	}
	return result
}

func newSearch(p *Problem) *search {
	d := p.Definition
	n := p.states()
	s := &search{
		Problem:  p,
		series:   p.Data.split(n + len(d.Aux)),
		canMatch: !d.Discrete && len(d.Events) == 0 && d.Written == nil,
		canShoot: p.Simulate == nil,
		identity: make([]float64, n*len(p.Unknowns)),
		shown:    math.Inf(1),
	}
	s.measureData()
	var logs []float64
	logs, s.byTime = s.balanced()
	for _, log := range logs {
		s.typical = append(s.typical, math.Exp(log))
	}
	for i := range n {
		s.identity[i*len(p.Unknowns)+i] = 1
		signed := s.series[i] != nil && s.series[i].signed
		s.amounts = append(s.amounts, p.Unknowns[i].Min >= 0 || p.NonNegative[i] && !signed)
	}
	return s
}

// measureData sets auxObserved, unit, variation and timeScale.
func (s *search) measureData() {
	var squares, variation, slowest float64
	for i, observed := range s.series {
		if observed == nil {
			continue
		}
		s.auxObserved = s.auxObserved || i >= s.states()
		whole, centred := observed.squares(s.Data.Log)
		squares += whole
		variation += centred
		slowest = max(slowest, observed.timeScale())
	}
	s.unit = cmp.Or(math.Sqrt(squares/float64(len(s.Data.Observations))), 1)
	s.variation = variation / (s.unit * s.unit)
	s.timeScale = cmp.Or(slowest, s.Data.span(), 1)
}

func (s *search) rss(cost float64) float64 { return cost * s.unit * s.unit }

// report shows the values of a whole run, if they are the best so far.
func (s *search) report(values []float64, cost float64) {
	if s.Progress == nil {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if cost < (1-settledGain)*s.shown {
		s.shown = cost
		s.Progress(slices.Clone(values), s.rss(cost))
	}
}

// tally is what the starts so far have found.
type tally struct {
	// candidates are in the order of their starts, and least is the lowest of their costs.
	candidates        []candidate
	least, negligible float64
	starts, work      int
	// stale counts the starts since the last that found a better minimum.
	stale int
	// unjoined is the best of the workers' own.
	unjoined *candidate
	// unjoinedHits counts the workers that had one.
	unjoinedHits int
}

// explore follows starts until enough of them agree on the best fit, or the budget is spent.
func (s *search) explore(ctx context.Context) *tally {
	t := &tally{least: math.Inf(1), negligible: searching().negligible(s.Data)}
	anyFree := slices.ContainsFunc(s.Unknowns, func(u Unknown) bool { return !u.Fixed })
	for anyFree && t.starts < mostStarts && t.work < searchBudget && !s.trusts(t) {
		var workers [batchSize]*worker
		var found [batchSize]candidate
		s.Parallel(ctx, batchSize, func() func(int) {
			return func(task int) {
				workers[task] = s.newWorker(ctx, searchBudget/startsPerBudget, accuracyOf(t.starts+task))
				found[task] = workers[task].follow(t.starts+task, t.least)
			}
		})
		if ctx.Err() != nil {
			break
		}
		for task, w := range workers {
			t.add(found[task], w)
		}
	}
	return t
}

func (t *tally) add(c candidate, w *worker) {
	t.starts++
	t.stale++
	t.work += w.work
	if (1+sameCost)*c.cost < t.least {
		t.stale = 0
	}
	if !math.IsInf(c.cost, 1) {
		t.candidates = append(t.candidates, c)
		t.least = min(t.least, c.cost)
	}
	if w.unjoined == nil {
		return
	}
	t.unjoinedHits++
	if t.unjoined == nil || w.unjoined.cost < t.unjoined.cost {
		t.unjoined = w.unjoined
	}
}

func (s *search) trusts(t *tally) bool {
	stale := t.stale >= staleStarts && t.hits() >= 2*leastHits
	if stale || t.least <= t.negligible || t.unjoinedHits >= mostUnjoined {
		return true
	}
	unexplained := min(1, t.least/s.variation)
	return float64(t.hits()) >= leastHits*max(1, unexplained/goodFit)
}

func (t *tally) isHit(c candidate) bool { return c.cost <= (1+sameCost)*t.least+t.negligible }

func (t *tally) hits() int {
	count := 0
	for _, c := range t.candidates {
		if t.isHit(c) {
			count++
		}
	}
	return count
}

// best prefers the earliest of those that are as good as any, which lies nearest to the given values.
func (t *tally) best() candidate {
	const tie = 1e-5 // what the accuracy of the search cannot resolve
	isBest := func(c candidate) bool { return c.cost <= (1+tie)*t.least+t.negligible }
	return t.candidates[slices.IndexFunc(t.candidates, isBest)]
}

// fully is the effort that leaves nothing to gain.
func fully() effort { return effort{gain: 1e-12, evaluations: 200} }

// unstick holds the unknowns of Timing, and lists them, if only they keep a descent from settling.
// The cost jumps wherever an event passes an observation, and its least value is often at such a jump.
func (d *descent) unstick() (settled *descent, stuck []int) {
	for j, u := range d.Unknowns {
		if u.Timing && !u.Fixed {
			stuck = append(stuck, j)
		}
	}
	if stuck == nil || len(d.Definition.Events) == 0 || d.settled(settledGain) {
		return d, nil
	}
	held := d.plan
	held.timed = true
	settled = d.newStage(d.path(), held).descend(fully())
	if !settled.settled(settledGain) {
		return d.newStage(settled.path(), d.plan).descend(effort{}), nil
	}
	return settled, stuck
}

// polish descends at full accuracy. What has no effect goes back to its given value.
func (w *worker) polish(values []float64) *descent {
	d := w.newStage(single(values), plan{until: w.Data.last()}).descend(fully())
	last := plan{until: w.Data.last(), linear: true}
	d = w.newStage(d.path(), last).descend(fully())
	values = d.path().values
	restored := slices.Clone(values)
	for j, u := range w.Unknowns {
		if !math.IsInf(d.cost, 1) && !slices.ContainsFunc(d.column(j), func(slope float64) bool { return slope != 0 }) {
			restored[j] = u.Given
		}
	}
	if slices.Equal(restored, values) {
		return d
	}
	cost := d.cost
	d = w.newStage(single(restored), last).descend(effort{})
	if d.cost <= (1+settledGain)*cost {
		return d
	}
	return w.newStage(single(values), last).descend(effort{})
}
