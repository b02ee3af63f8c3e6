package noise

import (
	"math"

	"github.com/nullcline/nullcline/dynamics/internal/equations"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const (
	// gridSlack is the share of a step within which a time counts as its end. It covers the rounding of start + k·dt
	// over more steps than any budget allows.
	gridSlack = 1e-7
	// uniformMean is that of a draw from [0, 1).
	uniformMean = 0.5
)

// Source gives a system the random terms of one run. A draw depends only on the seed, the term and the step.
// One that only an event's assignments use depends on the number of events so far instead, and so not on
// the solver's error in their times.
type Source struct {
	*Plan

	system  *system.System
	start   float64
	streams []stream
	events  int
}

// NewSource serves a run of s that begins at the time start.
func NewSource(p *Plan, s *system.System, start float64, seed uint64) *Source {
	source := &Source{Plan: p, system: s, start: start}
	source.streams = make([]stream, len(p.terms))
	var counts [inRate + 1]int // by use, so that a new auxiliary leaves the path alone
	for k, term := range p.terms {
		if u := p.uses[k]; term.Kind != equations.Delayed {
			source.streams[k] = stream(seed).branch(int(u)).branch(counts[u])
			counts[u]++
		}
	}
	return source
}

// endOf is the time at which a step ends. The first is step 0.
func (s *Source) endOf(step int) float64 { return s.start + float64(float64(step+1)*s.Step) }

// stepUpTo is the step that holds t or ends there, which is -1 at the start.
func (s *Source) stepUpTo(t float64) int {
	step := s.stepFrom(t)
	if t <= s.endOf(step-1) {
		return step - 1
	}
	return step
}

// stepFrom is the step that holds t or begins there.
func (s *Source) stepFrom(t float64) int {
	const lastStep = 1 << 53 // beyond which steps have no times of their own
	step := int(min((t-s.start)/s.Step+gridSlack, lastStep))
	if t >= s.endOf(step) {
		return step + 1
	}
	return step
}

// draw is the value of term k in a step. White noise is held for all its stages, and is zero before the first.
func (s *Source) draw(k, step, stage int) float64 {
	if s.uses[k] == inJump {
		step = s.events
	}
	random := s.streams[k].branch(step)
	kind := s.terms[k].Kind
	if kind == equations.Wiener {
		if step < 0 {
			return 0
		}
		return random.normal() / math.Sqrt(s.Step)
	}
	random = random.branch(stage)
	if kind == equations.Uniform {
		return random.uniform()
	}
	return random.normal()
}

// Draw sets the random terms for a step.
func (s *Source) Draw(step int) {
	for k, term := range s.terms {
		if term.Kind != equations.Delayed {
			s.system.Terms[k] = s.draw(k, step, 0)
		}
	}
}

// DrawAt sets the random terms for the step that led to t.
func (s *Source) DrawAt(t float64) { s.Draw(s.stepUpTo(t)) }

// drawStage sets ran and normal in the rates for a later stage of a step.
func (s *Source) drawStage(step, stage int) {
	for k, term := range s.terms {
		if s.uses[k] == inRate && (term.Kind == equations.Uniform || term.Kind == equations.Normal) {
			s.system.Terms[k] = s.draw(k, step, stage)
		}
	}
}

// Quieten sets the random terms to their means, white noise too if asked.
func (s *Source) Quieten(white bool) {
	for k, term := range s.terms {
		switch {
		case term.Kind == equations.Uniform:
			s.system.Terms[k] = uniformMean
		case term.Kind == equations.Normal, term.Kind == equations.Wiener && white:
			s.system.Terms[k] = 0
		}
	}
}

// CountEvent gives the next event draws of its own.
func (s *Source) CountEvent() { s.events++ }
