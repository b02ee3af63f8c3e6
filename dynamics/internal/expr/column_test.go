package expr

import (
	"math"
	"testing"
)

func TestEveryEvaluatorPicksFromTheRightColumn(t *testing.T) {
	source := NewGraph()
	source.Pick(NewColumn([]float64{-1}), source.Input(0))
	picked := source.Pick(NewColumn([]float64{2, 3, 5}), source.Input(0))
	g := NewGraph() // in which the column has another place
	outputs := source.Substitute(g, []Ref{picked}, []Ref{g.Input(0)})
	p := g.Compile(outputs, 1)
	for row, want := range map[float64]float64{-4: 2, 0: 2, 1: 3, 2: 5, 1e99: 5} {
		p.In[0] = row
		var plain, bounded, bound [1]float64
		p.Run(plain[:])
		p.RunWithError(bounded[:], bound[:])
		precise, _ := p.RunPrecisely()[0].Float64()
		folded, _ := g.Value(g.Substitute(g, outputs, []Ref{g.Const(row)})[0])
		for _, got := range []float64{plain[0], bounded[0], precise, p.runWide()[p.outputs[0]].float(), folded} {
			if got != want {
				t.Errorf("row %g: got %g, want %g", row, got, want)
			}
		}
	}
	if !g.Signs([]Interval{AnyValue()}).NonNegative(outputs[0]) {
		t.Error("a positive column is not proved so")
	}
	if g.Template(outputs, 1) != nil {
		t.Error("a kernel would be compiled without the column")
	}
}

func TestLog10IsExactAtPowersOfTen(t *testing.T) {
	for n := -300; n <= 300; n++ {
		if got := Apply(Log10, math.Pow10(n), 0); got != float64(n) {
			t.Errorf("1e%d: got %v", n, got)
		}
	}
}
