package scene

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/words/number"
	"github.com/nullcline/nullcline/internal/words/suggest"
)

// The words that switch a part of the look off, in flags and in files.
const (
	auto = "auto"
	none = "none"
)

// PlotsNames are the ways to draw a time series.
func PlotsNames() []string { return []string{"dots", "lines", "heat"} }

// ReadPlots takes one of PlotsNames.
func (s Scene) ReadPlots(text string) (Scene, error) {
	if suggest.Index(text, PlotsNames()) < 0 {
		return s, suggest.Unknown("kind of plot", text, PlotsNames())
	}
	isHeat, hasPatches := strings.EqualFold(text, "heat"), s.Families() != nil
	if isHeat && !hasPatches {
		return s, fmt.Errorf("a heat map needs %d or more states that are numbered in a row, as x1, x2 and so on",
			fewestPatches)
	}
	s.Lines = strings.EqualFold(text, "lines")
	s.Curves = hasPatches && !isHeat
	return s, nil
}

func (s Scene) plotsText() string {
	if s.ShowsHeatMap() {
		return "heat"
	}
	if s.Lines {
		return "lines"
	}
	return "dots"
}

// ReadWindow takes FROM:TO, which must overlap the run, or auto.
func (s Scene) ReadWindow(text string) (Scene, error) {
	window, err := parseLimits(text)
	if err != nil {
		return s, err
	}
	if !s.showsRun(window) {
		run := s.runTimes()
		return s, fmt.Errorf("%s lies outside the run, which goes from t = %g to %g", text, run.Min, run.Max)
	}
	s.Window = window
	return s, nil
}

func (s Scene) runTimes() dynamics.Range {
	start := s.Model.StartTime()
	return dynamics.Range{Min: start, Max: start + s.Values.Time}
}

func (s Scene) showsRun(window dynamics.Range) bool {
	run := s.runTimes()
	overlaps := window.Min < run.Max && window.Max > run.Min
	return overlaps || window == dynamics.Range{}
}

// ReadFrame takes the limits across and up, as in 0:1,0:0.5. Either, or the whole, may be auto.
func (s Scene) ReadFrame(text string) (Scene, error) {
	var frame [2]dynamics.Range
	parts := strings.Split(text, ",")
	if len(parts) != len(frame) && !strings.EqualFold(text, auto) {
		return s, fmt.Errorf("%q is not two ranges, across and up; write it like 0:1,0:0.5", text)
	}
	for axis, part := range parts {
		limits, err := parseLimits(part)
		if err != nil {
			return s, err
		}
		if !s.fitsAxis(axis, limits) {
			return s, fmt.Errorf("%s reaches zero, which a logarithmic axis cannot; start above 0", part)
		}
		frame[axis] = limits
	}
	s.Frame = frame
	return s, nil
}

// fitsAxis reports whether the phase plane can show the limits across (axis 0) or up (axis 1).
func (s Scene) fitsAxis(axis int, limits dynamics.Range) bool {
	state := s.X
	if axis == 1 && s.Y >= 0 {
		state = s.Y
	}
	signed := !s.Model.States[state].Population && limits.Min < 0 // such a state keeps a plain axis
	logarithmic := s.Log && !signed
	return !logarithmic || limits.Min > 0 || limits == dynamics.Range{}
}

func (s Scene) frameText() string {
	if s.Frame == [2]dynamics.Range{} {
		return auto
	}
	return limitsText(s.Frame[0]) + "," + limitsText(s.Frame[1])
}

// WithoutUnfitLimits drops a window that the run has left, and limits that a logarithmic axis cannot show.
func (s Scene) WithoutUnfitLimits() Scene {
	if !s.showsRun(s.Window) {
		s.Window = dynamics.Range{}
	}
	for axis, limits := range s.Frame {
		if !s.fitsAxis(axis, limits) {
			s.Frame[axis] = dynamics.Range{}
		}
	}
	return s
}

// parseLimits reads LOW:HIGH, or auto as the zero range.
func parseLimits(text string) (dynamics.Range, error) {
	if strings.EqualFold(strings.TrimSpace(text), auto) {
		return dynamics.Range{}, nil
	}
	r, err := ParseRange(text)
	switch {
	case err != nil:
		return r, err
	case r.Min >= r.Max:
		return r, fmt.Errorf("%s is out of order; the first number must be below the second", text)
	case math.IsInf(r.Max-r.Min, 0):
		return r, fmt.Errorf("%s is too wide to draw", text)
	}
	return r, nil
}

func limitsText(r dynamics.Range) string {
	if r == (dynamics.Range{}) {
		return auto
	}
	return number.Exact(r.Min) + ":" + number.Exact(r.Max)
}

// ReadTurn takes TURN or TURN,TILT, in degrees.
func (s Scene) ReadTurn(text string) (Scene, error) {
	turnText, tiltText, hasTilt := strings.Cut(text, ",")
	if !hasTilt {
		tiltText = "0"
	}
	turn, turnErr := number.Parse(turnText)
	tilt, tiltErr := number.Parse(tiltText)
	if cmp.Or(turnErr, tiltErr) != nil {
		return s, fmt.Errorf("%q is not a turn and a tilt in degrees; write it like 30,10", text)
	}
	s.Turn, s.Tilt = turn, tilt
	return s, nil
}

func (s Scene) turnText() string { return number.Exact(s.Turn) + "," + number.Exact(s.Tilt) }

// ReadAxes takes one state for the axis across, two for a plane or three for a space.
func (s Scene) ReadAxes(text string) (Scene, error) {
	var states []int
	for name := range strings.SplitSeq(text, ",") {
		i, err := s.Model.State(strings.TrimSpace(name))
		if err != nil {
			return s, err
		}
		if slices.Contains(states, i) {
			return s, fmt.Errorf("%s is named twice; the axes must differ", name)
		}
		states = append(states, i)
	}
	next := s
	switch len(states) {
	case 1:
		next.X = states[0]
	case 2:
		next.X, next.Y, next.Z = states[0], states[1], -1
	case 3:
		next.X, next.Y, next.Z = states[0], states[1], states[2]
	default:
		return s, errors.New("a plot has at most three axes")
	}
	next = next.Tidy()
	if next.X != s.X || next.Y != s.Y {
		next.Frame = [2]dynamics.Range{} // it was for other states
	}
	return next, nil
}

func (s Scene) axesText() string {
	var names []string
	for _, state := range []int{s.X, s.Y, s.Z} {
		if state >= 0 {
			names = append(names, s.Model.States[state].Name)
		}
	}
	return strings.Join(names, ",")
}

// OverlayNames are what can be shown, alone or joined with +.
func OverlayNames() []string { return []string{"basins", "peaks", "portrait", none} }

// ReadOverlays is WithOverlays for a list that may hold a mistake.
func (s Scene) ReadOverlays(text string) (Scene, error) {
	for name := range strings.SplitSeq(text, "+") {
		if suggest.Index(name, OverlayNames()) < 0 {
			return s, suggest.Unknown("overlay", name, OverlayNames())
		}
	}
	return s.WithOverlays(strings.ToLower(text)), nil
}
