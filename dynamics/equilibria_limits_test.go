package dynamics_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func equilibriumCase(t *testing.T, name string) string {
	t.Helper()
	return string(must(os.ReadFile("testdata/cases/" + name + ".ode"))(t))
}

// wantOnly checks that the states are all that a search finds, in that order.
func wantOnly(t *testing.T, source string, want ...[]float64) *dynamics.Equilibria {
	t.Helper()
	found := search(t, source)
	at := func(e dynamics.Equilibrium, x []float64) bool {
		return slices.EqualFunc(e.State, x, func(a, b float64) bool { return math.Abs(a-b) <= 2e-6*math.Abs(b) })
	}
	if !slices.EqualFunc(found.Points, want, at) || found.Sets != nil || found.Caveat != "" {
		t.Errorf("%q: got %.7v, %d sets and the caveat %q; want %v",
			source, found.Points, len(found.Sets), found.Caveat, want)
	}
	return found
}

func TestALostTermMakesNoRoot(t *testing.T) {
	wantOnly(t, equilibriumCase(t, "tank"), []float64{0.781146, 3.169478})
	wantOnly(t, "y'=-1.74*y+1.059*(1-x/1e5)*exp(y)\nx'=-x+0.15*(1e5-x)*exp(y)\ninit x=4e4",
		[]float64{3.169478, 78114.6})
	wantOnly(t, "x(t+1)=0.9*x+0.015*(1-x)*exp(y)\ny(t+1)=0.826*y+0.1059*(1-x)*exp(y)\ninit x=0.4,y=0.4",
		[]float64{0.781146, 3.169478})
	wantOnly(t, "a'=1e14*(b-a)\nb'=1e14*(a-b)+3-b\ninit a=1,b=2", []float64{3, 3})
	wantOnly(t, "x'=1-x+exp(-1e4*x^2)", []float64{1})
	wantOnly(t, "x'=-x^301\ninit x=0.5", []float64{0})
	for _, rate := range []string{
		"1-tanh(x)", "1-erf(x)", "erfc(x)", "1/cosh(x)", "2^(-x)", "1/(1+x^40)", "1-1/(1+exp(-x))",
		"1-x/sqrt(1+x^2)", "exp(-x^2)-exp(-2*x^2-1)", "1.01+sin(x)", "1-x/(1+abs(x))",
	} {
		wantOnly(t, "x'="+rate+"\ninit x=1")
	}
	wantOnly(t, "x(t+1)=x+exp(-x)")
}

func TestARootThatRoundingHidesIsNotDenied(t *testing.T) {
	found := search(t, "a'=1e20*(b-a)\nb'=1e20*(a-b)+3-b\ninit a=1,b=2")
	if found.Sets != nil || len(found.Points) == 0 && found.Caveat == "" {
		t.Errorf("got %.3v, want (3, 3) or a caveat", found)
	}
}

func TestRootsFarFromTheStart(t *testing.T) {
	for source, want := range map[string][][]float64{
		equilibriumCase(t, "huge"):                         {{1e40}, {0}},
		"x'=x*(x/1e-40-1)*(1-x)\ninit x=0.5":               {{1e-40}, {1}, {0}},
		"x'=-x*(1-x)*(1-x/1e40)\ninit x=0.5":               {{1}, {1e40}, {0}},
		"x'=1e-40-x\ninit x=1":                             {{1e-40}},
		"x'=-x^3-1e90\ninit x=1":                           {{-1e30}},
		"x'=1-0.01*ln(x)\ninit x=1":                        {{math.Exp(100)}},
		"x(t+1)=2*x/(1+x/1e70)\ninit x=1\n@ total=5":       {{1e70}, {0}},
		"x'=1-x/1e40\ny'=1-y/1e-30\ninit x=1,y=1":          {{1e40, 1e-30}},
		"x'=x*(1-y)\ny'=y*(x/1e40-1)\ninit x=1,y=1":        {{1e40, 1}, {0, 0}},
		"x'=1+x/1e40\ny'=1-y\ninit x=1,y=1":                {{-1e40, 1}},
		"x'=x*(1-x/1e25)\ny'=x/1e25-y\nz'=y-2*z\ninit x=1": {{1e25, 1, 0.5}, {0, 0, 0}},
	} {
		found := wantOnly(t, source, want...)
		for _, e := range found.Points {
			for i, r := range found.Region {
				if size := math.Abs(e.State[i]); size != 0 && (size < r.Min || size > r.Max) {
					t.Errorf("%q: %g lies outside the region searched, %v", source, size, r)
				}
			}
		}
	}
}

