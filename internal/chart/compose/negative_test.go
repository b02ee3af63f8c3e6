package compose

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// levelBranch is a made-up branch at a constant x.
func levelBranch(x float64) (b dynamics.Branch) {
	for _, value := range []float64{0, 1, 2} {
		point := dynamics.BranchPoint{Value: value, State: []float64{x}, Stability: dynamics.Stable, Negative: x < 0}
		b.Points = append(b.Points, point)
	}
	return b
}

func TestANegativeBranchIsFramedOnlyIfSelected(t *testing.T) {
	m, err := dynamics.Parse("test.ode", []byte("x'=a*x*(1-x)*(x+3)\npar a=1\ninit x=1"))
	if err != nil {
		t.Fatal(err)
	}
	s := scene.New(m, "test", "")
	d := &dynamics.Diagram{
		Sweep:    dynamics.Sweep{Range: dynamics.Range{Max: 2}},
		Branches: []dynamics.Branch{levelBranch(1), levelBranch(0), levelBranch(-3)},
		Points:   []dynamics.Bifurcation{{Kind: dynamics.Fold, Value: 2, State: []float64{-3}, Negative: true}},
	}
	if y := Branches(s, d, nil, []float64{1}).Y; y.Min < -1 || y.Max < 1 {
		t.Errorf("with the real branch selected, the axis is %+v", y)
	}
	c := Branches(s, d, nil, []float64{-3})
	if c.Y.Min > -3 || c.Y.Max < 1 {
		t.Errorf("with the negative branch selected, the axis is %+v", c.Y)
	}
	wantInLegend(t, c, "stable", "negative", "negative fold")
	if first := c.Legend()[0].Name; first != "stable" {
		t.Errorf("the legend starts with %q", first)
	}
	for _, entry := range c.Legend() {
		if entry.Name == "negative" && entry.Curve.Stroke != chart.Sparse {
			t.Errorf("the negative branch has stroke %d", entry.Curve.Stroke)
		}
		if entry.Name == "negative fold" && entry.Mark.Label != "f" {
			t.Errorf("the negative fold is marked %q", entry.Mark.Label)
		}
	}
}
