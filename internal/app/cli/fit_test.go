package cli

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type estimate struct {
	Value         float64
	StandardError *float64 `json:"standard_error"`
	Free          bool
}

type fitReport struct {
	Estimates, Start map[string]estimate
	RSS, AIC         float64
	Observations     int
	Converged        bool
	Notes            []string
}

// growthFiles writes a logistic model, and its exact counts at r = 0.7, K = 200 from 5 in 1990, in two treatments.
func growthFiles(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	counts := "Year;Jar name;Cells per ml\n"
	for year := range 12 {
		x := 200 / (1 + 39*math.Exp(-0.7*float64(year)))
		counts += fmt.Sprintf("%d;wet one;%.9f\n%[1]d;dry;1\n", 1990+year, x)
	}
	files := map[string]string{
		"growth.ode":    "x'=r*x*(1-x/K)\npar r=1,K=1\ninit x=1\ndone\n",
		"my counts.csv": counts,
	}
	for name, contents := range files {
		if err := os.WriteFile(name, []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

const growthData = `growth.ode --data 'my counts.csv' --map 'x=Cells per ml' --where 'Jar name=wet one'`

func TestFitJSON(t *testing.T) {
	growthFiles(t)
	fit := decode[fitReport](t, "fit "+growthData)
	checkNear(t, "r", fit.Estimates["r"].Value, 0.7)
	checkNear(t, "K", fit.Estimates["K"].Value, 200)
	checkNear(t, "the start", fit.Start["x"].Value, 5)
	checkEqual(t, "observations", fit.Observations, 12)
	checkEqual(t, "converged", fit.Converged, true)
}

func TestFitChangesOnlyWhatIsFree(t *testing.T) {
	growthFiles(t)
	for _, choice := range []string{"--fix k", "--free R,x"} {
		fit := decode[fitReport](t, "fit "+growthData+" --set K=150 --scale log "+choice)
		if k := fit.Estimates["K"]; k.Value != 150 || k.Free || k.StandardError != nil {
			t.Errorf("%s: K is %+v", choice, k)
		}
		if r := fit.Estimates["r"]; r.Value == 1 || r.StandardError == nil || fit.RSS > 1 {
			t.Errorf("%s: r is %+v, and the RSS of logarithms %g", choice, r, fit.RSS)
		}
	}
	fit := decode[fitReport](t, "fit "+growthData+" --free r,K")
	if fit.Start["x"].Value != 1 || !strings.Contains(strings.Join(fit.Notes, "\n"), "start was not fitted for x") {
		t.Errorf("a start that is not free gives %+v", fit)
	}
}

func TestFitSaysWhichColumnWentWhere(t *testing.T) {
	growthFiles(t)
	_, output, _ := call(t, "fit "+growthData)
	for _, want := range []string{"x is Cells per ml; t is Year", "x(1990)", "Converged"} {
		if !strings.Contains(output, want) {
			t.Errorf("no %q in:\n%s", want, output)
		}
	}
}

func TestFaultsOfDataAreNamed(t *testing.T) {
	growthFiles(t)
	for line, want := range map[string]string{
		"fit growth.ode":                         "needs --data",
		"fit growth.ode --data absent.csv":       `cannot read "absent.csv"`,
		"fit growth.ode --data .":                "not an ordinary file",
		"fit " + growthData + " --fix q":         "--fix",
		"fit " + growthData + " --fix K=3":       "--set",
		"fit " + growthData + " --scale sqrt":    "--scale",
		"analyze growth.ode --map x=A":           "need --data",
		"export growth.ode --fit -o a.svg":       "needs --data",
		"export growth.ode --view fit -o a.svg":  "--data FILE",
		"growth.ode --data -":                    "must name a file",
		"fit growth.ode --data 'my counts.csv' ": "--",
	} {
		if status, _, errors := call(t, line); status == statusOK || !strings.Contains(errors, want) {
			t.Errorf("%s: status %d, %s", line, status, errors)
		}
	}
}

type misfitReport struct {
	Time   float64
	Misfit *struct{ RSS float64 }
}

func TestASavedFitFindsItsDataFromAnyFolder(t *testing.T) {
	growthFiles(t)
	if err := os.Mkdir("fits", 0o700); err != nil {
		t.Fatal(err)
	}
	line := "export " + growthData + " --scale log --fix K --set K=200 --fit -o fits/a.ode"
	if status, _, errors := call(t, line); status != statusOK {
		t.Fatal(errors)
	}
	t.Chdir("fits")
	saved := decode[misfitReport](t, "analyze a.ode")
	if saved.Misfit == nil || saved.Misfit.RSS > 1e-12 || saved.Time != 11 {
		t.Fatalf("reopened as %+v", saved)
	}
	checkEqual(t, "K free", decode[fitReport](t, "fit a.ode").Estimates["K"].Free, false)

	call(t, "export a.ode -o b.ode")
	first, _ := os.ReadFile("a.ode")
	second, _ := os.ReadFile("b.ode")
	checkEqual(t, "the file saved again", string(second), string(first))

	if err := os.Remove(filepath.Join("..", "my counts.csv")); err != nil {
		t.Fatal(err)
	}
	status, output, errors := call(t, "simulate a.ode --samples 2")
	if status != statusOK || !strings.Contains(errors, "warning: cannot read") || !strings.Contains(output, "\n2001,") {
		t.Errorf("without its data: status %d, %s%s", status, errors, output)
	}
}

func TestTheFitViewExportsItsResiduals(t *testing.T) {
	growthFiles(t)
	call(t, "export "+growthData+" --view fit --set r=0 --init x=3 -o r.csv")
	contents, _ := os.ReadFile("r.csv")
	rows, err := csv.NewReader(strings.NewReader(string(contents))).ReadAll()
	if err != nil || len(rows) != 13 {
		t.Fatalf("%v:\n%s", err, contents)
	}
	checkEqual(t, "the first row", strings.Join(rows[1], " "), "x 1990 5 3 2")
	for _, view := range []string{"explore", "fit"} {
		call(t, "export "+growthData+" --view "+view+" -o "+view+".svg")
		if figure, _ := os.ReadFile(view + ".svg"); !strings.Contains(string(figure), "x: Cells per ml") {
			t.Errorf("the figure of %s has no observations", view)
		}
	}
}
