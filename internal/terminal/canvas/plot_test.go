package canvas

import (
	"image"
	"math"
	"testing"

	"github.com/nullcline/nullcline/internal/chart"
)

func unitChart() chart.Chart {
	return chart.Chart{X: chart.Axis{Label: "x", Max: 1}, Y: chart.Axis{Label: "y", Max: 1}}
}

func TestStrokesInBraille(t *testing.T) {
	// The line runs from the centre of the first cell to that of the last, in the third row of dots.
	for stroke, want := range map[chart.Stroke]string{
		chart.Solid:  "⠠⠤⠤⠤⠤",
		chart.Dashed: "⠠ ⠤ ⠤",
		chart.Dotted: " ⠄⠄⠄⠄",
		chart.Points: "⠠   ⠠",
	} {
		ch := unitChart()
		ch.Curves = []chart.Curve{{X: []float64{0, 1}, Y: []float64{0, 0}, Stroke: stroke}}
		c := plain(5, 2)
		c.Sketch(ch)
		wantRows(t, c, "", want)
	}
}

func TestMarksLineUpWithTicksAndClicks(t *testing.T) {
	ch := unitChart()
	ch.Marks = []chart.Mark{
		{X: 0.5, Y: 0.5},
		{X: 1, Y: 0, Symbol: chart.Letter, Label: "H"},
		{X: 1, Y: 0, Symbol: chart.Letter, Label: "F"},
		{X: 9, Y: 2, Pointed: true},
		{X: -1, Y: 0},
	}
	c := plain(26, 8)
	area := c.Plot(ch)
	wantRows(t, c,
		"   1┤ y                  ↗",
		"    │",
		"    │",
		" 0.5┤          ●",
		"    │",
		"    │                    F",
		"   0┤                    H",
		"     0        0.5    x   1")
	if x, y := area.Value(image.Pt(15, 3)); x != 0.5 || y != 0.5 {
		t.Errorf("a click on the disc is at %g, %g", x, y)
	}
}

func TestRegionsAndTheirLegendReadWithoutColour(t *testing.T) {
	ch := unitChart()
	ch.Regions = &chart.Regions{
		X:       []float64{0, 1},
		Y:       []float64{0, 1},
		Cells:   [][]int{{0, 0}, {0, 1}},
		Classes: []chart.Class{{Name: "cycle", Letter: 'o'}, {Name: "chaos", Letter: 'x'}},
	}
	c := plain(8, 4)
	plot, legend := c.Top(2)
	plot.Sketch(ch)
	legend.Legend(ch.Legend())
	wantRows(t, c, "ooooxxxx", "oooooooo", "o cycle", "x chaos")
}

func TestAPeakBetweenColumnCentresKeepsItsHeight(t *testing.T) {
	ch := chart.Chart{X: chart.Axis{Max: 2}, Y: chart.Axis{Max: 4}}
	curve := chart.Curve{X: []float64{0, 1, 1.25, 1.4, 2}, Y: []float64{0, 1, 4, 1, 1}}
	want := column{low: 1, high: 4, level: 4, turns: 1, used: true}
	if got := decimate(&ch, &curve, 3, 5)[1]; got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSamplesBeyondTheTimeAxisAreClipped(t *testing.T) {
	ch := chart.Chart{X: chart.Axis{Max: 2}, Y: chart.Axis{Max: 10}}
	for _, times := range [][]float64{{0, 2.5}, {-3, 2}, {-3, -2, 7}} {
		curve := chart.Curve{X: times, Y: make([]float64, len(times))}
		for i, time := range times {
			curve.Y[i] = time + 3 // a straight line
		}
		for k, got := range decimate(&ch, &curve, 3, 11) {
			if math.Round(got.level) != float64(k+3) {
				t.Errorf("times %v: column %d is %+v", times, k, got)
			}
		}
	}
}
