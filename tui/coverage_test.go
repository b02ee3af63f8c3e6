package tui

import (
	"strings"
	"testing"
)

func TestThePointsPaneSaysWhatWasNotSearched(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "drift.ode", "x'=a*t-x\npar a=1")
	d := open(t, "drift.ode").keys("]").shows("bifurcations are not searched")
	if screen := d.screen(); strings.Contains(screen, "No further bifurcation") {
		t.Errorf("not searched reads as none:\n%s", screen)
	}
	open(t, "group-defense", func(o *Options) {
		o.Scene.Vary, _ = o.Scene.Model.Parameter("n")
	}).keys("2").shows("Points", "not searched")
}
