package tui

import (
	"image"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestTheHeldPlaneTakesTheArrowsAndGivesThemBack(t *testing.T) {
	d := open(t, "refuge-constant/focus").quiet()
	d.scene.Frame = [2]dynamics.Range{{Min: 0, Max: 1}, {Min: 0, Max: 2}}
	d.keys("v right k").shows("Phase plane, held", "v let go")
	if want := [2]dynamics.Range{{Min: 0.26, Max: 1.26}, {Min: 0.5, Max: 2.5}}; d.scene.Frame != want {
		t.Errorf("the frame is %v, want %v", d.scene.Frame, want)
	}
	d.keys("0").wantCommand("refuge-constant/focus")
	d.keys("esc right").wantCommand("refuge-constant/focus --set h=0.102")
	d.keys("v v left").wantCommand("refuge-constant/focus")
}

func TestHeldKeysReplaceThoseThatTheyShadow(t *testing.T) {
	d := open(t, "refuge-constant/focus").keys("v")
	var keys []string
	for _, b := range unshadowed(d.bindings()) {
		keys = append(keys, b.keys...)
	}
	slices.Sort(keys)
	if len(slices.Compact(slices.Clone(keys))) != len(keys) || !slices.Contains(keys, "p") {
		t.Errorf("the held view binds %q", keys)
	}
}

func TestZoomHalvesAPlaneAPhaseLineAndACobweb(t *testing.T) {
	targets := []string{"refuge-constant/focus"}
	for _, text := range []string{"x'=x*(1-x)\ninit x=0.1", "x(t+1)=3.2*x*(1-x)\ninit x=0.1"} {
		path := filepath.Join(t.TempDir(), "one.ode")
		write(t, path, text)
		targets = append(targets, path)
	}
	for _, target := range targets {
		d := open(t, target).quiet()
		before := d.run.shown.Plane[0]
		after := d.keys("v +").quiet().run.shown.Plane[0]
		offCentre := math.Abs(after.Share(d.run.selectedState()[0]) - 0.5)
		if ratio := (after.Max - after.Min) / (before.Max - before.Min); math.Abs(ratio-0.5)+offCentre > 0.06 {
			t.Errorf("%s zooms from %v to %v", target, before, after)
		}
		if again := d.keys("0").quiet().run.shown.Plane[0]; again != before {
			t.Errorf("%s returns to %v, not %v", target, again, before)
		}
		for _, keys := range []string{"+ ", "n - ", "- "} {
			d.keys("0 " + strings.Repeat(keys, 40)).quiet()
			if a := d.run.shown.Plane[0]; !(a.Min < a.Max) || math.IsInf(a.Max, 0) {
				t.Errorf("%s reaches %v by %q", target, a, keys)
			}
		}
	}
}

func TestAStalePortraitCarriesTheComputingMark(t *testing.T) {
	d := open(t, "refuge-constant/focus").quiet().keys("o")
	wantMark := func() {
		t.Helper()
		if note := d.shown().(*exploreView).phase.note(); note != computing(false) {
			t.Errorf("the pane's note is %q", note)
		}
	}
	wantMark()
	d.shows("other runs").keys("right")
	d.until("the run", d.run.fresh)
	wantMark()
	d.shows("other runs")
	open(t, "dispersal/focus").keys("o").shows("runs via v = 0.2")
}

func TestSpaceTurnsByKeysAndMouse(t *testing.T) {
	d := open(t, "hastings-powell/focus").keys("D v right right up").shows("Phase space, held", "x 0→")
	wantView := func(turn, tilt float64) {
		t.Helper()
		if d.scene.Turn != turn || d.scene.Tilt != tilt {
			t.Errorf("turn %g and tilt %g, want %g and %g", d.scene.Turn, d.scene.Tilt, turn, tilt)
		}
	}
	wantView(20, 10)
	at := d.find("Phase space").Add(image.Pt(10, 3))
	d.drag(at, at.Add(image.Pt(2, 1)), at.Add(image.Pt(6, 1)))
	wantView(-10, 20)
	d.keys("b").shows("Basins are drawn in a plane")
	for _, want := range [][3]int{{0, 2, 1}, {1, 2, 0}, {0, 1, 2}} {
		d.keys("a")
		if got := [3]int{d.scene.X, d.scene.Y, d.scene.Z}; got != want {
			t.Errorf("the axes are %v, want %v", got, want)
		}
	}
	d.keys("0 D").wantCommand("hastings-powell/focus")
	open(t, "lotka-volterra").keys("D").shows("Three dimensions need three states")
}

func TestThePhaseLegendNamesEveryPin(t *testing.T) {
	d := open(t, "refuge-constant/focus").keys("space right space right space right")
	d.shows("x'=0", "y'=0", "h = 0.1 ", "h = 0.102", "h = 0.104")
}
