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
	// Each point of a graph of samples takes a run through a whole period.
	sampledGraphIntervals = 60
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
	r := within(s, plane)
	return st.fields.ask(ctx, st.turns, r, func(ctx context.Context) (*Field, error) {
		rule, err := s.Model.Rule(s.Values)
		if err != nil {
			return nil, err
		}
		scales := scalesOf(s, plane)
		nullclines, err := traceNullclines(ctx, s, scales)
		return &Field{Arrows: sampleArrows(rule, scales), Nullclines: nullclines}, err
	})
}

func traceNullclines(ctx context.Context, s scene.Scene, plane [2]scale) (all [2][]dynamics.Segment, err error) {
	columns, rows := plane[0].pieces(), plane[1].pieces()
	resolution := nullclinesAcross / min(len(columns), len(rows))
	for _, across := range columns {
		for _, up := range rows {
			found, err := s.Model.NullclinesContext(ctx, s.Values, across, up, resolution)
			if err != nil {
				return all, err
			}
			all[0] = append(all[0], found[0]...)
			all[1] = append(all[1], found[1]...)
		}
	}
	return all, nil
}

func sampleArrows(rule func(x, out []float64) bool, plane [2]scale) [][]Arrow {
	across, up := plane[0].State, plane[1].State
	state := make([]float64, 2)
	rate := make([]float64, 2)
	arrows := make([][]Arrow, arrowsAcross)
	for row := range arrows {
		arrows[row] = make([]Arrow, arrowsAcross)
		for column := range arrowsAcross {
			state[across] = plane[0].at(float64(column) / (arrowsAcross - 1))
			state[up] = plane[1].at(float64(row) / (arrowsAcross - 1))
			if !rule(state, rate) {
				clear(rate)
			}
			arrows[row][column] = Arrow{X: state[across], Y: state[up], DX: rate[across], DY: rate[up]}
		}
	}
	return arrows
}

// Graph samples the right-hand side of a one-state model, for its phase line or cobweb. For a forced
// one, it gives the state a period later.
func (st *Study) Graph(ctx context.Context, s scene.Scene, window dynamics.Range) (*Field, error) {
	r := within(s, Plane{{Range: window}})
	return st.fields.ask(ctx, st.turns, r, func(ctx context.Context) (*Field, error) {
		across := scalesOf(s, r.plane)[0]
		graph, err := graphOfSamples(ctx, s, across)
		if graph == nil && err == nil {
			graph, err = graphOfRule(s, across)
		}
		return &Field{Graph: graph}, err
	})
}

func graphOfRule(s scene.Scene, across scale) ([][2]float64, error) {
	rule, err := s.Model.Rule(s.Values)
	if err != nil {
		return nil, err
	}
	graph := make([][2]float64, graphIntervals+1)
	for k := range graph {
		point := &graph[k]
		point[0] = across.at(float64(k) / graphIntervals)
		if !rule(point[:1], point[1:]) {
			point[1] = math.NaN()
		}
	}
	return graph, nil
}

// graphOfSamples is nil for a model that is not forced.
func graphOfSamples(ctx context.Context, s scene.Scene, across scale) ([][2]float64, error) {
	starts := make([][]float64, sampledGraphIntervals+1)
	for k := range starts {
		starts[k] = []float64{across.at(float64(k) / sampledGraphIntervals)}
	}
	samples, err := s.Model.NextSamples(ctx, s.Values, starts)
	var graph [][2]float64
	for k, next := range samples {
		point := [2]float64{starts[k][0], math.NaN()}
		if next != nil {
			point[1] = next[0]
		}
		graph = append(graph, point)
	}
	return graph, err
}
