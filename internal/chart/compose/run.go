// Package compose lays results out as charts, the same for the screen and for figures.
package compose

import (
	"context"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// Run is a trajectory and its equilibria, with the axes to draw them in.
type Run struct {
	Scene      scene.Scene
	Trajectory *dynamics.Trajectory
	Equilibria *dynamics.Equilibria
	// Central indexes the equilibrium that the run ends at or circles, or is -1.
	Central int
	// Plane frames the phase plane.
	Plane [2]chart.Axis

	// Ensemble is set if the trajectory is that of an ensemble's medians.
	Ensemble *dynamics.Ensemble
	// With observations, either Misfit or MisfitFault is set.
	Misfit      *dynamics.Misfit
	MisfitFault error
	// Pins are the runs at the scene's pins. They have only their Scene, Trajectory and Equilibria.
	Pins []*Run

	// series holds the whole run's axis for each series, and time what the screen shows of them.
	series []chart.Axis
	time   timeFrame
	// height is the axis of a space's third state.
	height chart.Axis
	// courses follow each state, and extent holds the part of them, and of the pins', that is worth framing.
	courses []course
	extent  []chart.Span
	// closeUp frames only the curl of a heavily damped spiral. It ends once a slider moves that out
	// of view, or the axes would jump at every step.
	closeUp bool
	// portrait is nil unless the scene asks for one and the run is the first at its values.
	portrait *study.Portrait
	// field is nil unless the model has one state, or is a flow of two.
	field *study.Field
	// cycles are those last known. They take longer to find than a run, so the next run inherits them.
	cycles []dynamics.Cycle
}

// NewRun asks for a run and frames it. The axes of previous, which may be nil, are kept while they suit.
func NewRun(ctx context.Context, st *study.Study, s scene.Scene, previous *Run) (*Run, error) {
	result, err := st.Run(ctx, s)
	if err != nil {
		return nil, err
	}
	r := &Run{Scene: s, Trajectory: result.Trajectory, Equilibria: result.Equilibria}
	if err := r.compare(ctx, st); err != nil {
		return nil, err
	}
	// A run that follows a change must come at once, so its portrait is left for the caller to overlay.
	unhurried := previous == nil || previous.Scene.Equal(s)
	if previous == nil || !sameSubject(previous.Scene, s) {
		previous = &Run{series: make([]chart.Axis, len(r.Trajectory.Series))}
	}
	for pin := range s.Pins {
		pinned, err := st.Run(ctx, s.Pinned(pin))
		if err != nil {
			return nil, err
		}
		run := &Run{Scene: s.Pinned(pin), Trajectory: pinned.Trajectory, Equilibria: pinned.Equilibria}
		r.Pins = append(r.Pins, run)
	}
	r.frameSeries(previous)
	r.frame(previous)
	switch states := len(s.Model.States); {
	case r.isLagPlane():
		r.Plane[1] = framed(r.Plane[0], r.Scene.Frame[1])
		r.Plane[1].Label = "past " + s.Model.States[0].Name
	case states == 1:
		err = r.addGraph(ctx, st, previous)
	case states == 2 && !s.Model.Discrete && !r.Equilibria.TimeDependent:
		r.field, err = st.Field(ctx, s, r.Window())
	}
	if err == nil && unhurried && HasPortrait(s) {
		r.portrait, err = st.Portrait(ctx, s, r.Window(), PortraitGrid(0, 0))
	}
	return r, err
}

// sameSubject reports whether two scenes are alike enough for one to keep the other's axes.
func sameSubject(a, b scene.Scene) bool {
	return a.Model == b.Model && a.Preset == b.Preset && a.Data == b.Data
}

func (r *Run) label(series int) string {
	m := r.Scene.Model
	if series >= len(m.States) {
		return m.Auxiliaries[series-len(m.States)]
	}
	return stateLabel(m.States[series])
}

// hold returns the axis for a span: logarithmic if the scene asks for it, and previous while that suits.
func hold(s scene.Scene, span chart.Span, previous chart.Axis, label string) chart.Axis {
	if s.Log {
		return span.HoldLog(previous, label)
	}
	return span.Hold(previous, label)
}

func stateLabel(v dynamics.Variable) string {
	return strings.TrimSuffix(v.Name+" "+describe.State(v), " "+v.Name)
}

// Window is the part of the phase plane that is shown.
func (r *Run) Window() study.Plane {
	return study.Plane{{State: r.Scene.X, Range: rangeOf(r.Plane[0])}, {State: r.Scene.Y, Range: rangeOf(r.Plane[1])}}
}

func rangeOf(a chart.Axis) dynamics.Range { return dynamics.Range{Min: a.Min, Max: a.Max} }

// addGraph adds a one-state model's rule, which is the vertical axis of its phase line or cobweb.
func (r *Run) addGraph(ctx context.Context, st *study.Study, previous *Run) (err error) {
	r.field, err = st.Graph(ctx, r.Scene, rangeOf(r.Plane[0]))
	if err != nil {
		return err
	}
	name := r.Scene.Model.States[0].Name
	if r.isCobweb() {
		r.Plane[1] = framed(r.Plane[0], r.Scene.Frame[1])
		r.Plane[1].Label = "next " + name
		return nil
	}
	rates := framedRates(r.field.Graph)
	held := previous.Plane[1]
	if r.Scene.Frame != previous.Scene.Frame {
		held = chart.Axis{}
	}
	r.Plane[1] = framed(rates.Hold(held, name+"'"), r.Scene.Frame[1])
	return nil
}

// CentralState returns the equilibrium that the scene's run ends at or circles, or nil.
func CentralState(ctx context.Context, st *study.Study, s scene.Scene) []float64 {
	run, err := NewRun(ctx, st, s, nil)
	if err != nil || run.Central < 0 {
		return nil
	}
	return run.Equilibria.Points[run.Central].State
}
