package compose

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

func presetScene(t *testing.T, target string) scene.Scene {
	t.Helper()
	s, err := catalog.Local().Open(target)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func writtenScene(t *testing.T, text string) scene.Scene {
	t.Helper()
	m, err := dynamics.Parse("test", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return scene.New(m, "test", "").Tidy()
}

func framedRun(t *testing.T, s scene.Scene, previous *Run) *Run {
	t.Helper()
	r, err := NewRun(t.Context(), study.New(study.PersonalCache), s, previous)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func shareTaken(a chart.Axis, values []float64) float64 {
	return chart.Clamp(a.Share(slices.Max(values))) - chart.Clamp(a.Share(slices.Min(values)))
}

func TestTheCentralEquilibriumAgreesWithEveryPresetsOutcome(t *testing.T) {
	st := study.New(study.PersonalCache)
	for _, name := range presets.Names() {
		for _, preset := range presetScene(t, name).Model.Presets {
			s := presetScene(t, name+"/"+preset.Name)
			r, err := NewRun(t.Context(), st, s, nil)
			if err != nil {
				t.Fatal(err)
			}
			outcome, err := st.Outcome(t.Context(), s)
			if err != nil {
				t.Fatal(err)
			}
			if len(r.Equilibria.Points) == 0 {
				continue
			}
			if central := r.Equilibria.Points[r.Central]; !agrees(central, outcome, r.Equilibria.Points) {
				t.Errorf("%s is %s at %v, but selects %v", s.Title(), outcome.Kind, outcome.State, central.State)
			}
		}
	}
}

// agrees holds if e is where a run settles, or else has just those species that the run keeps.
func agrees(e dynamics.Equilibrium, o dynamics.Outcome, all []dynamics.Equilibrium) bool {
	if o.Kind == dynamics.OutcomeEquilibrium {
		return slices.EqualFunc(e.State, o.State, func(a, b float64) bool { return math.Abs(a-b) <= 1e-4*(1+a) })
	}
	for i, x := range e.State {
		if (x == 0) != slices.Contains(o.Extinct, i) {
			return len(all) == 1
		}
	}
	return true
}

func TestTheCentralEquilibriumOfKnownModels(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       float64
	}{
		{"the well that it falls into", "x'=y\ny'=x-x^3-0.5*y\ninit x=-0.1,y=0\n@ total=60", -1},
		{"the centre that it circles", "x'=y\ny'=x-x^3\ninit x=1.41,y=0\n@ total=100", 1},
		{"the sink that it has not reached", "x'=x*(1-x)\ninit x=0.01\n@ total=4", 1},
		{"the saddle on its axis", "x'=x*(2-x-y)\ny'=y*(x-1)\ninit x=0.5,y=0\n@ total=30", 2},
		{"the source that it leaves", "x'=(x-1)*(x+3)\ninit x=1.1\n@ total=30", 1},
		{"the point inside period 2", "x(t+1)=3.2*x*(1-x)\ninit x=0.1\n@ total=100", 1 - 1/3.2},
	} {
		r := framedRun(t, writtenScene(t, c.text), nil)
		if got := r.Equilibria.Points[r.Central].State[0]; math.Abs(got-c.want) > 1e-6 {
			t.Errorf("%s: x = %g, want %g", c.name, got, c.want)
		}
	}
}

func TestASpiralFillsThePlaneAndFarSaddlesArePointedAt(t *testing.T) {
	r := framedRun(t, presetScene(t, "refuge-constant/focus"), nil)
	for i, axis := range r.Plane {
		if share := shareTaken(axis, r.Trajectory.Series[i]); share < 0.7 {
			t.Errorf("the spiral takes %.2f of %v", share, axis)
		}
	}
	plane := r.Phase(Overlay{})
	for _, mark := range plane.Marks {
		if _, inside := plane.Locate(mark); mark.Name == "saddle" && (inside || !mark.Pointed) {
			t.Errorf("the saddle %v is not an arrow at the edge", mark)
		}
	}
}

const unitCycle = "x'=x-y-x*(x^2+y^2)\ny'=x+y-y*(x^2+y^2)\n@ total=80\n"

func TestALongTransientDoesNotShrinkTheAttractor(t *testing.T) {
	for _, axis := range framedRun(t, writtenScene(t, unitCycle+"init x=50,y=40"), nil).Plane {
		if share := shareTaken(axis, []float64{-1, 1}); share < 0.5 || axis.Min > -1 {
			t.Errorf("the cycle takes %.2f of %v", share, axis)
		}
	}
}

func TestAxesHoldStillWhileASliderMoves(t *testing.T) {
	for _, target := range []string{"refuge-constant/focus", "rosenzweig-macarthur/focus", "refuge-threshold/below"} {
		s := presetScene(t, target)
		r := framedRun(t, s, nil)
		jumps := 0
		for range 10 {
			s = s.WithParameter(0, s.Values.Parameters[0]*1.01)
			next := framedRun(t, s, r)
			if next.Plane != r.Plane {
				jumps++
			}
			r = next
		}
		if jumps > 3 {
			t.Errorf("the axes of %s jumped at %d of 10 steps", target, jumps)
		}
	}
}

func TestTheFrameHoldsPinsAndBasinsSaddlesAndObeysTheScene(t *testing.T) {
	s := presetScene(t, "refuge-constant/focus")
	pinned := framedRun(t, s.WithPin(s.WithParameter(0, 0.05).Values), nil)
	if y := pinned.Pins[0].Trajectory.Series[1]; y[len(y)-1] > pinned.Plane[1].Max {
		t.Errorf("the pin ends at %g, beyond %v", y[len(y)-1], pinned.Plane[1])
	}
	if plane := pinned.Phase(Overlay{}); !slices.Contains(legendNames(plane.Legend()), "h = 0.05") {
		t.Error("the pin is not named")
	}
	s.Basins = true
	// The saddles solve 0.6 x (1 - x) = 0.1.
	if plane := framedRun(t, s, nil).Plane; plane[0].Min > 0.2113 || plane[0].Max < 0.7887 || plane[1].Min > 0 {
		t.Errorf("%v leaves out a saddle", plane)
	}
	s.Frame = [2]dynamics.Range{{Min: 0.1, Max: 2}, {Min: -1, Max: 3}}
	if window := framedRun(t, s, nil).Window(); window[0].Range != s.Frame[0] || window[1].Range != s.Frame[1] {
		t.Errorf("the window is %v", window)
	}
}

func TestLogarithmicPlaneHasItsFieldAndNullclinesInEveryDecade(t *testing.T) {
	s := writtenScene(t, "x'=x*(y-x^2)\ny'=y*(1-y)\ninit x=1,y=0.5")
	s.Log = true
	s.Frame = [2]dynamics.Range{{Min: 1e-4, Max: 1}, {Min: 1e-8, Max: 1}}
	r := framedRun(t, s, nil)
	if middle := r.field.Arrows[16][16]; math.Abs(middle.X/1e-2-1)+math.Abs(middle.Y/1e-4-1) > 1e-9 {
		t.Errorf("the middle arrow is %v", middle)
	}
	low := 0
	for _, piece := range r.field.Nullclines[0] {
		if x, y := piece.From[0], piece.From[1]; x > 0 && x < 1e-3 {
			low++
			if math.Abs(y/(x*x)-1) > 0.01 {
				t.Errorf("(%g, %g) is off y = x²", x, y)
			}
		}
	}
	if low < 10 {
		t.Errorf("%d pieces in the lowest decade", low)
	}
}