func TestFlatRegionsHaveBounds(t *testing.T) {
	type box = []dynamics.Range
	inf := math.Inf(1)
	span := func(low, high float64) dynamics.Range { return dynamics.Range{Min: low, Max: high} }
	for _, c := range []struct {
		source string
		points int
		want   []box
	}{
		{equilibriumCase(t, "flat-outside"), 1, []box{{span(-inf, 0)}, {span(1, inf)}}},
		{"x'=if(x^2<4e6)then(5-x)else(0)\ninit x=500", 1, []box{{span(-inf, -2000)}, {span(2000, inf)}}},
		{"x'=max(0,1-x)-max(0,x-2)\ninit x=3", 0, []box{{span(1, 2)}}},
		{"x'=max(0,1-x)-max(0,x-1.01)\ninit x=3", 0, []box{{span(1, 1.01)}}},
		{"x(t+1)=if(abs(x)<1)then(x/2)else(x)\ninit x=0.5", 1, []box{{span(-inf, -1)}, {span(1, inf)}}},
		{"y'=3-y\nx'=if(x>0 & x<1)then(0.4-x)else(0)\ninit x=0.5", 1,
			[]box{{span(3, 3), span(-inf, 0)}, {span(3, 3), span(1, inf)}}},
		{"x'=heav(x)*(1-x)\ny'=heav(y-2)*(5-y)\ninit x=0.5,y=3", 1, []box{
			{span(-inf, 0), span(-inf, 2)}, {span(-inf, 0), span(5, 5)}, {span(1, 1), span(-inf, 2)},
		}},
		{"x'=max(0,1-x-y)\ny'=x*max(0,1-x-y)", 0, []box{nil}},
		{"x'=if((x^2+y^2)<1)then(-x)else(0)\ny'=if((x^2+y^2)<1)then(-y)else(0)\ninit x=0.5,y=0.1", 1, []box{nil}},
	} {
		found := search(t, c.source)
		sameRange := func(a, b dynamics.Range) bool {
			return (a.Min == b.Min || math.Abs(a.Min-b.Min) < 1e-9) && (a.Max == b.Max || math.Abs(a.Max-b.Max) < 1e-9)
		}
		var got []box
		for _, set := range found.Sets {
			got = append(got, set.Bounds)
		}
		sameBox := func(a, b box) bool { return slices.EqualFunc(a, b, sameRange) }
		missing := func(want box) bool {
			return !slices.ContainsFunc(got, func(b box) bool { return sameBox(b, want) })
		}
		if len(found.Points) != c.points || len(got) != len(c.want) || slices.ContainsFunc(c.want, missing) {
			t.Errorf("%q: got %d points and %v, want %v", c.source, len(found.Points), got, c.want)
		}
	}
}

func TestEndlessFlatRegionsHaveACaveat(t *testing.T) {
	if found := search(t, "x'=max(0,sin(x))\ninit x=1"); found.Caveat == "" {
		t.Errorf("got %.3v", found)
	}
}

func TestEachSetIsReportedOnce(t *testing.T) {
	for source, want := range map[string][]int{
		equilibriumCase(t, "sir-plus"):                                                           {2},
		"q'=5-q\nr'=0.15*i\ni'=6e-7*s*i-0.15*i\ns'=-6e-7*s*i\ninit s=1e6,i=1":                    {2},
		"s'=-s*i\ne'=s*i-e\ni'=e-i/2\nr'=i/2\nq'=1-q\ninit s=1,i=0.1":                            {2},
		"s(t+1)=s*exp(-i)\ni(t+1)=s*(1-exp(-i))+i/2\nr(t+1)=r+i/2\nq(t+1)=1+q/2\ninit s=1,i=0.1": {2},
		"x'=x*(1-x-y-z)\ny'=2*y*(1-x-y-z)\nz'=z*(1-x-y-z)\ninit x=1,y=1,z=1":                     {2},
		"x'=x*(y-1)*(y-2)\ny'=y*(y-1)*(y-2)\ninit x=1,y=0.5":                                     {1, 1},
	} {
		var dimensions []int
		for _, set := range search(t, source).Sets {
			dimensions = append(dimensions, set.Dimension)
		}
		if !slices.Equal(dimensions, want) {
			t.Errorf("%q: got sets of dimensions %v, want %v", source, dimensions, want)
		}
	}
}

