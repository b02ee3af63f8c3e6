// Package compose computes what each view shows, and lays it out as charts.
package compose

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// drawingTolerance is ample for a picture. Times and periods come from the outcome, which is tighter.
const drawingTolerance = 1e-7

// Run is one keypress's work: the trajectory, the equilibria, and the frames to draw them in.
type Run struct {
	Scene      scene.Scene
	Trajectory *dynamics.Trajectory
	Equilibria *dynamics.Equilibria
	// Central indexes the equilibrium that the run ends nearest to, or is -1.
	Central int
	// Plane frames the phase plane.
	Plane [2]chart.Axis

	series     []chart.Axis
	nullclines [2][]dynamics.Segment
	field      [][]chart.Vector
	graph      chart.Curve // of a one-state model's rule
	// cycles are those last known. They take longer to find than a run, so the next run inherits them.
	cycles []dynamics.Cycle
}

// NewRun computes a run. The frames of previous, which may be nil, are kept while they suit.
func NewRun(ctx context.Context, s scene.Scene, previous *Run) (*Run, error) {
	r := &Run{Scene: s}
	var err error
	if r.Trajectory, err = s.Model.Simulate(ctx, s.Values, dynamics.Accuracy{RelTol: drawingTolerance}); err != nil {
		return nil, err
	}
	if r.Equilibria, err = s.Model.Equilibria(ctx, s.Values, r.Trajectory); err != nil {
		return nil, err
	}
	if previous == nil || previous.Scene.Model != s.Model || previous.Scene.Preset != s.Preset {
		previous = &Run{series: make([]chart.Axis, len(r.Trajectory.Series))}
	}
	spans := make([]chart.Span, len(r.Trajectory.Series))
	for i, series := range r.Trajectory.Series {
		spans[i].Add(series...)
		r.series = append(r.series, spans[i].Hold(previous.series[i], r.label(i)))
	}
	r.Central, r.cycles = r.central(), previous.cycles
	r.includeEquilibria(spans)
	for _, cycle := range r.surrounding(r.cycles) {
		for i := range cycle.Min {
			spans[i].Add(cycle.Min[i], cycle.Max[i])
		}
	}
	addMargins(spans[:len(s.Model.States)])
	r.Plane[0] = spans[s.X].Hold(previous.Plane[0], r.label(s.X))
	if s.Y < 0 {
		return r, r.graphRule(previous)
	}
	r.Plane[1] = spans[s.Y].Hold(previous.Plane[1], r.label(s.Y))
	if len(s.Model.States) == 2 && !s.Model.Discrete && !r.Equilibria.TimeDependent {
		err = r.sampleField()
	}
	return r, err
}

func (r *Run) label(series int) string {
	m := r.Scene.Model
	if series >= len(m.States) {
		return m.Auxiliaries[series-len(m.States)]
	}
	return stateLabel(m.States[series])
}

func stateLabel(v dynamics.Variable) string {
	return strings.TrimSuffix(v.Name+" "+describe.State(v), " "+v.Name)
}

// Slices are the phase plane's two axes.
func (r *Run) Slices() (x, y dynamics.Slice) {
	return dynamics.Slice{State: r.Scene.X, Range: rangeOf(r.Plane[0])}, dynamics.Slice{State: r.Scene.Y, Range: rangeOf(r.Plane[1])}
}

func rangeOf(a chart.Axis) dynamics.Range { return dynamics.Range{Min: a.Min, Max: a.Max} }

func (r *Run) sampleField() error {
	const fieldSize, nullclineSize = 33, 60
	s := r.Scene
	rule, err := s.Model.Rule(s.Values)
	if err != nil {
		return err
	}
	x, rate := make([]float64, 2), make([]float64, 2)
	r.field = make([][]chart.Vector, fieldSize)
	for row := range r.field {
		r.field[row] = make([]chart.Vector, fieldSize)
		for column := range fieldSize {
			x[s.X], x[s.Y] = r.Plane[0].At(float64(column)/(fieldSize-1)), r.Plane[1].At(float64(row)/(fieldSize-1))
			if !rule(x, rate) {
				clear(rate)
			}
			r.field[row][column] = chart.Vector{X: x[s.X], Y: x[s.Y], DX: rate[s.X], DY: rate[s.Y]}
		}
	}
	across, up := r.Slices()
	r.nullclines, err = s.Model.Nullclines(s.Values, across, up, nullclineSize)
	return err
}

// graphRule samples a one-state model's rule, for its phase line or cobweb.
func (r *Run) graphRule(previous *Run) error {
	const count = 300
	m := r.Scene.Model
	rule, err := m.Rule(r.Scene.Values)
	if err != nil {
		return err
	}
	var span chart.Span
	span.Add(0)
	for k := range count + 1 {
		x, y := []float64{r.Plane[0].At(float64(k) / count)}, []float64{0}
		if !rule(x, y) {
			y[0] = math.NaN()
		}
		r.graph.X, r.graph.Y = append(r.graph.X, x[0]), append(r.graph.Y, y[0])
		span.Add(y[0])
	}
	if r.Plane[1] = span.Hold(previous.Plane[1], m.States[0].Name+"'"); m.Discrete {
		r.Plane[1] = chart.Axis{Label: "next " + m.States[0].Name, Min: r.Plane[0].Min, Max: r.Plane[0].Max}
	}
	return nil
}

// Basins is the phase plane shaded by fate, with the separatrices between the fates.
type Basins struct {
	Survey    *dynamics.Survey
	Manifolds []dynamics.Manifold
}

// Basins surveys the run's phase plane. progress, which may be nil, is given the coarse pictures.
func (r *Run) Basins(ctx context.Context, columns, rows int, progress func(*Basins)) (*Basins, error) {
	x, y := r.Slices()
	m := r.Scene.Model
	manifolds, err := m.Manifolds(ctx, r.Scene.Values, r.Equilibria.Points, x, y)
	if err != nil {
		return nil, err
	}
	options := dynamics.SurveyOptions{Columns: columns, Rows: rows}
	if progress != nil {
		options.Progress = func(s *dynamics.Survey) { progress(&Basins{s, manifolds}) }
	}
	survey, err := m.Basins(ctx, r.Scene.Values, x, y, options)
	return &Basins{survey, manifolds}, err
}

// CentralState returns the equilibrium that the scene's run ends nearest to, or nil.
func CentralState(ctx context.Context, s scene.Scene) []float64 {
	run, err := NewRun(ctx, s, nil)
	if err != nil || run.Central < 0 {
		return nil
	}
	return run.Equilibria.Points[run.Central].State
}

// DistinctCycles returns known with those of more that it lacks.
func DistinctCycles(known, more []dynamics.Cycle) []dynamics.Cycle {
	for _, cycle := range more {
		if !slices.ContainsFunc(known, cycle.Same) {
			known = append(slices.Clip(known), cycle)
		}
	}
	return known
}
