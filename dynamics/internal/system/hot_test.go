package system

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics/internal/expr"
)

// switching is three species whose rates hold ratios, powers and exponentials, with one parameter.
func switching() *Definition {
	g := expr.NewGraph()
	p := g.Input(4)
	d := &Definition{Graph: g, Population: make([]bool, 3), Kernels: &Kernels{Wait: true}}
	for i := range 3 {
		x, y, z := g.Input(i), g.Input((i+1)%3), g.Input((i+2)%3)
		share := g.Binary(expr.Add, expr.One, g.Binary(expr.Pow, g.Binary(expr.Div, x, y), g.Const(2.5)))
		gain := g.Binary(expr.Div, g.Binary(expr.Mul, p, z), share)
		loss := g.Binary(expr.Mul, x, g.Unary(expr.Exp, g.Binary(expr.Mul, g.Const(-0.3), z)))
		d.Rates = append(d.Rates, g.Binary(expr.Sub, gain, loss))
	}
	return d
}

func TestHotGivesTheInterpretersBits(t *testing.T) {
	s := New(switching(), []float64{0.7}, 0)
	random := rand.New(rand.NewPCG(1, 2))
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	for _, form := range []Function{s.Balance, s.LogRatio()} {
		hot := s.Hot(form)
		for range 2000 {
			x := make([]float64, s.N)
			for i := range x {
				x[i] = []float64{0, -1, 1e-200, 1e200, 1e4, 1, 1, 1, 1, 1}[random.IntN(10)] * random.ExpFloat64()
			}
			s.P[0] = random.Float64()
			values, jacobian, ok := hot.Linearize(0, x)
			got := slices.Concat(values, jacobian)
			values, jacobian, wantOK := form.Linearize(0, x)
			if want := slices.Concat(values, jacobian); ok != wantOK || !slices.EqualFunc(got, want, same) {
				t.Fatalf("at %v: got %v, want %v", x, got, want)
			}
		}
		if hot.instance == nil {
			t.Skip("nothing can be compiled here")
		}
		hot.Release()
	}
}
