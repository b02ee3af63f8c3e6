package tui

import (
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
)

// zoomBindings change the range of the selected parameter.
func (s *session) zoomBindings() []binding {
	zoom := func(direction int) { s.moveRange(zoomFactor(direction), 0) }
	pan := func(direction int) { s.moveRange(1, float64(direction)*panShare) }
	return []binding{
		bindPair("+ -", "zoom the parameter's range", "zoom", zoom, "-", "+", "_", "="),
		bindPair("< >", "pan it", "pan", pan, "<", ">"),
		bind("0", "its whole range", "", s.wholeRange, "0"),
	}
}

// panShare is the share of its width by which a window is panned.
const panShare = 0.25

// zoomFactor scales a window's width: by a half inwards, and by two outwards.
func zoomFactor(direction int) float64 { return math.Pow(2, -float64(direction)) }

// narrowestRange, as a share of its middle, is the narrowest whose ticks can still be told apart.
const narrowestRange = 1e-6

// moved scales a range, about anchor if that is inside and it shrinks, and shifts it by a share of its
// width. The ends stay round.
func moved(r dynamics.Range, anchor, factor, shift float64) dynamics.Range {
	const grains = 50 // rounding then changes the width by a few per cent at most
	width := (r.Max - r.Min) * factor
	middle := (r.Min + r.Max) / 2
	if factor < 1 && anchor >= r.Min && anchor <= r.Max {
		middle = anchor
	}
	grain := number.RoundUp(width / grains)
	if factor != 1 {
		r = dynamics.Range{Min: number.RoundTo(middle-width/2, grain), Max: number.RoundTo(middle+width/2, grain)}
	}
	offset := number.RoundTo(shift*width, grain)
	return dynamics.Range{Min: number.Round(r.Min+offset, exactDigits), Max: number.Round(r.Max+offset, exactDigits)}
}

func tooNarrow(r dynamics.Range) bool { return r.Max-r.Min < narrowestRange*math.Abs(r.Min+r.Max)/2 }

func (s *session) moveRange(factor, shift float64) {
	now, i := s.scene, s.scene.Vary
	if i < 0 || now.Model.Parameters[i].Integer {
		return
	}
	wanted := moved(now.Range(i), now.Values.Parameters[i], factor, shift)
	allowed := now.Model.Allowed(now.Values, dynamics.Sweep{Parameter: i, Range: wanted})
	mostlyOutside := allowed.Max-allowed.Min < (wanted.Max-wanted.Min)*panShare
	if mostlyOutside || tooNarrow(wanted) || now.Model.CheckSweep(now.Values, allowed) != nil {
		s.inform("The range of " + now.Model.Parameters[i].Name + " goes no further that way.")
		return
	}
	s.change(now.WithZoom(i, allowed.Range))
}

func (s *session) wholeRange() {
	if i := s.scene.Vary; i >= 0 {
		s.change(s.scene.WithZoom(i, s.scene.Model.Parameters[i].Range))
	}
}
