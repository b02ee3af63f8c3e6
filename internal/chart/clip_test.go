package chart

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestClip(t *testing.T) {
	const tolerance = 10 * roundingSlack // Clip widens the square by that slack
	type point = [2]float64
	for name, c := range map[string]struct {
		a, b point
		want []float64 // both ends, or nil if nothing is left
	}{
		"inside":        {a: point{0.1, 0.2}, b: point{0.3, 0.4}, want: []float64{0.1, 0.2, 0.3, 0.4}},
		"leaving":       {a: point{0.5, 0.5}, b: point{1.5, 1}, want: []float64{0.5, 0.5, 1, 0.75}},
		"right through": {a: point{2, 1}, b: point{-2, 0}, want: []float64{1, 0.75, 0, 0.5}},
		"along an edge": {a: point{-1, 0}, b: point{2, 0}, want: []float64{0, 0, 1, 0}},
		"past a corner": {a: point{0.8, 1.5}, b: point{1.5, 0.8}},
		"above":         {a: point{0, 2}, b: point{1, 2}},
		"broken":        {a: point{math.NaN(), 0}, b: point{0.5, 0.5}},
	} {
		from, to, visible := Clip(c.a, c.b)
		got := append(from[:], to[:]...)
		if visible != (c.want != nil) || visible && !floats.EqualApprox(got, c.want, tolerance) {
			t.Errorf("%s: got %v, visible %t", name, got, visible)
		}
	}
}

func TestLocate(t *testing.T) {
	c := Chart{X: Axis{Max: 4}, Y: Axis{Min: -1, Max: 1}}
	if place, inside := c.Locate(Mark{X: 1, Y: 1}); !inside || place != (Vector{X: 0.25, Y: 1}) {
		t.Errorf("on the edge: got %v, %t", place, inside)
	}
	if place, inside := c.Locate(Mark{X: 6, Y: 0}); inside || place != (Vector{X: 1, Y: 0.5, DX: 0.5}) {
		t.Errorf("to the right: got %v, %t", place, inside)
	}
}

func TestArrowheadsFollowTheVisiblePart(t *testing.T) {
	c := Chart{X: Axis{Max: 8}, Y: Axis{Max: 8}}
	curve := Curve{X: []float64{20, 8, 7, 6, 5, 4, 3, 2}, Y: []float64{4, 4, 4, 4, 4, 4, 4, 4}}
	heads := c.Arrowheads(&curve)
	if len(heads) != 2 || heads[0] != (Vector{X: 0.75, Y: 0.5, DX: -0.125}) || heads[1].X != 0.375 {
		t.Errorf("got %v", heads)
	}
}
