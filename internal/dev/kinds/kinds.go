// Package kinds lists one small model for each kind of system, for the tests that every kind must pass:
// TestKindsConform in dynamics, and its namesakes in cli and tui.
package kinds

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

// Kind is a model with the parameters a and b, whose first state is x.
type Kind struct {
	Name, Source string
	// Final is x at the end of the time span, from a closed form. It is NaN where noise decides.
	Final float64
	// Outcome is where the run leads.
	Outcome dynamics.OutcomeKind
	// Unsearched says that neither equilibria nor bifurcations are searched for, and that each analysis must say why.
	Unsearched bool
}

// shared is the end of each source.
const shared = "par a=1,b=0.5\n#: param a range=0.5:2\n#: param b range=0.25:0.75\n@ total=3\n"

// All returns the kinds, alone and mixed.
func All() []Kind {
	const follower = "y'=x-y\n" // so that every kind has a phase plane
	decay := math.Exp(-3)
	settles, cycles, undecided := dynamics.OutcomeEquilibrium, dynamics.OutcomeCycle, dynamics.OutcomeUndecided
	kinds := []Kind{
		{Name: "flow", Source: "x'=b-a*x\n" + follower, Final: (1 - decay) / 2, Outcome: settles},
		{Name: "map", Source: "x(t+1)=b*x+a\ny(t+1)=x\n", Final: 1.75, Outcome: settles},
		{
			Name: "forced", Source: "x'=2*b*cos(t)-a*x\n" + follower,
			Final: (math.Cos(3) + math.Sin(3) - decay) / 2, Outcome: cycles,
		},
		{Name: "forced map", Source: "x(t+1)=b*x+a*mod(t,2)\ny(t+1)=x\n", Final: 0.5, Outcome: cycles},
		{Name: "settling", Source: "x'=b*heav(t-1)-a*x\n" + follower, Final: (1 - math.Exp(-2)) / 2, Outcome: settles},
		{Name: "trend", Source: "x'=2*b*t-a*x\n" + follower, Final: 2 + decay, Outcome: undecided, Unsearched: true},
		{
			Name: "pulsed", Source: "x'=-a*x\n" + follower + "global 1 sin(pi*t) {x=x+b}\n",
			Final: math.Exp(-1) / 2, Outcome: cycles,
		},
		{
			Name: "threshold", Source: "x'=1-a*x/4\n" + follower + "global 1 x-4*b {x=0}\n",
			Final: 4 - 8*math.Exp(-0.75), Outcome: cycles,
		},
		{
			Name:    "delay",
			Source:  "x'=-b*delay(x,a)\n" + follower + "x(0)=1\n@ delay=2\n",
			Final:   -1.0 / 48,
			Outcome: settles,
		},
		{Name: "noise", Source: "x'=-a*x+b*w\n" + follower + "wiener w\n", Final: math.NaN(), Outcome: settles},
		{Name: "noisy map", Source: "x(t+1)=b*x+ran(a)\ny(t+1)=x\n", Final: math.NaN(), Outcome: settles},
		{
			Name:    "table",
			Source:  "table f % 3 0 2 2*t\nx'=b-a*f(x)/2\n" + follower,
			Final:   (1 - decay) / 2,
			Outcome: settles,
		},
		{Name: "patches", Source: patches("12"), Final: (1 - decay) / 2, Outcome: settles},
		{Name: "many patches", Source: patches("300"), Final: (1 - decay) / 2, Outcome: undecided, Unsearched: true},
		{
			Name: "everything",
			Source: "x'=sin(2*pi*t)-a*delay(x,b)+w/10\n" + follower + "wiener w\nglobal 1 sin(2*pi*t) {x=x/2}\n" +
				"x(0)=1\n@ delay=1,t0=1900\n",
			Final: math.NaN(), Outcome: cycles, Unsearched: true,
		},
	}
	for k := range kinds {
		kinds[k].Source += shared
	}
	return kinds
}

func patches(last string) string {
	return "x'=b-a*x\ny0'=x-y0\ny[1.." + last + "]'=y[j-1]-y[j]\n"
}

// File writes the model into a temporary folder, and returns its path.
func (k Kind) File(t testing.TB) string {
	t.Helper()
	const ownerOnly = 0o600
	path := filepath.Join(t.TempDir(), "kind.ode")
	if err := os.WriteFile(path, []byte(k.Source), ownerOnly); err != nil {
		t.Fatal(err)
	}
	return path
}
