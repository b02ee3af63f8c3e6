package dynamics

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/delay"
	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// spareIterates, in values, are kept if a lag varies, as it may yet reach further back than it has: 16 MB.
const spareIterates = 1 << 21

// delayedMap is the flow.Stepper of a map with delays. A lag that is no whole number of steps has no value.
type delayedMap struct {
	iterator *iterator
	terms    []equations.Term
	before   *delay.Prehistory
	// earlier holds the states of the last steps one after another, up to the one before the present.
	earlier         []float64
	longest         float64
	lagsVary        bool
	start, from, to float64
	steps, work     int
}

func newDelayedMap(s *system.System, terms []equations.Term, t float64, x []float64) *delayedMap {
	d := &delayedMap{
		iterator: newIterator(s, x),
		terms:    terms,
		before:   delay.NewPrehistory(s, x),
		start:    t,
		from:     t,
		to:       t,
	}
	for k := range terms {
		_, constant := s.Lags.Constant(k)
		d.lagsVary = d.lagsVary || !constant
	}
	return d
}

func (d *delayedMap) Step(float64) {
	it := d.iterator
	d.from = d.to
	d.work++
	d.SetTerms(d.to, it.x)
	if slices.ContainsFunc(it.system.Terms, math.IsNaN) {
		it.status = flow.Undefined
		return
	}
	n := len(it.x)
	d.earlier = append(d.earlier, it.x...)
	if stop := it.step(d.from); stop != StopFinished {
		d.earlier = d.earlier[:len(d.earlier)-n]
		return
	}
	d.steps++
	d.to = d.start + float64(d.steps)
	spare := d.lagsVary && len(d.earlier) < spareIterates
	if !spare && float64(len(d.earlier)/n) > d.longest+1 {
		d.earlier = d.earlier[n:]
	}
}

// SetTerms implements flow.TermStepper.
func (d *delayedMap) SetTerms(t float64, x []float64) {
	s := d.iterator.system
	var lags []float64
	for k, term := range d.terms {
		if term.Kind != equations.Delayed {
			continue
		}
		if lags == nil || d.lagsVary {
			lags, _ = s.Lags.Eval(t, x)
		}
		s.Terms[k] = x[term.State]
		if lags[k] != 0 {
			s.Terms[k] = d.recall(t, lags[k], term.State)
		}
	}
}

// recall is a state's value some steps before t.
func (d *delayedMap) recall(t, lag float64, state int) float64 {
	if lag < 0 || lag != math.Floor(lag) {
		return math.NaN()
	}
	d.longest = max(d.longest, lag)
	back := lag + math.Round(d.to-t)
	if back > float64(d.steps) {
		return d.before.At(t-lag+1, state) // XPPAUT stores the start after the past's value at the same time
	}
	index := len(d.earlier) - int(back)*len(d.iterator.x) + state
	if index < 0 {
		return math.NaN()
	}
	return d.earlier[index]
}

// Reset implements flow.Resettable. A map's events happen at the end of a step.
func (d *delayedMap) Reset(_ float64, x []float64) {
	d.from = d.to
	copy(d.iterator.x, x)
}

func (d *delayedMap) Progress() flow.Progress {
	return flow.Progress{
		From:       d.from,
		To:         d.to,
		Work:       d.work,
		Status:     d.iterator.status,
		FailedAt:   d.to + 1,
		Culprit:    d.iterator.culprit,
		OutOfRange: d.iterator.outOfRange,
	}
}

func (d *delayedMap) Now() []float64 { return d.iterator.x }

func (d *delayedMap) Dense() bool { return false }

func (d *delayedMap) At(_ float64, x []float64) { copy(x, d.iterator.x) }
