package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/app/classroom"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/presets"
)

func forEachPreset(t testing.TB, visit func(target string)) {
	t.Helper()
	for _, name := range presets.Names() {
		m, err := presets.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range m.Presets {
			visit(name + "/" + p.Name)
		}
	}
}

func TestEveryPresetIsCompleteAt80x24(t *testing.T) {
	forEachPreset(t, func(target string) {
		d := open(t, target).shows(target, "Parameters", "Time series", "Phase plane", "Equilibria", "Eigenvalues", "? help")
		for _, e := range d.run().Equilibria.Points {
			d.focus = e.State
			d.shows(describe.Kind(e))
		}
		d.keys("up").shows("▸time")
		d.close()
	})
}

func TestSteppingTypingAndUndo(t *testing.T) {
	d := open(t, "refuge-constant/focus")
	for _, step := range [][2]string{
		{"right", "--set h=0.102"}, {". .", "--set h=0.1024"}, {"L", "--set h=0.1224"}, {"h", "--set h=0.122"}, {"u u u u", "--set h=0.102"},
		{"enter '0.5' enter", "--set h=0.5"}, {"left", "--set h=0.495"}, {"r j j enter '2' enter", ""}, {"enter 'nan' enter", ""},
		{"k k k l", "--time 210"}, {"k l a", "--init y=0.21 --time 210 --axes y,x"},
	} {
		d.keys(step[0]).wantCommand(strings.TrimSpace("refuge-constant/focus " + step[1]))
	}
	d.keys("p").wantCommand("refuge-constant/node --axes y,x")
	open(t, "group-defense/row1").keys("k k k k k l l").wantCommand("group-defense/row1 --set n=3")
}

func TestBadValuesAreExplained(t *testing.T) {
	open(t, "refuge-constant/focus").keys("j j enter '2' enter").shows("m = 2 is outside its domain: it must be at most 1", "stable focus")
	open(t, "refuge-threshold/ramp").keys("j enter '0.9' enter").shows("needs T1 < T2", "stable node")
	open(t, "refuge-constant/focus").keys("k enter '1e99' enter").shows("time span", "stable focus")
}

func TestAStaleResultIsMarked(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows("0.2049")
	if screen := d.keys("L").screen(); !strings.Contains(screen, "0.2049") || strings.Contains(screen, "0.12 ") {
		t.Errorf("the held frame mixes new values and old results:\n%s", screen)
	}
	d.frame.holder.stop()
	if screen := d.screen(); !strings.Contains(screen, "0.12 ") || strings.Count(screen, "computing") < 4 {
		t.Errorf("old results are not marked:\n%s", screen)
	}
}

func TestJumpingLandsOnEachBifurcation(t *testing.T) {
	d := open(t, "refuge-constant/focus")
	d.keys("]").shows("center", "On the subcritical Hopf point at h = 0.1277")
	d.keys("]").shows("non-hyperbolic", "On the transcritical point")
	d.keys("]").shows("non-hyperbolic", "On the fold point at h = 0.15")
	d.keys("]").shows("No further bifurcation")
	d.keys("r L L").shows("Crossed the subcritical Hopf")
	open(t, "refuge-threshold/ramp").keys("j ]").shows("non-smooth", "border")
}

func TestTheSelectedEquilibriumStaysSelected(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows("saddle").keys("e e")
	for range 6 { // past the Hopf point, the fold and back
		d.keys("L").shows()
		d.keys("H H L").shows()
	}
	d.keys("L L L").shows("No equilibrium").keys("H H H").shows("saddle")
	if x := d.selectedState(); x[0] < 0.7 || x[1] != 0 {
		t.Errorf("selected %v", x)
	}
}

func TestMouse(t *testing.T) {
	d := open(t, "refuge-constant/focus").shows()
	rail, plot := d.mouse.sliders[1].rail, d.mouse.plot
	d.send(tea.MouseClickMsg{X: rail.Min.X, Y: rail.Min.Y, Button: tea.MouseLeft})
	d.send(tea.MouseMotionMsg{X: 70, Y: 0, Button: tea.MouseLeft})
	d.send(tea.MouseReleaseMsg{X: 70})
	d.wantCommand("refuge-constant/focus --set d=0.6")
	d.keys("u").send(tea.MouseClickMsg{X: plot.Max.X - 1, Y: plot.Max.Y - 1, Button: tea.MouseLeft})
	d.wantCommand("refuge-constant/focus --init x=1,y=0")
}

