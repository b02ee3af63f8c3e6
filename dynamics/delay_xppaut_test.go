package dynamics_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
)

func TestHistoriesMeanWhatTheyDoToXPPAUT(t *testing.T) {
	const (
		flow = "x'=-delay(x,1)+y; y'=-delay(y,0.7+0.2*sin(x)); par a=3; @ total=4,dt=0.0005,nout=100,delay=2; "
		step = "x(t+1)=a*x*(1-delay(x,2)); par a=1.5; @ total=30,delay=5,meth=discrete,dt=1; "
		// XPPAUT reads the past from the start of each step, so its error is in proportion to dt.
		flowError = 2e-3
		mapError  = 1e-6
	)
	for lines, tolerance := range map[string]float64{
		flow + "init x=2,y=1":                       flowError,
		flow + "x(0)=2; y(0)=1":                     flowError,
		flow + "x(0)=2+t; y(0)=exp(t)":              flowError,
		flow + "x(0)=a*cos(t); init x=1; @ t0=5":    flowError,
		flow + "x(0)=3; init x=2; init y=1; y(0)=2": flowError,
		flow + "x(0)=y; init y=4":                   flowError,
		step + "x(0)=0.1":                           mapError,
		step + "init x=0.1":                         mapError,
		step + "x(0)=0.1-t/10":                      mapError,
	} {
		text := []byte(strings.ReplaceAll(lines, "; ", "\n") + "\ndone\n")
		path := filepath.Join(t.TempDir(), "delay.ode")
		if err := os.WriteFile(path, text, 0o600); err != nil {
			t.Fatal(err)
		}
		m, err := dynamics.Parse(path, text)
		if err != nil {
			t.Fatal(err)
		}
		if worst := xpptest.Compare(t, m, m.Default.Values, xpptest.Run(t, path)["output"]); worst > tolerance {
			t.Errorf("%s differs by %g", lines, worst)
		}
	}
}
