// Package delay solves and linearises equations whose rates depend on earlier states.
package delay

import (
	"slices"
	"sort"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
	"github.com/nullcline/nullcline/dynamics/internal/ivp"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// A curve takes 72 bytes.
const (
	// spareCurves are kept beyond the longest lag so far if a lag varies, as it may yet reach further back: 18 MB.
	spareCurves = 1 << 18
	// mostCurves bounds a history whatever the lags are: 300 MB. A run that needs more ends as undefined.
	mostCurves = 1 << 22
)

// Prehistory gives the states before a run starts.
type Prehistory struct {
	system *system.System
	// start and parameters are those of the run's first moment, which events do not change.
	start, parameters []float64
	varies            bool
	// values are the states at time, if known is set.
	values []float64
	time   float64
	known  bool
	saved  []float64
}

// NewPrehistory is for a run of s from start.
func NewPrehistory(s *system.System, start []float64) *Prehistory {
	return &Prehistory{
		system:     s,
		start:      slices.Clone(start),
		parameters: slices.Clone(s.P),
		varies:     s.Past.UsesTime(),
		values:     make([]float64, s.N),
		saved:      make([]float64, len(s.P)),
	}
}

// At is a state's value at time t.
func (p *Prehistory) At(t float64, state int) float64 {
	if !p.known || p.varies && t != p.time {
		copy(p.saved, p.system.P)
		copy(p.system.P, p.parameters)
		p.system.Past.Into(t, p.start, p.values)
		copy(p.system.P, p.saved)
		p.time = t
		p.known = true
	}
	return p.values[state]
}

// curve is one state over one step. If unit is not zero, the polynomial is that of ln(x/unit).
type curve struct {
	polynomial ivp.Piece
	unit       float64
}

func (c *curve) at(share float64) float64 {
	u := c.polynomial.At(share)
	if c.unit == 0 {
		return u
	}
	return c.unit * expr.Exponential(u)
}

// segment is a step's dense output, with a curve for each state that is delayed.
type segment struct {
	// It holds from from until the next begins. width is the length of the solver's step, which may have been cut.
	from, width float64
	curves      []curve
}

func (s *segment) share(t float64) float64 { return (t - s.from) / s.width }

// history is the solution from start to end, as far back as it is still needed.
type history struct {
	start, end float64
	segments   []segment
	// dropped counts the segments that have been forgotten, and spare holds the last one's room.
	dropped int
	spare   []curve
}

// add appends a copy of s, which holds until end.
func (h *history) add(s segment, end float64) {
	s.curves = append(h.spare[:0], s.curves...)
	h.spare = nil
	h.segments = append(h.segments, s)
	h.end = end
}

// cut removes what follows t, which lies in the last segment.
func (h *history) cut(t float64) {
	if last := len(h.segments) - 1; last >= 0 && h.segments[last].from >= t {
		h.segments = h.segments[:last]
	}
	h.end = t
}

// forget drops the segments that end before t, except for some spare curves.
func (h *history) forget(t float64, spare int) {
	for len(h.segments) > 1 {
		curves := len(h.segments) * len(h.segments[0].curves)
		needless := h.segments[1].from < t && curves > spare
		if !needless && curves <= mostCurves {
			return
		}
		h.spare = h.segments[0].curves
		h.segments[0].curves = nil
		h.segments = h.segments[1:]
		h.dropped++
	}
}

// find returns the segment that holds t, or nil if it is forgotten. cursor remembers where the last was found.
func (h *history) find(t float64, cursor *int) *segment {
	last := len(h.segments) - 1
	i := *cursor - h.dropped
	holds := i >= 0 && i <= last && h.segments[i].from <= t && (i == last || t < h.segments[i+1].from)
	if !holds {
		i = sort.Search(last+1, func(i int) bool { return h.segments[i].from > t }) - 1
		*cursor = i + h.dropped
	}
	if i < 0 {
		return nil
	}
	return &h.segments[i]
}
