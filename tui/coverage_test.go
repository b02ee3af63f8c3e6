package tui

import (
	"strings"
	"testing"
)

func TestThePointsPaneSaysWhatWasNotSearched(t *testing.T) {
	d := open(t, "../dynamics/testdata/cases/seasonal-sir.ode").keys("]").shows("bifurcations are not searched")
	if screen := d.screen(); strings.Contains(screen, "No further bifurcation") {
		t.Errorf("not searched reads as none:\n%s", screen)
	}
	open(t, "group-defense", func(o *Options) {
		o.Scene.Vary, _ = o.Scene.Model.Parameter("n")
	}).keys("2").shows("Points", "not searched")
}
