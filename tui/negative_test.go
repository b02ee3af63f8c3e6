package tui

import (
	"strings"
	"testing"
)

// The equilibria are 0, 3 ± √(a-1) and -3 ± √(a-2), so the folds are at a = 1 and, for x = -3, at a = 2.
const twoFolds = "x'=x*(a-1-(x-3)^2)*((x+3)^2+2-a)/50\npar a=3\ninit x=3\n#: param a range=0:4"

func TestNegativePointsAreSetApart(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "folds.ode", twoFolds)
	d := open(t, "folds.ode").resize(140, 40).shows("extinction", "negative", "x 4.414", "Fold at a = 1.")
	if screen := d.screen(); strings.Index(screen, "extinction") > strings.Index(screen, " n ") {
		t.Errorf("a negative equilibrium comes before a real one:\n%s", screen)
	}
	d.keys("2").shows("F 1", "f 2").keys("[").shows("On the fold point at a = 1.")
}
