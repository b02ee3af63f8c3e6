package tui

import (
	"slices"
	"strconv"
	"testing"

	"github.com/nullcline/nullcline/internal/subject/scene"
)

func TestEveryNamedViewIsListed(t *testing.T) {
	d := open(t, "lotka-volterra")
	for i, name := range scene.ViewNames() {
		d.keys(strconv.Itoa(i + 1))
		if got := d.shown().name().String(); got != name {
			t.Errorf("key %d shows %s, want %s", i+1, got, name)
		}
	}
}

func TestNoKeyHasTwoMeaningsInAView(t *testing.T) {
	d := open(t, "hastings-powell")
	for range d.views {
		var keys []string
		for _, b := range d.bindings() {
			keys = append(keys, b.keys...)
		}
		slices.Sort(keys)
		if distinct := slices.Compact(slices.Clone(keys)); len(distinct) != len(keys) {
			t.Errorf("%s binds %q", d.scene.View, keys)
		}
		d.keys("tab")
	}
}

func TestBifurcationView(t *testing.T) {
	d := open(t, "refuge-constant/focus").keys("2").shows("Bifurcation diagram", "0.127743", "unstable cycle")
	d.keys("+ >").wantCommand("refuge-constant/focus --view bifurcation --vary h=0.074:0.174")
	open(t, "discrete-harvest/period4").keys("2").shows("period 4", "Lyapunov exponent", "3.45949")
}

func TestRegimesView(t *testing.T) {
	d := open(t, "refuge-constant/focus").keys("3").shows("coexistence", "collapse", "Hopf")
	d.keys("up right y").wantCommand("refuge-constant/focus --set h=0.102,d=0.205 --view regimes --vary h --vary m")
}

func TestPaperView(t *testing.T) {
	d := open(t, "lotka-volterra").keys("4").shows("169 claims", "differs").keys("end").shows("Cannot be checked")
	d.keys("l enter").shows("crime-effort/dataset1", "center", "printed supercritical, computed subcritical")
}

func TestTour(t *testing.T) {
	d := open(t, "refuge-constant").keys("t t").shows("step 2 of 8", "refuge-constant/node")
	d.keys("T esc").wantCommand("refuge-constant/focus")
}

func TestPicker(t *testing.T) {
	d := open(t, "").keys("'yield' tab enter").shows("crime-yield/dataset2", "stable focus")
	d.keys("m").shows("Choose a model").keys("'constant/saddle'").shows("x'=alpha*x*(1-x)-a*g-h")
	d.keys("enter").shows("non-hyperbolic")
	d.keys("m").shows("Models").keys("'zzz' enter").shows("No model matches")
	d.keys("esc esc").shows("refuge-constant/saddle-node")
}
