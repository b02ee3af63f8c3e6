package tui

import (
	"math"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/number"
)

// slider is a parameter, a start or the time span, with its current value.
type slider struct {
	dynamics.Variable
	value float64
}

// The time slider reaches from this share of the preset's span to this multiple of it.
const shortestRun, longestRun = 0.05, 50

func sliderCount(s scene.Scene) int { return len(s.Model.Parameters) + len(s.Model.States) + 1 }

// startSlider is the index of the slider for a state's start.
func startSlider(s scene.Scene, state int) int { return len(s.Model.Parameters) + state }

func sliderOf(s scene.Scene, i int) slider {
	m := s.Model
	var sl slider
	switch state := i - len(m.Parameters); {
	case state < 0:
		sl = slider{m.Parameters[i], s.Values.Parameters[i]}
		sl.Range = s.Range(i)
	case state < len(m.States):
		sl = slider{m.States[state], s.Values.Start[state]}
		sl.Meaning = strings.TrimSuffix("start of "+sl.Name+", "+sl.Meaning, ", ")
	default:
		usual := s.Base().Time
		sl.Variable = dynamics.Variable{Name: "time", Meaning: "length of the run", Log: true, Integer: m.Discrete}
		sl.value = s.Values.Time
		sl.Range = dynamics.Range{Min: number.Round(usual*shortestRun, exactDigits), Max: usual * longestRun}
		if m.Discrete {
			sl.Range.Min = math.Ceil(sl.Range.Min)
		}
	}
	sl.Log = sl.Log && sl.Range.Min > 0
	return sl
}

func withSlider(s scene.Scene, i int, value float64) scene.Scene {
	s.Values = s.Values.Clone()
	switch state := i - len(s.Model.Parameters); {
	case state < 0:
		s.Values.Parameters[i] = value
	case state < len(s.Model.States):
		s.Values.Start[state] = value
	default:
		s.Values.Time = value
	}
	return s
}

// share is where a value lies along the track, from 0 to 1.
func (s slider) share(value float64) float64 {
	r := s.Range
	share := (value - r.Min) / (r.Max - r.Min)
	if s.Log {
		share = math.Log(max(value, r.Min)/r.Min) / math.Log(r.Max/r.Min)
	}
	if !(share > 0) {
		return 0
	}
	return min(share, 1)
}

func (s slider) at(share float64) float64 {
	if s.Log {
		return s.Range.Min * math.Pow(s.Range.Max/s.Range.Min, share)
	}
	return s.Range.Min + share*(s.Range.Max-s.Range.Min)
}

// The sizes of a step, in normal steps.
const (
	fineStep   = 0.1
	normalStep = 1
	coarseStep = 10
	// coarsestLogStep keeps a step down from reaching zero.
	coarsestLogStep = 5
)

const (
	// stepsAcross becomes about a hundred once the stride is rounded up.
	stepsAcross = 150
	// logStride is the share of its value by which a logarithmic slider steps.
	logStride = 0.05
	// exactDigits is as many as stay free of binary noise after a sum.
	exactDigits = 14
)

// stride is the round distance of one step.
func (s slider) stride(size float64) float64 {
	switch {
	case s.Log:
		stride := number.RoundUp(max(s.value, s.Range.Min)*logStride) * min(size, coarsestLogStep)
		if s.Integer {
			return max(1, math.Round(stride))
		}
		return stride
	case s.Integer:
		return max(1, math.Round(size/2))
	}
	return number.RoundUp((s.Range.Max-s.Range.Min)/stepsAcross) * size
}

// stepped returns the next round value in a direction. It stops at the ends of the track.
func (s slider) stepped(direction int, size float64) float64 {
	const noise = 1e-6 // of a stride; a value this near to a multiple is on it
	stride := float64(direction) * s.stride(size)
	next := (math.Floor(s.value/stride+noise) + 1) * stride
	if size > normalStep { // a coarse step keeps the digits that finer ones chose
		next = s.value + stride
	}
	low, high := min(s.Range.Min, s.value), max(s.Range.Max, s.value)
	return min(max(number.Round(next, exactDigits), low), high) + 0
}

// rounded returns the nearest value on the track that a step could reach.
func (s slider) rounded(value float64) float64 {
	s.value = value
	return min(max(number.RoundTo(value, s.stride(normalStep)), s.Range.Min), s.Range.Max) + 0
}
