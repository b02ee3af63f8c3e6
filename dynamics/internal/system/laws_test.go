package system

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
)

func systemOfSource(t *testing.T, source string) *System {
	t.Helper()
	f, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	d := &Definition{Graph: f.Graph, Rates: f.Rates, Discrete: f.Discrete, Population: make([]bool, len(f.Rates))}
	return New(d, nil)
}

func TestLaws(t *testing.T) {
	for source, want := range map[string][][]float64{
		"s'=-0.6*s*i\ni'=i*(0.6*s-0.15)\nr'=0.15*i":                       {{1, 1, 1}},
		"n=s+i\ns'=0.1*n-3*s*i/n-0.1*s+0.7*i\ni'=3*s*i/n-(0.1+0.7)*i":     {{1, 1}},
		"e'=-s*e+3*c\ns'=-s*e+c\np'=2*c\nc'=s*e-3*c":                      {{1, 0, 0, 1}, {0, 1, 1, 1}},
		"d'=m^2-d\nm'=2*d-2*m^2":                                          {{2, 1}},
		"a'=1e-30*b-1e20*a\nb'=1e20*a-1e-30*b":                            {{1, 1}},
		"x(t+1)=0.7*x+0.1*y\ny(t+1)=0.3*x+0.9*y":                          {{1, 1}},
		"a'=if(a>1)then(-a)else(b)\nb'=if(a>1)then(a)else(-b)":            {{1, 1}},
		"a'=b-a\nb'=a-b-1e-12*b":                                          nil,
		"a'=b-a\nb'=a-b-1e-40*b^2":                                        nil,
		"a'=b-a\nb'=a-b-heav(b-1e9)":                                      nil,
		"x'=x*(1-y)\ny'=y*(x-1)":                                          nil,
		"x'=(1+x+y)^16*(2+x+y)^16*(3+x)^16\ny'=(1+x+y)^16*(2+x-y)^16*x^9": nil,
	} {
		laws := systemOfSource(t, source).Laws()
		proportional := func(law Law, weights []float64) bool {
			scaled := slices.Clone(law.Weights)
			floats.Scale(weights[law.Dependent], scaled)
			return floats.EqualApprox(scaled, weights, 1e-14)
		}
		if !slices.EqualFunc(laws, want, proportional) {
			t.Errorf("%q: got %v, want %v", source, laws, want)
		}
	}
}

func TestSystemsAtTotals(t *testing.T) {
	s := systemOfSource(t, "a'=b-2*a\nb'=2*a-b")
	laws := s.Laws()
	start := []float64{3, 0}
	for _, held := range []*System{s.AtTotals(laws, start), s.DrawnToTotals(laws, start, 5)} {
		if !held.IsRoot([]float64{1, 2}, RootSlack) || held.IsRoot([]float64{2, 4}, RootSlack) {
			t.Error("the roots are not those with a total of 3")
		}
		if got := laws.Reduce(held.Jacobian([]float64{1, 2}, start), 2); !slices.Equal(got, []float64{-3}) {
			t.Errorf("got the Jacobian %v, want -3", got)
		}
	}
}
