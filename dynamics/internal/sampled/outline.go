package sampled

import (
	"slices"

	"github.com/nullcline/nullcline/dynamics/internal/flow"
	"github.com/nullcline/nullcline/dynamics/internal/linalg"
)

// turnShare of a step locates a peak, whose height is then off by about its square.
const turnShare = 1e-6

// Outline is the course of some laps in a row.
type Outline struct {
	// Samples holds the start of each lap.
	Samples  [][]float64
	Duration float64
	Min, Max []float64
	// Points trace the course, if that was asked for. Each of Jumps indexes one that an event led to.
	Points [][]float64
	Jumps  []int
	// End is where the last lap ended. It is nil if one failed.
	End []float64
}

// Outline follows some laps from x, with detail points on each step.
func (m *Map) Outline(x []float64, laps, detail int) Outline {
	m.follow()
	o := &outliner{system: m, detail: detail, last: slices.Clone(x)}
	o.Min, o.Max = slices.Clone(x), slices.Clone(x)
	if detail > 0 && !m.system.Discrete {
		o.Points = [][]float64{slices.Clone(x)}
	}
	for range laps {
		o.Samples = append(o.Samples, slices.Clone(x))
		m.advance(x, m.Tolerance, o.add)
		o.Duration += m.Last.Duration
		if !m.Last.Completed {
			return o.Outline
		}
		x = slices.Clone(m.Reached)
	}
	o.End = x
	return o.Outline
}

type outliner struct {
	Outline
	system *Map
	detail int
	// last is the state at the start of the step.
	last []float64
}

func (o *outliner) add(s flow.Stepper) {
	p := s.Progress()
	if p.To > p.From {
		o.addTurns(s, p.From, p.To)
		for k := 1; k < o.detail; k++ {
			x := make([]float64, len(o.last))
			s.At(p.From+(p.To-p.From)*float64(k)/float64(o.detail), x)
			o.Points = append(o.Points, x)
		}
	}
	copy(o.last, s.Now())
	o.widen(o.last)
	if o.detail > 0 {
		if p.Jumped {
			o.Jumps = append(o.Jumps, len(o.Points))
		}
		o.Points = append(o.Points, slices.Clone(o.last))
	}
}

// addTurns takes in the extremes within a step.
func (o *outliner) addTurns(s flow.Stepper, from, to float64) {
	rule := o.system.system.Rule
	before := make([]float64, len(o.last))
	after := make([]float64, len(o.last))
	rule.Into(from, o.last, before)
	rule.Into(to, s.Now(), after)
	x := make([]float64, len(o.last))
	for i := range x {
		if !(before[i]*after[i] < 0) {
			continue
		}
		rate := func(t float64) float64 {
			s.At(t, x)
			rates, _ := rule.Eval(t, x)
			return rates[i]
		}
		turn, _ := linalg.Root(rate, from, to, before[i], after[i], turnShare*(to-from))
		s.At(turn, x)
		o.widen(x)
	}
}

func (o *outliner) widen(x []float64) {
	for i, value := range x {
		o.Min[i] = min(o.Min[i], value)
		o.Max[i] = max(o.Max[i], value)
	}
}
