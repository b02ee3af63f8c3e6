package tui

import (
	"image"
	"strings"
	"testing"
)

func TestSteppingTypingAndUndo(t *testing.T) {
	d := open(t, "refuge-constant/focus")
	for _, step := range []struct{ keys, flags string }{
		{"right", "--set h=0.102"},
		{". .", "--set h=0.1024"},
		{"L", "--set h=0.1224"},
		{"h", "--set h=0.122"},
		{"u u u u", "--set h=0.102"},
		{"enter '0.5' enter", "--set h=0.5"},
		{"left", "--set h=0.495"},
		{"r j j enter '2' enter", ""},
		{"enter 'nan' enter", ""},
		{"k k k l", "--time 210"},
		{"k l a", "--init y=0.21 --time 210 --axes y,x"},
	} {
		d.keys(step.keys).wantCommand(strings.TrimSpace("refuge-constant/focus " + step.flags))
	}
	d.keys("p").wantCommand("refuge-constant/node --axes y,x")
	open(t, "group-defense/row1").keys("k k k k k l l").wantCommand("group-defense/row1 --set n=3")
}

func TestBadValuesAreExplained(t *testing.T) {
	d := open(t, "refuge-constant/focus").keys("j j enter '2' enter")
	d.shows("m = 2 is outside its domain: it must be at most 1", "stable focus")
	open(t, "refuge-threshold/ramp").keys("j enter '0.9' enter").shows("needs T1 < T2", "stable node")
	open(t, "refuge-constant/focus").keys("k enter '1e99' enter").shows("time span", "stable focus")
}

func TestJumpingLandsOnEachBifurcation(t *testing.T) {
	d := open(t, "refuge-constant/focus")
	d.keys("]").shows("On the heteroclinic point")
	d.keys("]").shows("center", "On the subcritical Hopf point at h = 0.1277")
	d.keys("]").shows("non-hyperbolic", "On the transcritical point")
	d.keys("]").shows("non-hyperbolic", "On the fold point at h = 0.15")
	d.keys("]").shows("No further bifurcation")
	d.keys("r L L").shows("Crossed the subcritical Hopf")
	open(t, "refuge-threshold/ramp").keys("j ]").shows("non-smooth", "border")
}

func TestAnotherMoveCallsOffAWaitingJump(t *testing.T) {
	open(t, "refuge-constant/focus").keys("] left").quiet().wantCommand("refuge-constant/focus --set h=0.098")
}

func TestADragIsOneStepToUndo(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows()
	grip := d.find("│ d ").Add(image.Pt(10, 0))
	d.drag(grip, grip.Add(image.Pt(3, 0)), image.Pt(70, 0)).wantCommand("refuge-constant/focus --set d=0.6")
	d.keys("u").wantCommand("refuge-constant/focus")
}
