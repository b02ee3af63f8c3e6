package chart

import (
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
	if axis != (Axis{"x", 0, 1}) || !slices.Equal(axis.Ticks(5), []float64{0, 0.2, 0.4, 0.6, 0.8, 1}) {
		t.Fatalf("got %v with ticks %v", axis, axis.Ticks(5))
	}
	for span, holds := range map[Span]bool{spanOf(0.1, 0.6): true, spanOf(0, 1): true, spanOf(0.1, 1.1): false, spanOf(0.4, 0.5): false} {
		if got := span.Hold(axis, "x"); (got == axis) != holds {
			t.Errorf("%v: got %v", span, got)
		}
	}
}

func TestAnySpanHasAUsableAxis(t *testing.T) {
	for _, span := range []Span{{}, spanOf(0), spanOf(-3), spanOf(1, 1+1e-15), spanOf(1e-300), spanOf(-9e299, 9e299), spanOf(1e-200, 2e-200)} {
		if a := span.Axis(""); !(a.Min < a.Max && a.Min <= span.Min && a.Max >= span.Max) || len(a.Ticks(4)) < 2 {
			t.Errorf("%v: got %v", span, a)
		}
	}
}
