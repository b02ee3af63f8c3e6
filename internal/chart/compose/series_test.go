package compose

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

func sceneOf(t *testing.T, source string) scene.Scene {
	t.Helper()
	m, err := dynamics.Parse("test.ode", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return scene.New(m, "test.ode", "")
}

func seriesRun(t *testing.T, s scene.Scene, previous *Run) *Run {
	t.Helper()
	r, err := NewRun(t.Context(), study.New(0), s, previous)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// spiral is x = exp(g t) cos(2π t), y = size exp(g t) sin(2π t).
const spiral = "x'=g*x-2*pi*y/size\ny'=g*y+2*pi*size*x\npar g=0,size=1\ninit x=1\n@ total=100\n"

func TestTheWindowShowsWhatTheRunDoes(t *testing.T) {
	const logisticMap = "x(t+1)=r*x*(1-x)\ninit x=0.1\n@ total=200\n"
	for _, c := range []struct {
		name, source string
		from, to     float64
	}{
		{"a few oscillations are shown whole", spiral + "@ total=7", 0, 7},
		{"a steady wave shows five from its start", spiral, 0, 5},
		{"so does a fading one", strings.Replace(spiral, "g=0", "g=-0.1", 1), 0, 5},
		{"a growing one shows its last five", strings.Replace(spiral, "g=0", "g=0.02", 1), 95, 100},
		{"a quick decay is not squeezed against the axis", "x'=-x\ninit x=1\n@ total=100", 0, 6},
		{"a map's cycle shows its last steps", logisticMap + "par r=3.5", 176, 200},
		{"a map that settles shows its first", logisticMap + "par r=2", 0, 24},
	} {
		r := seriesRun(t, sceneOf(t, c.source), nil)
		w := r.TimeWindow()
		if slack := (c.to - c.from) / 10; math.Abs(w.Min-c.from) > slack || math.Abs(w.Max-c.to) > slack {
			t.Errorf("%s: got %g to %g, want %g to %g", c.name, w.Min, w.Max, c.from, c.to)
		}
		if hasStrip := r.TimeSeries(2, Cursor{}).Overview != nil; hasStrip == (w == r.WholeTime()) {
			t.Errorf("%s: strip shown: %v", c.name, hasStrip)
		}
	}
}

func TestTheWindowHoldsStillUntilItIsReleased(t *testing.T) {
	s := sceneOf(t, spiral)
	growing := seriesRun(t, s.WithParameter(0, 0.02), nil)
	steady := seriesRun(t, s, growing)
	fading := seriesRun(t, s.WithParameter(0, -0.2), steady)
	if steady.TimeWindow() != growing.TimeWindow() || fading.TimeWindow() != growing.TimeWindow() {
		t.Errorf("the window went from %v to %v to %v", growing.TimeWindow(), steady.TimeWindow(), fading.TimeWindow())
	}
	if !steady.WindowSuits() || fading.WindowSuits() {
		t.Errorf("the end suits a steady wave: %v; a faded one: %v", steady.WindowSuits(), fading.WindowSuits())
	}
	if released := seriesRun(t, fading.Scene, fading.WithoutWindow()); released.TimeWindow().Min != 0 {
		t.Errorf("released, the window is %v", released.TimeWindow())
	}
}

func TestTheStripShowsSlowDecay(t *testing.T) {
	const rate = -0.01
	strip := seriesRun(t, sceneOf(t, spiral).WithParameter(0, rate), nil).TimeSeries(2, Cursor{}).Overview
	for bin, level := range strip.Level {
		want := math.Exp(rate * strip.Time.At(float64(bin)/overviewBins))
		if math.Abs(level-want) > 0.04 {
			t.Fatalf("bin %d has the level %g, want %g", bin, level, want)
		}
	}
}

func TestSeriesOfDifferentSizeGetTheirOwnScales(t *testing.T) {
	for size, want := range map[float64]int{1: 1, 1.5: 1, 10: 2, 1e-6: 2} {
		scales := seriesRun(t, sceneOf(t, spiral).WithParameter(1, size), nil).TimeSeries(2, Cursor{}).Scales
		if last := scales[len(scales)-1].Y; len(scales) != want || last.Max < size || last.Max > 2*size {
			t.Errorf("at size %g: %d scales, the last up to %g", size, len(scales), last.Max)
		}
	}
}

func TestTheTracesOfALostPopulationAreNotMagnified(t *testing.T) {
	s := sceneOf(t, "x(t+1)=3.2*x*(1-x)\ny(t+1)=x*y\ninit x=0.1,y=50\n@ total=200")
	if scale := seriesRun(t, s, nil).TimeSeries(2, Cursor{}).Scales[1].Y; scale.Min != 0 || scale.Max < 50 {
		t.Errorf("y is drawn on %v", scale)
	}
}

func TestLogarithmicAxesAreForSeriesThatStayPositive(t *testing.T) {
	s := sceneOf(t, "x'=-x\ny'=-1\ninit x=1,y=1\n@ total=10")
	s.Log = true
	series := seriesRun(t, s, nil).Series(Overlay{})
	if x := series[0].Y; !x.Log || x.Min != 1e-5 || x.Max != 1 || series[1].Y.Log {
		t.Errorf("x is drawn on %v, and y on %v", x, series[1].Y)
	}
}

func TestTheCursorReadsTheRun(t *testing.T) {
	r := seriesRun(t, sceneOf(t, "x'=-x\naux double=2*x\ninit x=1\n@ total=3"), nil)
	var time, x, double float64
	readout := strings.Join(r.Readout(Cursor{Time: 1, Shown: true}), " ")
	_, err := fmt.Sscanf(readout, "t = %g x = %g double = %g", &time, &x, &double)
	if err != nil || math.Abs(time-1) > 0.01 || math.Abs(x-math.Exp(-time)) > 1e-4 || math.Abs(double-2*x) > 2e-4 {
		t.Errorf("read %q", readout)
	}
}

func TestEigenvaluesLieOnTheirSideOfTheBoundary(t *testing.T) {
	e := dynamics.Equilibrium{Eigenvalues: []complex128{-2, 1i, 0.5}}
	for discrete, want := range map[bool][]chart.Symbol{
		false: {chart.Disc, chart.Diamond, chart.Ring},
		true:  {chart.Ring, chart.Diamond, chart.Disc},
	} {
		for i, mark := range Eigenvalues(e, discrete).Marks {
			if mark.Symbol != want[i] || complex(mark.X, mark.Y) != e.Eigenvalues[i] {
				t.Errorf("in a map: %v; %v is drawn as %+v", discrete, e.Eigenvalues[i], mark)
			}
		}
	}
}
