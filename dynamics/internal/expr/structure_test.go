package expr

import "testing"

func TestUses(t *testing.T) {
	g, x, y := newPlane()
	ofY := []Ref{g.add(g.Unary(Sin, y), g.sub(x, x))}
	if g.Uses(ofY, 0) || !g.Uses(ofY, 1) {
		t.Error("sin(y) + (x-x) must use y and not x")
	}
	if g.UsesBelow(ofY, 1) || !g.UsesBelow(ofY, 2) {
		t.Error("y is among the first two inputs, and is not the first")
	}
}

func TestFactorGivesTheQuotientEvenAtZero(t *testing.T) {
	g, x, y := newPlane()
	logistic := g.mul(x, g.sub(One, x))
	predation := g.div(g.mul(x, y), g.add(One, x))
	for _, c := range []struct {
		name           string
		f              Ref
		atZero, atFour float64 // with y = 5
	}{
		{name: "x(1-x) - xy/(1+x)", f: g.sub(logistic, predation), atZero: -4, atFour: -4},
		{name: "-x", f: g.neg(x), atZero: -1, atFour: -1},
		{name: "x^1.5", f: g.Binary(Pow, x, g.Const(1.5)), atZero: 0, atFour: 2},
		{name: "xy where x<1", f: g.If(g.Binary(Less, x, One), g.mul(x, y), Zero), atZero: 5, atFour: 0},
	} {
		q, ok := g.Factor(c.f, x)
		if !ok {
			t.Errorf("%s: no factor found", c.name)
			continue
		}
		atZero, atFour := evaluate(g, q, 0, 5), evaluate(g, q, 4, 5)
		if atZero != c.atZero || atFour != c.atFour {
			t.Errorf("%s: got %v and %v, want %v and %v", c.name, atZero, atFour, c.atZero, c.atFour)
		}
	}
}

func TestFactorFindsNoneWhereTheFormShowsNone(t *testing.T) {
	g, x, y := newPlane()
	for name, f := range map[string]Ref{
		"x+y":    g.add(x, y),
		"y/x":    g.div(y, x),
		"x^0.7":  g.Binary(Pow, x, g.Const(0.7)),
		"x^y":    g.Binary(Pow, x, y),
		"sin(x)": g.Unary(Sin, x),
		"x or 1": g.If(y, x, One),
	} {
		if _, ok := g.Factor(f, x); ok {
			t.Errorf("%s has the factor x", name)
		}
	}
}

func TestSplitIntoGainsAndLosses(t *testing.T) {
	g, x, y := newPlane()
	for _, c := range []struct {
		name       string
		f          Ref
		gain, loss float64 // at x = 2, y = 4
	}{
		{name: "x(1-x)", f: g.mul(x, g.sub(One, x)), gain: 2, loss: 4},
		{name: "(x-1)(y-3)", f: g.mul(g.sub(x, One), g.sub(y, g.Const(3))), gain: 11, loss: 10},
		{name: "(x-1)/y", f: g.div(g.sub(x, One), y), gain: 0.5, loss: 0.25},
		{name: "-3x+y", f: g.add(g.mul(g.Const(-3), x), y), gain: 4, loss: 6},
		{name: "-x where x<y", f: g.If(g.Binary(Less, x, y), g.neg(x), y), loss: 2},
		{name: "sin(x-y)", f: g.Unary(Sin, g.sub(x, y)), gain: -0.90929742682568169540},
	} {
		gains, losses := g.Split([]Ref{c.f})
		gain, loss := evaluate(g, gains[0], 2, 4), evaluate(g, losses[0], 2, 4)
		if gain != c.gain || loss != c.loss {
			t.Errorf("%s: got %v - %v, want %v - %v", c.name, gain, loss, c.gain, c.loss)
		}
	}
}

func TestPiecesChangeOnlyAtJumpsAndCorners(t *testing.T) {
	g, x, y := newPlane()
	if pieces := g.Pieces([]Ref{g.mul(x, g.Unary(Sin, y))}); len(pieces) != 0 {
		t.Errorf("a smooth formula has the pieces %v", pieces)
	}
	for name, f := range map[string]Ref{ // each is smooth from 0.2 to 0.8, and breaks at 1
		"min(x,1)": g.If(g.Binary(Less, One, x), One, x),
		"x<=1":     g.Binary(LessEq, x, One),
		"floor(x)": g.Unary(Floor, x),
		"mod(x,1)": g.Binary(Mod, x, One),
	} {
		pieces := g.Pieces([]Ref{f})
		if len(pieces) != 1 {
			t.Fatalf("%s: got %d formulas, want 1", name, len(pieces))
		}
		piece := func(x float64) float64 { return evaluate(g, pieces[0], x) }
		if piece(0.2) != piece(0.8) || piece(0.8) == piece(1.2) {
			t.Errorf("%s: the pieces at 0.2, 0.8 and 1.2 are %v, %v and %v", name, piece(0.2), piece(0.8), piece(1.2))
		}
	}
}
