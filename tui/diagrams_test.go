package tui

import (
	"strings"
	"testing"
)

func TestPinsInTheBifurcationView(t *testing.T) {
	d := open(t, "refuge-constant/focus").keys("2 space right").shows("1 h = 0.1")
	view := d.keys("c down space right up").shown().(*bifurcationView)
	if note := view.pinned.note(view.request()); note != "computing pins" {
		t.Errorf("before the pin's results arrive, the note is %q", note)
	}
	d.shows("1 d = 0.2 ", "H1", "unstable cycle", "h = 0.102")
	if strings.Contains(d.keys("c").shows().screen(), "H1") {
		t.Errorf("the pin stayed:\n%s", d.screen())
	}
}

func TestPinsInTheRegimesView(t *testing.T) {
	d := open(t, "refuge-constant/focus").keys("space down down right up up 3")
	d.shows("1 m = 0.1", "H1", "c coexistence", "d predator dies out", "x collapse", "F fold", "T transcritical")
}

func TestTheBranchesAxisHoldsStillUnderItsOwnSlider(t *testing.T) {
	d := open(t, "rosenzweig-macarthur/focus").keys("2").quiet()
	view := d.shown().(*bifurcationView)
	want := view.held.Axis
	for range 12 {
		d.keys("H").shows()
		if view.held.Axis != want {
			t.Fatalf("at %s the axis is %+v, and was %+v", d.scene.Arguments(), view.held.Axis, want)
		}
	}
	d.keys("n").shows()
	if !view.held.Log {
		t.Error("the axis is not logarithmic")
	}
}

func TestThePaperViewCutsNoValueOrNote(t *testing.T) {
	d := open(t, "lotka-volterra").keys("4").shows("169 claims")
	for _, r := range d.shown().(*paperView).builtIn.results {
		screen := d.screen()
		_, row, _ := strings.Cut(screen, "▸")
		row, _, _ = strings.Cut(row, "\n")
		_, note, _ := strings.Cut(screen, r.ID)
		whole := strings.Contains(row, r.Printed+" ") && strings.Contains(row, r.Computed.String())
		if !whole || strings.Contains(note, "…") {
			t.Fatalf("%s is cut:\n%s", r.ID, screen)
		}
		d.keys("down")
	}
}
