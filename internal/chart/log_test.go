package chart

import (
	"math"
	"slices"
	"testing"
)

func logAxis(low, high float64) Axis { return Axis{Min: low, Max: high, Log: true} }

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }

func TestLogAxesHaveRoundLimits(t *testing.T) {
	for span, want := range map[Span]Axis{
		spanOf(0.003, 40):   logAxis(0.001, 100),
		spanOf(0, 0.003, 1): logAxis(0.001, 1), // zero lies below the axis
		spanOf(1e-40, 1):    logAxis(1e-12, 1),
		spanOf(0.3, 9):      logAxis(0.2, 10),
		spanOf(3.2, 6.1):    logAxis(3, 6.5),
		spanOf(-1, 1):       {Min: -1, Max: 1},
		spanOf(0):           {Min: 0, Max: 1},
	} {
		if got := span.LogAxis(""); got != want {
			t.Errorf("%v: got %v, want %v", span, got, want)
		}
	}
}

func TestLogAxesHoldStill(t *testing.T) {
	axis := logAxis(0.001, 100)
	for span, holds := range map[Span]bool{
		spanOf(0.02, 8): true, spanOf(0, 0.02, 8): true,
		spanOf(0.0002, 8): false, spanOf(2, 8): false, spanOf(-1, 8): false,
	} {
		if got := span.HoldLog(axis, ""); (got == axis) != holds {
			t.Errorf("%v: got %v", span, got)
		}
	}
	if spanOf(0.02, 80).Hold(axis, "").Log {
		t.Error("a plain axis was asked for, and a logarithmic one held")
	}
}

func TestPlacesAndDirectionsOnALogAxis(t *testing.T) {
	c := Chart{X: logAxis(0.01, 100), Y: Axis{Max: 4}}
	if !near(c.X.Share(10), 0.75) || !near(c.X.At(0.25), 0.1) || c.X.Share(0) > -1 {
		t.Errorf("10 is at %g, 0 at %g, and a quarter is %g", c.X.Share(10), c.X.Share(0), c.X.At(0.25))
	}
	// Growth by a decade in unit time is the same speed at any size.
	for _, x := range []float64{0.1, 10} {
		if v := c.Direction(Vector{X: x, Y: 2, DX: x * math.Ln10, DY: 1}); !near(v.DX, 0.25) || v.DY != 0.25 {
			t.Errorf("at %g: got %+v", x, v)
		}
	}
	if got := c.X.Nearest([]float64{0.01, 1, 100}, c.X.Share(20)); got != 2 {
		t.Errorf("20 is nearest to value %d", got)
	}
}

func TestLogTicks(t *testing.T) {
	for axis, want := range map[Axis][]float64{
		logAxis(0.001, 100): {0.001, 0.01, 0.1, 1, 10, 100},
		logAxis(1e-12, 1):   {1e-12, 1e-9, 1e-6, 1e-3, 1},
		logAxis(0.2, 10):    {0.2, 0.5, 1, 2, 5, 10},
		logAxis(3, 5):       {3, 3.5, 4, 4.5, 5},
	} {
		if got := axis.Ticks(5); !slices.Equal(got, want) {
			t.Errorf("%v: got %v", axis, got)
		}
	}
	for tick, want := range map[float64]string{1e-4: "1e-4", 3e-12: "3e-12", 0.01: "", 1.5e-4: ""} {
		if got := logAxis(1e-12, 1).LogLabel(tick); got != want {
			t.Errorf("%g: got %q", tick, got)
		}
	}
}
