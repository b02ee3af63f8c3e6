package tui

import (
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/chart/compose"
)

// rises counts how often values go from below low up to high.
func rises(values []float64, low, high float64) int {
	count, wasLow := 0, false
	for _, v := range values {
		if wasLow && v >= high {
			count++
		}
		wasLow = v < low || wasLow && v < high
	}
	return count
}

func TestNoPresetOpensOnASmear(t *testing.T) {
	const mostPeaks = 13 // a map's 24 steps hold 12
	forEachPreset(t, func(target string) {
		d := open(t, target).shows()
		drawn, _ := d.run.seriesRun()
		jitter := 0.0
		if d.scene.Model.Noisy {
			jitter = 0.1 // of the axis: noise crosses the middle many times in one swing
		}
		for _, scale := range drawn.TimeSeries(3, compose.Cursor{}).Scales {
			for _, curve := range scale.Curves {
				crossings := rises(curve.Y, scale.Y.At(0.5-jitter), scale.Y.At(0.5+jitter))
				if crossings > mostPeaks {
					t.Errorf("%s shows %d oscillations of %s", target, crossings, curve.Name)
				}
			}
		}
		d.close()
	})
}

func TestZoomingAndPanningTime(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows()
	for _, step := range [][2]string{
		{"+", " --window 50:150"}, {">", " --window 76:176"}, {"> >", " --window 100:200"}, {"+", " --window 150:200"},
		{"0", " --window 0:200"}, {"0", ""},
	} {
		d.keys(step[0]).quiet().wantCommand("refuge-constant/focus" + step[1])
	}
}

func TestTheWindowHoldsWhileASliderMovesAndGivesWayAtRest(t *testing.T) {
	d := open(t, "discrete-harvest/period4").shows()
	window := d.run.shown.TimeWindow()
	d.keys("H H H H H H H H").until("the run", d.run.fresh)
	if got := d.run.shown.TimeWindow(); got != window {
		t.Errorf("the window moved from %v to %v", window, got)
	}
	if got := d.quiet().run.shown.TimeWindow(); got.Min != 0 {
		t.Errorf("a run that settles early is shown from %g", got.Min)
	}
}

func TestTheCursorReadsEveryStateAndMarksThePhasePlane(t *testing.T) {
	d := open(t, "hastings-powell/focus").shows().keys(")").shows("t = 0  x = 0.8  y = 0.2  z = 9")
	d.keys(") ) ) ) )")
	if d.find("◆").Y > d.find("Time series").Y {
		t.Errorf("the phase plane has no cursor:\n%s", d.screen())
	}
	if screen := d.keys("esc").screen(); strings.Contains(screen, "◆") {
		t.Errorf("Esc left the cursor:\n%s", screen)
	}
	open(t, "discrete-harvest/period4").shows().keys("( (").shows("t = 199  x = ")
}

func TestPlayingMovesTheCursor(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows().keys("g")
	d.until("the cursor moving", func() bool { return d.cursor.Shown && d.cursor.Time > 1 })
	if d.keys("g").cursor.Shown {
		t.Error("a second g did not stop it")
	}
}

func TestLinesAndLogarithms(t *testing.T) {
	d := open(t, "lotka-volterra/deep-troughs").keys("n").shows("1e-")
	d.keys("d").shows("─ x").wantCommand("lotka-volterra/deep-troughs --log --plots lines")
}

func TestSpareRoomShowsTheEquations(t *testing.T) {
	d := open(t, "refuge-constant/focus").resize(120, 36).shows("Equations", "x'=alpha*x*(1-x)-a*g-h")
	highlighted := func(name string) int { return strings.Count(d.View().Content, "\x1b[7m"+name+"\x1b") }
	d.keys("j j j j").shows()
	if highlighted("a") != 1 || highlighted("alpha") != 0 {
		t.Errorf("a is highlighted %d times, and alpha %d", highlighted("a"), highlighted("alpha"))
	}
	d.resize(200, 55).shows("Equations", "Eigenvalues")
}

func TestALongFormulaBreaksBetweenItsTerms(t *testing.T) {
	got := breakFormula("x'=alpha*x*(1-x)-beta*x*y/(1+handling*x)", 20)
	if want := []string{"x'=alpha*x*(1-x)", "  -beta*x*y/(1", "  +handling*x)"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestNothingIsCutOff(t *testing.T) {
	forEachPreset(t, func(target string) {
		d := open(t, target)
		for _, size := range []image.Point{{80, 24}, {120, 36}} {
			for range d.resize(size.X, size.Y).shows().run.shown.Equilibria.Points {
				_, panes, _ := strings.Cut(d.keys("e").screen(), "\n")
				if strings.Contains(panes, "…") {
					t.Errorf("something is cut off:\n%s", d.screen())
				}
			}
		}
		d.close()
	})
}
