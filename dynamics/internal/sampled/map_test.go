package sampled

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

// newSystem samples a model with both its parameters free: once a period, if the second is one, or else at event 0.
func newSystem(t *testing.T, source string, forced bool) *system.System {
	t.Helper()
	f, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	n := len(f.States)
	flow := system.Definition{
		Graph: f.Graph, Rates: f.Rates, Events: f.Events, Discrete: f.Discrete, Population: make([]bool, n),
	}
	ones := slices.Repeat([]float64{1}, n)
	d := &Definition{
		System:     &flow,
		Parameters: []float64{f.Parameters[0].Value, f.Parameters[1].Value},
		Start:      ones,
		Sizes:      ones,
		Usual:      1,
		Tolerance:  1e-12,
		Steps:      5000,
	}
	if forced {
		d.Period = func(parameters []float64) float64 { return parameters[1] }
	}
	samples := flow
	samples.Map = d.Source(t.Context(), 0)
	return system.New(&samples, d.Parameters, 0, 1)
}

func TestLinearizeAgreesWithDifferencesOfSteps(t *testing.T) {
	const pair = "x'=x*(1-x-a*y)\ny'=x-y\npar a=0.4,p=1.5\n"
	for name, c := range map[string]struct {
		source string
		forced bool
	}{
		"seasons":                 {"x'=x*(1+sin(2*pi*t/p)-a*y)\ny'=x-y\npar a=0.4,p=1.5", true},
		"a closed season":         {"x'=x*(1-x)-x*heav(a-mod(t,p))\ny'=x-y\npar a=0.4,p=1.5", true},
		"a timed pulse":           {pair + "global -1 sin(2*pi*t/p) {x=x*y*t/p;y=y+a}", true},
		"a threshold in a period": {pair + "global 1 x-a-0.1 {x=x/2+y^2/9}", true},
		"a return":                {pair + "global 1 x*p-a-0.4 {x=x/2;y=y*x+p/9}", false},
		"a cascade":               {pair + "global 1 x-0.5 {y=y+a}\nglobal 1 y-0.5 {x=x*y/p}", false},
	} {
		s := newSystem(t, c.source, c.forced)
		x := []float64{0.3, 0.2}
		_, jacobian, ok := s.Map.Linearize(0, x)
		jacobian = slices.Clone(jacobian)
		for j, input := range []*float64{&x[0], &x[1], &s.P[0], &s.P[1]} {
			const h = 1e-5
			ahead, behind := make([]float64, 2), make([]float64, 2)
			here := *input
			*input = here + h
			s.Map.Step(0, x, ahead)
			*input = here - h
			s.Map.Step(0, x, behind)
			*input = here
			for i := range x {
				if want := (ahead[i] - behind[i]) / (2 * h); !ok || !(math.Abs(jacobian[i*4+j]-want) < 2e-6) {
					t.Errorf("%s: ∂%d/∂%d is %v, and the difference %v", name, i, j, jacobian[i*4+j], want)
				}
			}
		}
	}
}

func TestAnEventThatNeverReturnsGivesNoSample(t *testing.T) {
	s := newSystem(t, "x'=a-x\npar a=0.5,p=1\nglobal 1 x-p {x=0}", false)
	next := []float64{0}
	if s.Map.Step(0, []float64{0}, next) || !math.IsNaN(next[0]) {
		t.Errorf("got %v", next)
	}
}

func TestAStartJustShortOfItsOwnEventGoesRound(t *testing.T) {
	s := newSystem(t, "x'=y\ny'=-x\npar a=0.1,p=1\nglobal 1 x {y=y+a}", false)
	next := make([]float64, 2)
	laps, _ := s.Map.(*Map)
	if !s.Map.Step(0, []float64{-1e-9, 1}, next) || math.Abs(laps.Last.Duration-2*math.Pi) > 1e-8 {
		t.Errorf("it reached %v after %g", next, laps.Last.Duration)
	}
}
