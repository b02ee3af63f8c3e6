package expr_test

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

func TestOverflowAndUnderflowOnTheWayDoNotShow(t *testing.T) {
	g := expr.NewGraph()
	x := g.Input(0)
	power := func(a expr.Ref, p float64) expr.Ref { return g.Binary(expr.Pow, a, g.Const(p)) }
	hill := func(half, p float64) expr.Ref {
		return g.Binary(expr.Div, power(x, p), g.Binary(expr.Add, power(g.Const(half), p), power(x, p)))
	}
	softplus := g.Unary(expr.Log, g.Binary(expr.Add, expr.One, g.Unary(expr.Exp, x)))
	for _, c := range []struct {
		name    string
		formula expr.Ref
		x, want float64
	}{
		{name: "saturated", formula: hill(1, 4), x: 1e90, want: 1},
		{name: "huge constant", formula: hill(1e90, 4), x: 2e90, want: 16.0 / 17},
		{name: "tiny constant", formula: hill(1e-90, 4), x: 2e-90, want: 16.0 / 17},
		{name: "broken power", formula: hill(1e200, 2.5), x: 4e200, want: 32.0 / 33},
		{name: "huge divisor", formula: g.Binary(expr.Div, x, power(x, 2)), x: -1e200, want: -1e-200},
		{name: "tiny dividend", formula: g.Binary(expr.Div, power(x, 2), x), x: 1e-200, want: 1e-200},
		{name: "root", formula: power(power(x, 2), 0.5), x: -1e-200, want: 1e-200},
		{name: "softplus", formula: softplus, x: 5000, want: 5000},
		{name: "its slope", formula: g.Partial([]expr.Ref{softplus}, 0)[0], x: 5000, want: 1},
		{name: "tanh", formula: g.Binary(expr.Div, g.Unary(expr.Sinh, x), g.Unary(expr.Cosh, x)), x: -900, want: -1},
	} {
		program := g.Compile([]expr.Ref{c.formula}, 1)
		program.In[0] = c.x
		out := []float64{0}
		if !program.Run(out) || !(math.Abs(out[0]/c.want-1) < 1e-12) {
			t.Errorf("%s: got %g, want %g", c.name, out[0], c.want)
		}
	}
}

func TestBeyondRangeIsNeitherAPoleNorZero(t *testing.T) {
	g := expr.NewGraph()
	x := g.Input(0)
	program := g.Compile([]expr.Ref{g.Binary(expr.Pow, x, g.Const(-2)), g.Binary(expr.Mul, x, x)}, 1)
	for input, want := range map[float64]bool{0: false, 3: false, 1e-200: true, 1e200: true} {
		program.In[0] = input
		if program.BeyondRange(0) != want || program.BeyondRange(1) != want {
			t.Errorf("at %g, want %v for both", input, want)
		}
	}
}