func TestPicker(t *testing.T) {
	d := open(t, "").keys("'yield' tab enter").shows("crime-yield/dataset2", "stable focus")
	d.keys("m").shows("Choose a model").keys("'constant/saddle'").shows("x'=alpha*x*(1-x)-a*g-h").keys("enter").shows("non-hyperbolic")
	d.keys("m").shows("Models").keys("'zzz' enter").shows("No model matches").keys("esc esc").shows("refuge-constant/saddle-node")
}

func TestViews(t *testing.T) {
	open(t, "refuge-constant/focus").keys("2").shows("Bifurcation diagram", "0.127743", "unstable cycle").keys("+ >").wantCommand("refuge-constant/focus --view bifurcation --vary h=0.074:0.174")
	open(t, "discrete-harvest/period4").keys("2").shows("period 4", "Lyapunov exponent", "3.45949")
	open(t, "refuge-constant/focus").keys("3").shows("coexistence", "collapse", "Hopf").keys("up right y").wantCommand("refuge-constant/focus --set h=0.102,d=0.205 --view regimes --vary h --vary m")
	open(t, "refuge-constant/focus").keys("b z").shows("stable manifold", "collapse")
	d := open(t, "lotka-volterra").keys("4").shows("169 claims", "differs").keys("end").shows("Cannot be checked")
	d.keys("l enter").shows("crime-effort/dataset1", "center", "printed supercritical, computed subcritical")
	open(t, "crime-effort/dataset1").keys("j j j enter '0.99' enter").shows("A stable equilibrium and a stable cycle coexist")
	open(t, "dispersal-harvest/orbits").keys("z").shows("unstable cycle")
	open(t, "refuge-constant").keys("t t").shows("step 2 of 8", "refuge-constant/node").keys("T esc").wantCommand("refuge-constant/focus")
}

func write(t *testing.T, path, contents string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestLiveReload(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "mine.ode", "x'=a-b*x\npar a=1,b=1")
	d := open(t, "").shows("mine.ode").keys("enter").shows("Phase line").keys("enter '6' enter").shows("x 6")
	write(t, "mine.ode", "x'=a-b*x\npar b=2,a=1")
	d.shows("Reloaded", "x 3")
	write(t, "mine.ode", "x'=a-b*z\npar b=2,a=1")
	d.shows(`mine.ode:1:8: unknown name "z"`, "x 3")
	write(t, "mine.ode", "x(t+1)=a-x/2\npar a=1")
	d.shows("Cobweb", "x 4", "sink")
}

func TestSavingAsksBeforeOverwriting(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.csv", "precious")
	d := open(t, "refuge-constant/focus").keys("l s ctrl+u 'a.ode' tab enter").shows("a.csv exists").keys("n esc")
	if contents, _ := os.ReadFile("a.csv"); string(contents) != "precious" {
		t.Errorf("overwritten with %q", contents)
	}
	d.keys("s ctrl+u '"+filepath.Join("missing", "a.ode")+"' enter").shows("cannot write", "0.102")
	d.keys("s ctrl+u 'a.csv' enter").shows("exists").keys("y").shows("Saved a.csv")
	if contents, _ := os.ReadFile("a.csv"); !strings.HasPrefix(string(contents), "t,x,y\n0,0.6,0.2\n") {
		t.Errorf("saved %.40q", contents)
	}
}

func TestFollowingTheTeacher(t *testing.T) {
	class := classroom.NewClass()
	teacher := open(t, "refuge-constant/focus", func(o *Options) { o.Teach = class }).shows("0 following")
	student := open(t, "", func(o *Options) { o.Visit = &classroom.Visit{Class: class} }).shows("refuge-constant/focus", "following the teacher")
	teacher.shows("1 following").keys("L 2")
	student.shows("0.12 ", "Bifurcation diagram").keys("l").shows("f rejoins")
	teacher.shows("0 following").keys("p 1")
	student.shows("0.122", "refuge-constant/focus").keys("f").shows("refuge-constant/node", "Phase plane")
	student.keys("s").shows("Nothing is saved on the server")
	teacher.shows("1 following")
	student.close()
	teacher.shows("0 following")
}

func TestThePhasePlaneHoldsAnUnstableCycleRoundTheRun(t *testing.T) {
	d := open(t, "dispersal-harvest/orbits").shows("unstable cycle")
	cycle, plane := d.cycles()[0], d.run().Plane
	for k, i := range []int{d.scene.X, d.scene.Y} {
		if cycle.Min[i] < plane[k].Min || cycle.Max[i] > plane[k].Max {
			t.Errorf("the axis %v cuts off the cycle, which spans %g to %g", plane[k], cycle.Min[i], cycle.Max[i])
		}
	}
	if d.keys(".").quiet(); d.run().Plane != plane {
		t.Errorf("a fine step moved the axes from %v to %v", plane, d.run().Plane)
	}
}
