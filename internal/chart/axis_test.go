package chart

import (
	"math"
	"slices"
	"testing"
)

func spanOf(values ...float64) Span {
	var s Span
	s.Add(values...)
	return s
}

func TestAxesHoldStillUntilThePictureLeavesOrShrinks(t *testing.T) {
	axis := spanOf(0.03, 0.93).Axis("x")
	if axis != (Axis{Label: "x", Min: 0, Max: 1}) || !slices.Equal(axis.Ticks(5), []float64{0, 0.2, 0.4, 0.6, 0.8, 1}) {
		t.Fatalf("got %v with ticks %v", axis, axis.Ticks(5))
	}
	for span, holds := range map[Span]bool{
		spanOf(0.1, 0.6): true,
		spanOf(0, 1):     true,
		spanOf(0.1, 1.1): false,
		spanOf(0.4, 0.5): false,
	} {
		if got := span.Hold(axis, "x"); (got == axis) != holds {
			t.Errorf("%v: got %v", span, got)
		}
	}
}

func TestAnySpanHasAUsableAxis(t *testing.T) {
	for _, span := range []Span{
		{}, spanOf(0), spanOf(-3), spanOf(1, 1+1e-15), spanOf(1e-300), spanOf(-9e299, 9e299), spanOf(1e-200, 2e-200),
	} {
		a := span.Axis("")
		holds := a.Min < a.Max && a.Min <= span.Min && a.Max >= span.Max
		if !holds || len(a.Ticks(4)) < 2 {
			t.Errorf("%v: got %v", span, a)
		}
	}
}

func TestAxesHaveRoundLimits(t *testing.T) {
	for span, want := range map[Span]Axis{
		spanOf(3.2, 6.1):    {Min: 3, Max: 6.5},
		spanOf(-0.3, 0.7):   {Min: -0.4, Max: 0.8},
		spanOf(24, 100):     {Min: 0, Max: 100},  // zero is near
		spanOf(26, 100):     {Min: 20, Max: 100}, // zero is not
		spanOf(100, 100.01): {Min: 94, Max: 106}, // a flat line
		spanOf(math.NaN(), 3.2, math.Inf(1), 6.1, 4.5, 7): {Min: 3, Max: 7},
	} {
		if got := span.Axis(""); got != want {
			t.Errorf("%v: got %v, want %v", span, got, want)
		}
	}
}

func TestTicksAreFreeOfBinaryNoise(t *testing.T) {
	got := Axis{Min: -0.05, Max: 0.3}.Ticks(4)
	if !slices.Equal(got, []float64{0, 0.1, 0.2, 0.3}) || math.Signbit(got[0]) {
		t.Errorf("got %v", got)
	}
}

func TestAnOutgrownAxisLeavesRoomToGrow(t *testing.T) {
	var axis Axis
	moves := 0
	for size := 1.0; size < 2; size *= 1.02 {
		var span Span
		span.Add(0, size)
		if held := span.Hold(axis, "x"); held != axis {
			axis = held
			moves++
		}
	}
	if moves > 3 || axis.Min != 0 {
		t.Errorf("while a span doubled, its axis was set %d times, last to %v", moves, axis)
	}
}
