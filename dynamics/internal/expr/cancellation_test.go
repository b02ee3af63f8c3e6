package expr

import (
	"math"
	"testing"
)

func TestSmallArgumentsKeepTheirDigits(t *testing.T) {
	g := NewGraph()
	u := g.Input(0)
	c := g.Input(1)
	power := g.Unary(Exp, u)
	const factor = 3
	cases := []struct {
		name        string
		formula     Ref
		sign        float64
		want, slope func(float64) float64
	}{
		{name: "1-exp(u)", formula: g.sub(One, power), sign: -1},
		{name: "exp(u)-1", formula: g.sub(power, One), sign: 1},
		{name: "-1+exp(u)", formula: g.add(g.Const(-1), power), sign: 1},
		{name: "-exp(u)+1", formula: g.add(g.neg(power), One), sign: -1},
		{name: "c-c*exp(u)", formula: g.sub(c, g.mul(c, power)), sign: -factor},
		{name: "exp(u)*c-c", formula: g.sub(g.mul(power, c), c), sign: factor},
		{
			name: "ln(u+1)", formula: g.Unary(Log, g.add(u, One)), sign: 1,
			want: math.Log1p, slope: func(u float64) float64 { return 1 / (1 + u) },
		},
	}
	for _, test := range cases {
		if test.want == nil {
			test.want = math.Expm1
			test.slope = math.Exp
		}
		p := g.Compile(append([]Ref{test.formula}, g.Partial([]Ref{test.formula}, 0)...), 2)
		got := make([]float64, 2)
		for size := 0.99; size > 1e-300; size *= 0.97 {
			for _, x := range []float64{size, -size} {
				copy(p.In, []float64{x, factor})
				p.Run(got)
				for i, want := range []float64{test.sign * test.want(x), test.sign * test.slope(x)} {
					if !(math.Abs(got[i]/want-1) < 1e-15) {
						t.Fatalf("%s at %g: derivative %d is %g, want %g", test.name, x, i, got[i], want)
					}
				}
			}
		}
	}
}

func TestAShareAndItsComplementStillSumToTheWhole(t *testing.T) {
	g := NewGraph()
	x := g.Input(0)
	share := g.Unary(Exp, g.neg(g.Input(1)))
	rows := g.Terms([]Ref{g.sub(g.add(g.mul(x, share), g.mul(x, g.sub(One, share))), x)})
	if len(rows[0]) != 0 {
		t.Errorf("terms are left: %v", rows[0])
	}
}
