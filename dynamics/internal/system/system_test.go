package system_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nullcline/nullcline/dynamics/internal/odefile"
	"github.com/nullcline/nullcline/dynamics/internal/system"
)

const lotkaVolterra = "x'=x*(a-y)\ny'=y*(x-b)+c\npar a=2,b=3,c=0"

// define reads a model, and returns it with its parameters' values.
func define(t *testing.T, source string) (*system.Definition, []float64) {
	t.Helper()
	f, err := odefile.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	d := &system.Definition{Graph: f.Graph, Rates: f.Rates, Aux: f.Aux, Discrete: f.Discrete}
	d.Population = make([]bool, len(f.Rates))
	var parameters []float64
	for _, p := range f.Parameters {
		parameters = append(parameters, p.Value)
	}
	return d, parameters
}

func build(t *testing.T, source string, free ...int) *system.System {
	t.Helper()
	d, parameters := define(t, source)
	return system.New(d, parameters, free...)
}

func check(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func at(f system.Function, x ...float64) []float64 {
	values, _ := f.Eval(0, x)
	return values
}

func TestTheJacobianHasAColumnForEachFreeParameter(t *testing.T) {
	s := build(t, lotkaVolterra, 1, 0)
	s.P[0] = 4 // b
	values, jacobian, ok := s.Rule.Linearize(0, []float64{5, 7})
	if !ok {
		t.Error("the rule is not finite")
	}
	check(t, "values", values, []float64{-25, 7}, 0)
	check(t, "by x, y, b and a", jacobian, []float64{-5, -5, 0, 5, 7, 1, -7, 0}, 0)
}

func TestFactorsDependOnWhichParametersAreFixed(t *testing.T) {
	if got := build(t, lotkaVolterra).Factor; !slices.Equal(got, []bool{true, true}) {
		t.Errorf("with c = 0: %v", got)
	}
	if got := build(t, lotkaVolterra, 2).Factor; !slices.Equal(got, []bool{true, false}) {
		t.Errorf("with c free: %v", got)
	}
}

func TestDerivedFunctions(t *testing.T) {
	s := build(t, lotkaVolterra)
	check(t, "balance", at(s.Balance, 5, 7), []float64{-5, 2}, 0)
	check(t, "growth", at(s.Growth([]bool{false, true}), 5, 7), []float64{-25, 2}, 0)
	check(t, "other growth", at(s.Growth([]bool{true, false}), 5, 7), []float64{-5, 14}, 0)
	check(t, "log ratio", at(s.LogRatio(), 5, 7), []float64{math.Log(2.0 / 7), math.Log(5.0 / 3)}, 1e-15)
	check(t, "reversed", at(s.Reversed().Rule, 5, 7), []float64{25, -14}, 0)

	logistic := build(t, "x(t+1)=3*x*(1-x)")
	check(t, "a map's residual", at(logistic.Residual, 0.5), []float64{0.25}, 0)
	check(t, "a map's balance", at(logistic.Balance, 0.5), []float64{0.5}, 0)
}

func TestTimeCountsOnlyWhereItIsUsed(t *testing.T) {
	const forced = "x'=a*sin(t)-x\npar a=0"
	if !build(t, forced).Autonomous {
		t.Error("a forcing of size zero counts")
	}
	if build(t, forced, 0).Autonomous {
		t.Error("a forcing of free size does not count")
	}
}

func TestLimitsOfZeroOverZero(t *testing.T) {
	for formula, want := range map[string]float64{"sin(x)/x": 1, "x^2/(x+y)": 0} {
		s := build(t, "x'="+formula+"\ny'=0")
		check(t, formula, at(s.Rule, 0, 0), []float64{want, 0}, 1e-9)
	}
	check(t, "away from zero", at(build(t, "x'=(x^2-1)/(x-1)").Rule, 1), []float64{2}, 1e-6)
	if values, finite := build(t, "x'=sin(x)/x^2").Rule.Eval(0, []float64{0}); finite {
		t.Errorf("a pole has the value %v", values)
	}
}

func TestIsRootOnAnyScale(t *testing.T) {
	for _, scale := range []string{"1e-40", "1", "1e40"} {
		s := build(t, "x'="+scale+"*(x^2-2)")
		if !s.IsRoot([]float64{math.Sqrt2}, system.RootSlack) {
			t.Errorf("scale %s: √2 is no root", scale)
		}
		if s.IsRoot([]float64{math.Sqrt2 + 1e-12}, system.RootSlack) {
			t.Errorf("scale %s: √2 + 1e-12 is a root", scale)
		}
	}
}

func TestAnUndefinedRootMustVanishFromEverySide(t *testing.T) {
	for formula, want := range map[string]bool{"x*y/(x+y)": true, "x/(x+y)": false, "x^2/y": false} {
		s := build(t, "x'="+formula+"\ny'=-y")
		if got := s.IsRoot([]float64{0, 0}, system.RootSlack); got != want {
			t.Errorf("%s: IsRoot is %v", formula, got)
		}
	}
}

func TestJacobianOnlyWhereThereIsOne(t *testing.T) {
	origin := []float64{0, 0}
	scale := []float64{1, 1}
	smoothJoin := build(t, "x'=max(x,0)^2+2*x+3*y\ny'=-y")
	check(t, "a smooth join", smoothJoin.Jacobian(origin, scale), []float64{2, 3, 0, -1}, 0)
	for _, formula := range []string{"abs(x)", "sqrt(x)", "x*y/(x+y)"} {
		if got := build(t, "x'="+formula+"\ny'=-y").Jacobian(origin, scale); got != nil {
			t.Errorf("%s has the Jacobian %v", formula, got)
		}
	}
	noisy := build(t, "x'=x^3/3-2*x")
	check(t, "rounding noise", noisy.Jacobian([]float64{math.Sqrt2}, scale), []float64{0}, 0)
}

func TestPieces(t *testing.T) {
	s := build(t, "x'=min(x,1)")
	piece := func(x float64) uint64 { return s.Piece(0, []float64{x}) }
	if !s.Piecewise() || piece(0.2) != piece(0.9) || piece(0.9) == piece(1.1) {
		t.Errorf("0.2, 0.9 and 1.1 lie on pieces %d, %d and %d", piece(0.2), piece(0.9), piece(1.1))
	}
	if build(t, lotkaVolterra).Piecewise() {
		t.Error("a polynomial has corners")
	}
}

// The exposed e and the infected i stay zero only together.
func TestFaces(t *testing.T) {
	s := build(t, "s'=1-s-s*i\ne'=s*i-e\ni'=e-i")
	scale := []float64{1, 1, 1}
	if got := system.Present(s.Absent([]float64{1, 0, 0}, scale)); !slices.Equal(got, []int{0}) {
		t.Errorf("with no disease, %v are present", got)
	}
	if got := system.Present(s.Absent([]float64{1, 0, 1}, scale)); !slices.Equal(got, []int{0, 1, 2}) {
		t.Errorf("with infected only, %v are present", got)
	}
}

func TestOnlyPopulationsMustNotBeNegative(t *testing.T) {
	d, parameters := define(t, lotkaVolterra)
	d.Population[1] = true
	s := system.New(d, parameters)
	if !s.Admissible([]float64{-1, 0}) || s.Admissible([]float64{1, -1e-300}) {
		t.Error("Admissible does not follow Population")
	}
}
