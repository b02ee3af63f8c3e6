package tui

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/chart/compose"
)

func TestKeysChooseTheSeedAndTheNumberOfRuns(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "noisy.ode", "wiener w\nx'=x*(1-x)+0.1*x*w\n#: state x population\ninit x=1\n@ total=2,dt=0.05")
	d := open(t, "noisy.ode").shows("Time series, seed 0")
	d.keys("N").shows("Time series, seed 1")
	d.keys("R").shows("Median and middle 90 % of 100 runs, seed 1", "No population is lost in 100 runs.")
	d.wantCommand("noisy.ode --seed 1 --runs 100")
	if screen := d.keys("R").shows("Time series, seed 1").screen(); strings.Contains(screen, "100 runs") {
		t.Errorf("the ensemble outlives its key:\n%s", screen)
	}
}

func TestAChainTooLongForAPortraitSaysSo(t *testing.T) {
	t.Chdir(t.TempDir())
	states := compose.MostPortraitStates + 1
	write(t, "chain.ode", fmt.Sprintf("x[1..%d]'=-x[j]\ninit x1=1\n@ total=1", states))
	d := open(t, "chain.ode").shows(fmt.Sprintf("x%d│", states))
	d.keys("o").shows("A portrait takes up to").wantCommand("chain.ode")
	d.keys("d").shows("Time series, 3 of")
}

func TestTheTitleNeverTouchesTheTabs(t *testing.T) {
	const target = "resource-competition/gleaner-wins"
	d := open(t, target)
	for width := 80; width < 100; width++ {
		d.resize(width, 24).find(target + "  ")
	}
}
