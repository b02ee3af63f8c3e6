package compose

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

func TestWhichSeriesShareAScale(t *testing.T) {
	const decay = "x'=50-x\ninit x=100\n@ total=5\n"
	const ripple = "x'=-2*pi*(y-10)\ny'=2*pi*(x-20)\ninit x=20.1,y=10\n@ total=5\n"
	for _, c := range []struct {
		name, source string
		log          bool
		scales       int
	}{
		{name: "a yield in proportion", source: decay + "aux y=0.4*x", scales: 1},
		{name: "a much smaller one", source: decay + "aux y=0.01*x", scales: 2},
		{name: "that on a logarithmic axis", source: decay + "aux y=0.01*x", log: true, scales: 1},
		{name: "one of either sign beside a logarithmic axis", source: decay + "aux y=x-70", log: true, scales: 2},
		{name: "ripples that one scale would flatten", source: ripple, scales: 2},
		{name: "a zero that comes first", source: "z'=0\n" + decay, scales: 1},
		{name: "a constant of another size", source: decay + "aux y=1e4", scales: 1},
		{name: "nothing but a constant", source: "x'=0\ninit x=3", scales: 1},
	} {
		s := sceneOf(t, c.source)
		s.Log = c.log
		if scales := seriesRun(t, s, nil).TimeSeries(3, Cursor{}).Scales; len(scales) != c.scales {
			t.Errorf("%s: %d scales, want %d", c.name, len(scales), c.scales)
		}
	}
}

func TestAConstantWithoutAnAxisIsInTheLegend(t *testing.T) {
	scale := seriesRun(t, sceneOf(t, "c'=0\nx'=-x\ninit x=1,c=2000"), nil).TimeSeries(3, Cursor{}).Scales[0]
	wantInLegend(t, scale, "x", "c stays at 2000")
	if scale.Y.Max != 1 {
		t.Errorf("the axis is %v", scale.Y)
	}
}

func TestAPinUnderAnotherSeriesIsNamed(t *testing.T) {
	for pin, want := range map[string]bool{"x=40,y=50": true, "x=10,y=50": false} {
		s := diagramScene(t, "lotka-volterra-competition/priority", scene.Explore, pin)
		marks := seriesRun(t, s, nil).TimeSeries(3, Cursor{}).Scales[0].Marks
		if named := slices.ContainsFunc(
			marks,
			func(m chart.Mark) bool { return m.Label == "pinned y" },
		); named != want {
			t.Errorf("pin %s is named: %v", pin, named)
		}
	}
}

func TestAMapsStripHoldsEachValueOfItsCycle(t *testing.T) {
	for _, total := range []string{"200", "3200"} {
		s := sceneOf(t, "x(t+1)=3.5*x*(1-x)\ninit x=0.5\n@ total="+total)
		steps := seriesRun(t, s, nil).TimeSeries(1, Cursor{}).Overview.Steps
		levels := map[float64]bool{}
		for _, y := range steps.Y[len(steps.Y)/2:] {
			levels[math.Round(100*y)] = true
		}
		if len(levels) != 4 {
			t.Errorf("over %s steps the strip has the levels %v", total, levels)
		}
	}
}

func TestJumpsAreFaintLinesBetweenThePieces(t *testing.T) {
	s := sceneOf(t, "x'=1\nglobal 1 x-1 {x=0}\n@ total=3.5")
	curves := seriesRun(t, s, nil).Series(Overlay{})[0].Curves
	for _, curve := range curves {
		if pieces := len(curve.Y) - len(slices.DeleteFunc(slices.Clone(curve.Y), math.IsNaN)); pieces != 3 {
			t.Errorf("the curve %q has %d gaps", curve.Name, pieces)
		}
	}
	if len(curves) != 2 || curves[0].Role != chart.Faint {
		t.Errorf("there are %d curves, the first in role %v", len(curves), curves[0].Role)
	}
}
