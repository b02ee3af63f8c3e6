package dynamics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// must fails the test on an error: must(f())(t).
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func parse(t testing.TB, source string) (*dynamics.Model, dynamics.Values) {
	t.Helper()
	m := must(dynamics.Parse("test.ode", []byte(source)))(t)
	return m, m.Default.Values.Clone()
}

// near compares by relative error, or by absolute error where zero is wanted.
func near(got, want, tolerance float64) bool {
	if want == 0 {
		return math.Abs(got) <= tolerance
	}
	return math.Abs(got-want) <= tolerance*math.Abs(want)
}

func allNear(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, tolerance) })
}

// first is a sweep of the first parameter.
func first(low, high float64) dynamics.Sweep {
	return dynamics.Sweep{Range: dynamics.Range{Min: low, Max: high}}
}

const (
	lorenz = "x'=s*(y-x)\ny'=r*x-y-x*z\nz'=x*y-b*z\npar r=28,s=10\n!b=8/3\ninit x=1,y=1,z=1\n"
	coral  = "S=1-M-C\nM'=0.1*M*C-g*M/(M+S)+0.8*M*S\nC'=S*C-0.44*C-0.1*M*C\npar g=0.3\ninit M=0.2,C=0.3\n"
	toggle = "x'=0.5-2.5*x+10*x^4/(2.2^4+x^4)\ninit x=1\n"
)
