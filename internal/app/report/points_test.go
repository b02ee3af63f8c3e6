package report

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestABifurcationOfACycleShowsItsPeriod(t *testing.T) {
	s := open(t, flowSource)
	d := hopfDiagram()
	d.Points = []dynamics.Bifurcation{
		{Kind: dynamics.Flip, Value: 3, State: []float64{1, 2}, Period: 6.25, Converged: true},
	}
	checkText(t, func(o Output) error { return o.Bifurcations(s, d, nil) }, "flip of a cycle 3 1 2 period 6.25")
}
