package dynamics_test

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func curvesOver(t *testing.T, source string, x, y dynamics.Range) *dynamics.CurveDiagram {
	t.Helper()
	m, v := parse(t, source)
	return must(m.FollowCurves(t.Context(), v, dynamics.Sweep{Range: x}, dynamics.Sweep{Parameter: 1, Range: y}))(t)
}

func TestCurvesAtTotalsAndInAnyUnitOfTime(t *testing.T) {
	span := dynamics.Range{Min: 0.05, Max: 1}
	for _, source := range []string{
		sirs,
		"par b=0.5,g=0.2\nx'=1e9*(b-g/2-(x-3)^2)\ninit x=3",
		"par b=0.5,g=0.2\nx'=1e-9*(b-g/2-(x-3)^2)\ninit x=3",
	} {
		d := curvesOver(t, source, span, span)
		if len(d.Curves) != 1 || len(d.Curves[0].Points) < 10 || d.Caveats != nil {
			t.Fatalf("%q: got %+v", source, d)
		}
		for _, at := range d.Curves[0].Points {
			if !near(at[0], at[1]/2, 1e-6) {
				t.Errorf("%q: %v is off the curve", source, at)
			}
		}
	}
}

func TestACurveIsCutWhereItTurnsNegative(t *testing.T) {
	// The fold lies at x = q, p = 1 - q².
	d := curvesOver(t, "par p=0.5,q=0.5\nx'=x*(p-1+2*q*x-x^2)\ninit x=1", dynamics.Range{Min: -1, Max: 2},
		dynamics.Range{Min: -1, Max: 1})
	last := d.Curves[len(d.Curves)-1]
	if !last.Negative || last.Kind != dynamics.Fold {
		t.Fatalf("got %+v last", last)
	}
	for _, c := range d.Curves {
		for _, at := range c.Points {
			if c.Kind == dynamics.Fold && math.Abs(at[1]) > 1e-6 && c.Negative != (at[1] < 0) {
				t.Fatalf("%v is on a curve with Negative = %t", at, c.Negative)
			}
		}
	}
}

func TestNotSearchedIsSaid(t *testing.T) {
	span := dynamics.Range{Min: 1, Max: 3}
	for _, c := range []struct {
		source, words string
		unsearched    bool
	}{
		{source: "par p=2,q=2\nx'=p*t-q*x", words: "depend on t", unsearched: true},
		{source: "par p=2,q=2\nx(t+1)=p*x*(1-x)+q*sin(t)", words: "depend on t", unsearched: true},
		{source: "par p=2,q=2\nx'=q-x^p\n#: param p integer", words: "whole number", unsearched: true},
		{source: "par p=2,q=2\ns'=-p*s*i\ni'=p*s*i-q*i\ninit s=1,i=1", words: "surfaces of equilibria"},
		{source: "par p=2,q=2\nx'=p-q+sin(x)\ninit x=1", words: "may have missed"},
	} {
		d := diagramOf(t, c.source, dynamics.Sweep{Range: span})
		if d.Unsearched != c.unsearched || !mentions(d.Caveats, c.words) {
			t.Errorf("%q: got %t and %q for the points", c.source, d.Unsearched, d.Caveats)
		}
		plane := curvesOver(t, c.source, span, span)
		if plane.Unsearched != c.unsearched || !mentions(plane.Caveats, c.words) {
			t.Errorf("%q: got %t and %q for the curves", c.source, plane.Unsearched, plane.Caveats)
		}
	}
}
