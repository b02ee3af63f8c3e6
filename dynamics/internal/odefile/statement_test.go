package odefile

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

func TestDefinitions(t *testing.T) {
	f := parse(t, `
		x' = f(y, k) + t   # prey
		dY/dt = g*n        % predator
		f(x, v) = x*v
		g = x + y
		!k = a/b
		aux sum = x + y
		number n=10
		par a=6            # growth
		par b=2 c=-1e-3    # of neither
		init x=7, y=3
		x(0) = 1
		done
		z' = 1`)
	expectEqual(t, "states", f.States, []Quantity{
		{Name: "x", Meaning: "prey", Value: 1},
		{Name: "Y", Meaning: "predator", Value: 3},
	})
	expectEqual(t, "parameters", f.Parameters, []Quantity{
		{Name: "a", Meaning: "growth", Value: 6},
		{Name: "b", Value: 2},
		{Name: "c", Value: -0.001},
	})
	expectEqual(t, "rates", evaluate(f, f.Rates, 100), []float64{109, 40})
	expectEqual(t, "aux names", f.AuxNames, []string{"sum"})
	expectEqual(t, "aux values", evaluate(f, f.Aux, 0), []float64{4})
	expectEqual(t, "equations", f.Equations, []string{
		"x' = f(y, k) + t", "dY/dt = g*n", "f(x, v) = x*v", "g = x + y", "!k = a/b", "aux sum = x + y",
	})
	expectEqual(t, "warnings", f.Warnings, nil)
}

func TestWhichNameHidesWhich(t *testing.T) {
	for source, want := range map[string]float64{
		"par pi=3\nx'=pi":               3,
		"sin(u)=u+2\nx'=sin(0)":         2,
		"par cos=5\nx'=cos*cos(0)":      5,
		"delay(u)=u\nx'=delay(4)":       4,
		"par a=1\nf(A)=a\nx'=f(7)":      7,
		"par a=1\ng=a\nf(a)=g\nx'=f(7)": 1,
	} {
		f := parse(t, source)
		expectEqual(t, source, evaluate(f, f.Rates, 0)[0], want)
	}
}

func TestMapsAndFlows(t *testing.T) {
	for source, want := range map[string]bool{
		"x'=x":                          false,
		"x(t+1)=x":                      true,
		"x(t+1)=x\n@ meth=euler":        true,
		"x'=x\n@ meth=Discrete":         true,
		"x'=x\n@ meth=disc,method=gear": false,
	} {
		expectEqual(t, source, parse(t, source).Discrete, want)
	}
}

func TestOptions(t *testing.T) {
	f := parse(t, "x'=1\ny'=1\n@ total=3,t0=1,xp=y,yp=x,xhi=5\n@ total=7 t0=2 ylo=-4 parmin=1 meth=CVODE")
	expectEqual(t, "total", f.Total, 7)
	expectEqual(t, "start time", f.StartTime, 2)
	expectEqual(t, "view", f.View, View{X: "y", Y: "x"})
	expectEqual(t, "sweep", f.SweepRange, &Bounds{1, 2})
	expectEqual(t, "window of x", f.States[0].Window, &Bounds{-4, 1})
	expectEqual(t, "window of y", f.States[1].Window, &Bounds{0, 5})

	expectEqual(t, "default total", parse(t, "x'=1").Total, 20)
	for _, options := range []string{"", "xlo=1,xhi=1", "xhi=5,axes=3d"} {
		expectEqual(t, "window with "+options, parse(t, "x'=1\n@ xp=x,"+options).States[0].Window, nil)
	}
}

func TestSetsAndTour(t *testing.T) {
	f := parse(t, `x'=a*b
		par a=1,b=2
		set fast {b=5, x=3, total=9, dt=0.1}
		#: set plain {}
		#: preset FAST | Quick
		" Look."
		" {preset=fast,view=Regimes,vary=a,versus=b,show=Basins} Then # this.
		"`)
	none := map[int]float64{}
	expectEqual(t, "sets", f.Sets, []Change{
		{Name: "fast", Text: "Quick", Parameters: map[int]float64{1: 5}, Start: map[int]float64{0: 3}, Total: 9},
		{Name: "plain", Parameters: none, Start: none},
	})
	view := View{Name: "regimes", Vary: "a", Versus: "b", Show: "basins", Preset: "fast"}
	expectEqual(t, "tour", f.Tour, []Change{
		{Text: "Look.", Parameters: none, Start: none},
		{Text: "Then # this.", Parameters: none, Start: none, View: view},
	})
	expectEqual(t, "warnings", f.Warnings, nil)
}

func TestMarkedComments(t *testing.T) {
	f := parse(t, `#: title Prey
		#: source A book
		#: about One.
		#: about Two.
		#: state x population domain=[0,inf) | prey
		#: param n integer log range=1:100 domain=(0,200]
		#: require n < 5
		#: view vary=n
		x'=n # replaced
		par n=3`)
	expectEqual(t, "texts", append([]string{f.Title, f.Source}, f.About...), []string{"Prey", "A book", "One.", "Two."})
	expectEqual(t, "state", f.States[0], Quantity{
		Name:       "x",
		Meaning:    "prey",
		Domain:     &Interval{Min: 0, Max: math.Inf(1), OpenMax: true},
		Population: true,
	})
	expectEqual(t, "parameter", f.Parameters[0], Quantity{
		Name:    "n",
		Value:   3,
		Range:   &Bounds{1, 100},
		Domain:  &Interval{Min: 0, Max: 200, OpenMin: true},
		Integer: true,
		Log:     true,
	})
	expectEqual(t, "view", f.View, View{Vary: "n"})
	condition := f.Conditions[0]
	expectEqual(t, "condition", condition.Text, "n < 5")
	expectEqual(t, "its value", evaluate(f, []expr.Ref{condition.Formula}, 0), []float64{1})
}

func TestValuesInLists(t *testing.T) {
	for list, want := range map[string][]float64{
		"a=1,b=2":          {1, 2},
		"a = 1  b = -2 ;":  {1, -2},
		"a=1 / 4 b=2":      {0.25, 2},
		"a=max(1, 3),b=pi": {3, math.Pi},
		"a,b=2":            {0, 2},
	} {
		var got []float64
		for _, q := range parse(t, "x'=1\npar "+list).Parameters {
			got = append(got, q.Value)
		}
		expectEqual(t, list, got, want)
	}
}

func TestPercentSignIsACommentUnlessItLooksLikeARemainder(t *testing.T) {
	for text, want := range map[string]string{
		"x % prey":     "prey",
		"x%prey":       "prey",
		"x %n":         "n",
		"x% n":         "n",
		"x % 2 things": "2 things",
		"x#2":          "2",
		"x%n":          "",
		"x % 2":        "",
		"x %(n)":       "",
	} {
		_, comment := cutComment(text)
		expectEqual(t, text, comment, want)
	}
}