func TestNegativeEquilibriaComeLast(t *testing.T) {
	found := wantOnly(t, "x'=x*(1-x-y)\ny'=y*(x-2)\ninit x=1,y=1", []float64{1, 0}, []float64{0, 0}, []float64{2, -1})
	for k, e := range found.Points {
		if e.Negative != (k == 2) {
			t.Errorf("got %+v", e)
		}
	}
	if e := search(t, "x'=-1-x").Points[0]; e.Negative {
		t.Errorf("a state that can become negative is set apart: %+v", e)
	}
}

// linearSource writes x' = rate·A(x - 1), with the states in the given order and each in its own unit.
func linearSource(a [][]float64, order []int, units []float64, rate float64) string {
	source := ""
	for _, i := range order {
		source += fmt.Sprintf("x%d'=%g*(0", i, rate*units[i])
		for j, entry := range a[i] {
			source += fmt.Sprintf("+(%g)*(x%d/%g-1)", entry, j, units[j])
		}
		source += fmt.Sprintf(")\ninit x%d=%g\n", i, 1.5*units[i])
	}
	return source
}

func TestKindsIgnoreUnitsAndOrder(t *testing.T) {
	for _, c := range []struct {
		name      string
		jacobian  [][]float64
		kind      dynamics.Kind
		stability dynamics.Stability
	}{
		// The characteristic polynomials are (λ+1)³, (λ+1)(λ²+1) and (λ+1)(λ²+λ+1).
		{"defective", [][]float64{{0, 1, 0}, {0, 0, 1}, {-1, -3, -3}}, dynamics.Node, dynamics.Stable},
		{"center", [][]float64{{0, 1, 0}, {0, 0, 1}, {-1, -1, -1}}, dynamics.Center, dynamics.Undecided},
		{"focus", [][]float64{{0, 1, 0}, {0, 0, 1}, {-1, -2, -2}}, dynamics.Focus, dynamics.Stable},
		// These are diagonally dominant, so the signs are those of the diagonal.
		{"stiff", [][]float64{{-1e12, 1e11, 0}, {0.1, -1, 0.1}, {0, 1e-10, -1e-9}}, dynamics.Node, dynamics.Stable},
		{"slow saddle", [][]float64{{-1e9, 1e8, 0}, {0.1, -1, 0.1}, {0, 1e-10, 1e-9}}, dynamics.Saddle,
			dynamics.Unstable},
		{"slow focus", [][]float64{{-1e14, 1e12, 0}, {0.01, -0.1, 1}, {0, -1, -0.1}}, dynamics.Focus, dynamics.Stable},
	} {
		for _, order := range [][]int{{0, 1, 2}, {2, 1, 0}, {1, 2, 0}} {
			for k, units := range [][]float64{{1, 1, 1}, {1e9, 1, 1e-9}, {3e-7, 7e11, 0.1}} {
				m, v := parse(t, linearSource(c.jacobian, order, units, []float64{1, 1e-11, 3e7}[k]))
				got := must(m.Equilibria(t.Context(), v, nil))(t).Points
				if len(got) != 1 || got[0].Kind != c.kind || got[0].Stability != c.stability {
					t.Errorf("%s in order %v and units %v: got %v", c.name, order, units, got)
				}
			}
		}
	}
}

func TestParametersThatCancelDecideNothing(t *testing.T) {
	found := search(t, "x'=(a-b-c)*x-x^3\ny'=-y\npar a=0.3,b=0.1,c=0.2")
	if len(found.Points) != 1 || found.Points[0].Stability != dynamics.Undecided {
		t.Errorf("got %v", found.Points)
	}
}

// A start that nears a known root is dropped, which must not hide the roots beside it.
func TestCloseRootsAreNotTakenForOne(t *testing.T) {
	for _, gap := range []float64{0.3, 0.1, 0.03, 0.01} {
		source := fmt.Sprintf("x'=(x-1)*(x-1-%[1]g)*(x-1+%[1]g)*(x+y)\ny'=x*x-y\ninit x=1,y=1\n", gap)
		m, v := parse(t, source)
		if found := must(m.Equilibria(t.Context(), v, nil))(t); len(found.Points) != 5 {
			t.Errorf("gap %g: %v", gap, found.Points)
		}
	}
}
