package tui

import (
	"fmt"
	"math"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// openDecay opens x' = -k x with exact counts at k = 0.25, from 8 in 1990.
func openDecay(t *testing.T) driver {
	t.Helper()
	t.Chdir(t.TempDir())
	counts := "Year,Hares\n"
	for year := range 9 {
		counts += fmt.Sprintf("%d,%.9f\n", 1990+year, 8*math.Exp(-0.25*float64(year)))
	}
	write(t, "counts.csv", counts)
	write(t, "decay.ode", "x'=-k*x\npar k=1\ninit x=2\n")
	d := open(t, "decay.ode").keys("5").shows("No observations yet")
	d.keys("o").send(tea.PasteMsg{Content: "counts.csv --map x=Hares"})
	return d.keys("enter").shows("x: Hares", "1992", "Residuals")
}

func TestTheMisfitFollowsASlider(t *testing.T) {
	d := openDecay(t).keys("O").shows("RSS 55.4696") // the sum of 64·(exp(-t/4) - exp(-t))²
	d.keys("enter ctrl+u '0.25' enter")
	d.until("the new misfit", func() bool { return d.run.isFramedFor(d.scene) })
	if rss := d.run.shown.Misfit.RSS; rss > 1e-12 {
		t.Errorf("the true values leave an RSS of %g", rss)
	}
	d.keys("1").shows("RSS ", "x: Hares")
}

func TestAFitLandsOnTheSlidersAndIsOneStepOfUndo(t *testing.T) {
	d := openDecay(t).keys("F").shows("Converged", "9 observations", "k 0.25")
	if k := d.scene.Values.Parameters[0]; math.Abs(k-0.25) > 1e-8 {
		t.Errorf("k is %g", k)
	}
	d.keys("right").shows("earlier", "The fit had RSS")
	d.keys("u").shows("Converged").keys("u")
	d.wantCommand("decay.ode --data counts.csv --map x=Hares --view fit")
}

func TestAFixedSliderStays(t *testing.T) {
	d := openDecay(t).keys("x S F").shows("k fixed", "RSS of logs", "Converged")
	if k := d.scene.Values.Parameters[0]; k != 1 || !strings.Contains(d.scene.Arguments(), "--scale log --fix k") {
		t.Errorf("k is %g, and the command %s", k, d.scene.Arguments())
	}
}

func TestEscapeAndSlidersStopAFit(t *testing.T) {
	d := openDecay(t).keys("F esc").shows("Stopped before it converged")
	d.keys("F right").quiet()
	if d.fitted != nil || d.scene.Values.Start[0] != 2 {
		t.Errorf("a stopped fit went on to %v", d.scene.Values)
	}
}

func TestDataOutliveAReloadAndKeepOutOfTheText(t *testing.T) {
	d := openDecay(t)
	write(t, "decay.ode", "x'=-k*x+c\npar k=1,c=0\ninit x=2\n")
	d.shows("Reloaded", "x: Hares", "1992")
	d.keys("E")
	if strings.Contains(d.draft.text, "t0") {
		t.Errorf("the text is %q", d.draft.text)
	}
	d.keys("esc")
	write(t, "decay.ode", "n'=-k*n\npar k=1\n")
	d.shows("counts.csv", "The key o")
	write(t, "decay.ode", "x'=-k*x\npar k=1\ninit x=2\n")
	d.shows("x: Hares")
}

func TestARefusedFileLeavesTheDataThatWereOpen(t *testing.T) {
	openDecay(t).keys("o ctrl+u 'absent.csv' enter").shows("cannot read").keys("esc").shows("x: Hares")
}

func TestAVisitorReachesNoDataOutsideTheModels(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "private.csv", "t,x\n0,1\n1,2\n")
	s, err := catalog.Sealed("").Open("lotka-volterra")
	if err != nil {
		t.Fatal(err)
	}
	for _, models := range []*catalog.Catalog{catalog.Sealed(""), catalog.Sealed(t.TempDir())} {
		for _, file := range []string{"private.csv", "../001/private.csv"} {
			if read := models.LoadData(s.WithSource(scene.DataSource{File: file})); read.DataFault() == nil {
				t.Errorf("%s was read", file)
			}
		}
	}
}

func TestFollowersSeeTheTeachersFit(t *testing.T) {
	l := present(t, "rosenzweig-macarthur")
	student := l.join(t)
	l.teacher.keys("5 o 'sample' enter").shows("x: prey").keys("F").shows("Converged")
	student.shows("Converged", "K 2.74")
}

func TestATourStepOpensTheSample(t *testing.T) {
	d := open(t, "rosenzweig-macarthur").keys("t t t t t t").shows("x: prey", "y: predator", "RSS")
	d.keys("T").shows("Bifurcation diagram")
	if d.scene.Data != nil {
		t.Error("a step kept the data of a later one")
	}
}
