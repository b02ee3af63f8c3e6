package expr

import (
	"math"
	"testing"
)

func TestEqualFormulasShareANode(t *testing.T) {
	g, x, y := newPlane()
	power := func(exponent float64) Ref { return g.Binary(Pow, x, g.Const(exponent)) }
	type pair struct{ got, want Ref }
	for name, c := range map[string]pair{
		"x+y = y+x":        {g.add(x, y), g.add(y, x)},
		"xy = yx":          {g.mul(x, y), g.mul(y, x)},
		"2·3 = 6":          {g.mul(g.Const(2), g.Const(3)), g.Const(6)},
		"-0 = 0":           {g.Const(math.Copysign(0, -1)), Zero},
		"x+0 = x":          {g.add(x, Zero), x},
		"x-0 = x":          {g.sub(x, Zero), x},
		"0-x = -x":         {g.sub(Zero, x), g.neg(x)},
		"x-x = 0":          {g.sub(x, x), Zero},
		"x·1 = x":          {g.mul(x, One), x},
		"x·0 = 0":          {g.mul(x, Zero), Zero},
		"x/1 = x":          {g.div(x, One), x},
		"0/x = 0":          {g.div(Zero, x), Zero},
		"--x = x":          {g.neg(g.neg(x)), x},
		"ln(exp(x)) = x":   {g.Unary(Log, g.Unary(Exp, x)), x},
		"x^0 = 1":          {power(0), One},
		"x^3 = x·x·x":      {power(3), g.mul(x, g.mul(x, x))},
		"x^-2 = 1/(x·x)":   {power(-2), g.div(One, g.mul(x, x))},
		"x^0.5 = √x":       {power(0.5), g.Unary(Sqrt, x)},
		"if true":          {g.If(g.Const(-2), x, y), x},
		"if false":         {g.If(Zero, x, y), y},
		"if with one side": {g.If(x, y, y), y},
	} {
		if c.got != c.want {
			t.Errorf("%s: got node %d, want %d", name, c.got, c.want)
		}
	}
	if g.Unary(Exp, g.Unary(Log, x)) == x {
		t.Error("exp(ln(x)) became x, though it has no value for x < 0")
	}
}

func TestSubstituteFoldsConstants(t *testing.T) {
	g, x, y := newPlane()
	f := g.add(g.mul(x, g.sub(y, g.Const(2))), g.mul(y, y))
	other := NewGraph()
	u := other.Input(0)

	atTwo := g.Substitute(other, []Ref{f}, []Ref{u, other.Const(2)})[0]
	if value, constant := other.Value(atTwo); !constant || value != 4 {
		t.Errorf("x(y-2) + y² at y = 2 is %v (constant: %v), want the constant 4", value, constant)
	}
	atFive := g.Substitute(other, []Ref{f}, []Ref{u, other.Const(5)})[0]
	if got := evaluate(other, atFive, 10); got != 55 {
		t.Errorf("x(y-2) + y² at (10, 5) is %v, want 55", got)
	}
}
