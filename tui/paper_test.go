package tui

import "testing"

func TestThePaperViewFollowsTheFilesClaims(t *testing.T) {
	d := openFile(t, decay).keys("4").shows("states no claims", "#: claim Table 1: at a=0.5, equilibrium (1.25)")
	write(t, "mine.ode", decay+"#: claim T1: at a=3, x=3.0, stable\n#: claim T2: x=2.0")
	d.shows("this file", "3 claims: 2 agree, 0 close, 1 differ.").keys("end")
	write(t, "mine.ode", decay+"#: claim T1: at a=3, x=3.5\n#: claim Hopf")
	d.shows("1 differ, 1 malformed.").keys("home").shows("Line 4: the bifurcation lacks")
	d.keys("enter").shows("no point to open")
	d.keys("down enter").shows("Phase line", "T1, equilibrium x: printed 3.5, computed 3.")
	d.wantCommand("mine.ode --set a=3")
	d.keys("4 E ctrl+a").paste(decay + "#: claim x=1").read().keys("esc 4").shows("1 claim: 1 agree")
}
