package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestCurves(t *testing.T) {
	// equations holds, for each kind of curve, a function that is zero on it.
	type equations map[dynamics.PointKind]func(p, q float64) float64
	second := dynamics.Sweep{Parameter: 1, Range: dynamics.Range{Min: -1, Max: 1}}
	for source, want := range map[string]equations{
		// Bogdanov-Takens: the Hopf curve ends on the fold curve, at the origin.
		"x'=y\ny'=p+q*x+x^2-x*y\npar p=-0.1,q=-0.5": {
			dynamics.Fold: func(p, q float64) float64 { return q*q - 4*p },
			dynamics.Hopf: func(p, _ float64) float64 { return p },
		},
		"x'=(x-1-p)*(q*0.5+1-x)\npar p=0.1,q=-0.5": {
			dynamics.Transcritical: func(p, q float64) float64 { return p - q/2 },
		},
		"x(t+1)=x*(p+q/3-0.9)-x^3\npar p=0.1,q=0.5": {
			dynamics.Flip: func(p, q float64) float64 { return p + q/3 + 0.1 },
		},
	} {
		m, v := parse(t, source)
		curves := must(m.Curves(t.Context(), v, first(-1, 1), second))(t)
		if len(curves) != len(want) {
			t.Errorf("%q: got %.3v", source, curves)
			continue
		}
		for _, c := range curves {
			isOff := func(at [2]float64) bool { return math.Abs(want[c.Kind](at[0], at[1])) > 1e-7 }
			if len(c.Points) < 10 || slices.ContainsFunc(c.Points, isOff) {
				t.Errorf("%q: %s is off: %v", source, c.Kind, c.Points)
			}
			if c.Kind == dynamics.Hopf {
				wantFrequencyEndOnAxis(t, c)
			}
		}
	}
}

// wantFrequencyEndOnAxis checks that a curve loses its frequency where the second parameter is zero.
func wantFrequencyEndOnAxis(t *testing.T, c dynamics.Curve) {
	t.Helper()
	tips := [2][2]float64{c.Points[0], c.Points[len(c.Points)-1]}
	side := slices.Index(c.Ends[:], dynamics.EndFrequency)
	if side < 0 || math.Abs(tips[side][1]) > 1e-5 {
		t.Errorf("the Hopf curve ends at %v: %v", c.Ends, tips)
	}
}
