package tui

import (
	"image"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/words/describe"
)

func TestEveryPresetIsCompleteAt80x24(t *testing.T) {
	forEachPreset(t, func(target string) {
		d := open(t, target)
		pane := "Phase plane"
		if m := d.scene.Model; len(m.States) == 1 {
			switch {
			case m.Discrete, m.HasEvents:
				pane = "Cobweb"
			case !m.Delayed:
				pane = "Phase line"
			}
		}
		series, list := "Time series", "Equilibria"
		if d.scene.Runs > 0 {
			series = "Median and middle 90 %"
		}
		if d.shows(target).run.shown.Equilibria.ForcingPeriod > 0 {
			list = "Cycles"
		}
		d.shows(target, "Parameters", series, pane, list, "? help")
		for _, e := range d.run.shown.Equilibria.Points {
			d.focus = e.State
			d.shows(describe.Kind(e))
		}
		d.keys("up").shows("▸time")
		d.close()
	})
}

func TestAStaleResultIsMarked(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows("0.2049")
	if screen := d.keys("L").screen(); !strings.Contains(screen, "0.2049") || strings.Contains(screen, "0.12 ") {
		t.Errorf("the held frame mixes new values and old results:\n%s", screen)
	}
	d.frame.holder.stop()
	screen := d.screen()
	marks := strings.Count(screen, "computing") + strings.Count(screen, "─ … ╮") // the short mark of a narrow pane
	if !strings.Contains(screen, "0.12 ") || marks < 4 {
		t.Errorf("old results are not marked:\n%s", screen)
	}
}

func TestTheSelectedEquilibriumStaysSelected(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows("saddle").keys("e e")
	for range 6 { // past the Hopf point, the fold and back
		d.keys("L").shows()
		d.keys("H H L").shows()
	}
	d.keys("L L L").shows("No equilibrium").keys("H H H").shows("saddle")
	if x := d.run.selectedState(); x[0] < 0.7 || x[1] != 0 {
		t.Errorf("selected %v", x)
	}
}

func TestAClickInThePhasePlaneSetsTheStart(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows()
	inPlane := d.find("Phase plane").Add(image.Pt(10, 3))
	d.drag(inPlane, image.Pt(79, 23)).wantCommand("refuge-constant/focus --init y=0.16")
}

func TestOverlaysOfThePhasePlane(t *testing.T) {
	open(t, "refuge-constant/focus").keys("b z").shows("stable manifold", "collapse")
	open(t, "dispersal-harvest/orbits").keys("z").shows("unstable cycle")
	d := open(t, "crime-effort/dataset1").keys("j j j enter '0.99' enter")
	d.shows("A stable equilibrium and a stable cycle coexist")
}

func TestThePhasePlaneHoldsAnUnstableCycleRoundTheRun(t *testing.T) {
	// The cycle is listed a moment before the run has been framed round it.
	d := open(t, "dispersal-harvest/orbits").quiet().shows("unstable cycle")
	cycle, plane := d.run.cycles()[0], d.run.shown.Plane
	for k, i := range []int{d.scene.X, d.scene.Y} {
		if cycle.Min[i] < plane[k].Min || cycle.Max[i] > plane[k].Max {
			t.Errorf("the axis %v cuts off the cycle, which spans %g to %g", plane[k], cycle.Min[i], cycle.Max[i])
		}
	}
	d.keys(".").quiet()
	if d.run.shown.Plane != plane {
		t.Errorf("a fine step moved the axes from %v to %v", plane, d.run.shown.Plane)
	}
}
