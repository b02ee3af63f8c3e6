package study

import (
	"context"
	"math"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// These resolutions exceed what a large terminal shows, and together cost a fraction of a millisecond.
const (
	arrowsAcross     = 33
	nullclinesAcross = 60
	graphIntervals   = 300
)

// Arrow is the rate of change of a plane's two states, at a place in it.
type Arrow struct{ X, Y, DX, DY float64 }

// Field is a model's right-hand side over a window. A model of two states has Arrows and
// Nullclines, and a model of one has a Graph.
type Field struct {
	// Arrows[row][column] is a regular grid over the window.
	Arrows     [][]Arrow
	Nullclines [2][]dynamics.Segment
	// Graph pairs values of the state with its rate or its next value, which is NaN where undefined.
	Graph [][2]float64
}

// Field samples the direction field and the nullclines of a two-state model.
func (st *Study) Field(ctx context.Context, s scene.Scene, plane Plane) (*Field, error) {
	r := about(s)
	r.plane = plane
	return st.fields.ask(ctx, st.turns, r, func(ctx context.Context) (*Field, error) {
		rule, err := s.Model.Rule(s.Values)
		if err != nil {
			return nil, err
		}
		nullclines, err := s.Model.NullclinesContext(ctx, s.Values, plane[0], plane[1], nullclinesAcross)
		return &Field{Arrows: sampleArrows(rule, plane), Nullclines: nullclines}, err
	})
}

func within(r dynamics.Range, share float64) float64 { return r.Min + share*(r.Max-r.Min) }

func sampleArrows(rule func(x, out []float64) bool, plane Plane) [][]Arrow {
	across, up := plane[0].State, plane[1].State
	state := make([]float64, 2)
	rate := make([]float64, 2)
	arrows := make([][]Arrow, arrowsAcross)
	for row := range arrows {
		arrows[row] = make([]Arrow, arrowsAcross)
		for column := range arrowsAcross {
			state[across] = within(plane[0].Range, float64(column)/(arrowsAcross-1))
			state[up] = within(plane[1].Range, float64(row)/(arrowsAcross-1))
			if !rule(state, rate) {
				clear(rate)
			}
			arrows[row][column] = Arrow{X: state[across], Y: state[up], DX: rate[across], DY: rate[up]}
		}
	}
	return arrows
}

// Graph samples the right-hand side of a one-state model, for its phase line or cobweb.
func (st *Study) Graph(ctx context.Context, s scene.Scene, window dynamics.Range) (*Field, error) {
	r := about(s)
	r.plane[0].Range = window
	return st.fields.ask(ctx, st.turns, r, func(context.Context) (*Field, error) {
		rule, err := s.Model.Rule(s.Values)
		if err != nil {
			return nil, err
		}
		graph := make([][2]float64, graphIntervals+1)
		for k := range graph {
			point := &graph[k]
			point[0] = within(window, float64(k)/graphIntervals)
			if !rule(point[:1], point[1:]) {
				point[1] = math.NaN()
			}
		}
		return &Field{Graph: graph}, nil
	})
}
