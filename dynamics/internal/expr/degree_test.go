package expr

import "testing"

func TestAffine(t *testing.T) {
	g := NewGraph()
	x, y, p := g.Input(0), g.Input(1), g.Input(2)
	for name, c := range map[string]struct {
		formula           Ref
		inBoth, whereYIs0 bool
	}{
		"1-x/p+y*exp(p)": {g.add(g.sub(One, g.div(x, p)), g.mul(y, g.Unary(Exp, p))), true, true},
		"x*y":            {g.mul(x, y), false, true},
		"x-y/(1+x)":      {g.sub(x, g.div(y, g.add(One, x))), false, true},
		"x*exp(y)":       {g.mul(x, g.Unary(Exp, y)), false, false},
		"x*x":            {g.mul(x, x), false, false},
		"1/x":            {g.div(One, x), false, false},
		"x<1":            {g.Binary(Less, x, One), false, false},
		"y*(x*x/y)":      {g.mul(y, g.div(g.mul(x, x), y)), false, false},
		"y*x*x/sin(y)":   {g.div(g.mul(y, g.mul(x, x)), g.Unary(Sin, y)), false, false},
		"y*x*x/(1-e^y)":  {g.div(g.mul(y, g.mul(x, x)), g.sub(One, g.Unary(Exp, y))), false, false},
		"y*x/(1-e^(xy))": {g.div(g.mul(y, x), g.sub(One, g.Unary(Exp, g.mul(x, y)))), false, false},
	} {
		inBoth := g.Affine([]Ref{c.formula}, []bool{false, false})
		whereYIs0 := g.Affine([]Ref{c.formula}, []bool{false, true})
		if inBoth != c.inBoth || whereYIs0 != c.whereYIs0 {
			t.Errorf("%s: %v, and %v where y is 0", name, inBoth, whereYIs0)
		}
	}
}
