package compose

import (
	"math"
	"slices"
	"testing"

	"github.com/nullcline/nullcline/internal/chart"
)

func legendNames(entries []chart.Entry) (names []string) {
	for _, e := range entries {
		names = append(names, e.Name)
	}
	return names
}

func TestTheLastStepsOfAMapCountItsPeriod(t *testing.T) {
	for preset, want := range map[string]int{"stationary": 0, "period2": 2, "period3": 3, "period8": 8, "chaos": 0} {
		plane := framedRun(t, presetScene(t, "discrete-harvest/"+preset), nil).Phase(Overlay{})
		if got := len(slices.DeleteFunc(plane.Marks, func(m chart.Mark) bool { return m.Label != "*" })); got != want {
			t.Errorf("%s marks %d steps, want %d", preset, got, want)
		}
	}
}

func TestOnlyAScreenThinsADenseSpiralAndItSaysSo(t *testing.T) {
	r := framedRun(t, writtenScene(t, "x'=-0.01*x-y\ny'=x-0.01*y\ninit x=1,y=0\n@ total=300"), nil)
	count := len(r.Trajectory.Times)
	figure := r.Phase(Overlay{})
	if run := figure.Curves[len(figure.Curves)-1]; len(run.X) != count {
		t.Errorf("a figure has %d of %d points", len(run.X), count)
	}
	screen := r.Phase(Overlay{Rows: 10})
	early, last := screen.Curves[len(screen.Curves)-2], screen.Curves[len(screen.Curves)-1]
	if len(early.X) > count/3 || last.X[len(last.X)-1] != r.Trajectory.Series[0][count-1] {
		t.Errorf("a screen has %d of %d points, or lacks the end", len(early.X), count)
	}
	want := []string{"x'=0", "y'=0", "some turns"}
	if got := legendNames(Essential(screen.Legend())); !slices.Equal(got, want) {
		t.Errorf("the legend is %q, want %q", got, want)
	}
}

func TestAPortraitOfARotationIsCirclesThatTurnTheRightWay(t *testing.T) {
	s := writtenScene(t, "x'=-y\ny'=x\ninit x=1,y=0")
	s.Portrait = true
	r := framedRun(t, s, nil)
	runs := slices.DeleteFunc(r.Phase(Overlay{}).Curves, func(c chart.Curve) bool { return c.Name != "other runs" })
	if len(runs) < 10 {
		t.Fatalf("%d runs", len(runs))
	}
	for _, run := range runs {
		radius := math.Hypot(run.X[0], run.Y[0])
		for k := 1; k < len(run.X); k++ {
			turning := run.X[k-1]*run.Y[k] - run.Y[k-1]*run.X[k]
			if turning <= 0 || math.Abs(math.Hypot(run.X[k], run.Y[k])/radius-1) > 0.01 {
				t.Fatalf("the run of radius %g goes to (%g, %g)", radius, run.X[k], run.Y[k])
			}
		}
	}
	s.Values = s.Values.Clone()
	s.Values.Start[0] = 0.9
	if framedRun(t, s, r).portrait != nil {
		t.Error("a run after a change waited for its portrait")
	}
}

func TestASpaceIsProjectedWithoutRescaling(t *testing.T) {
	s := presetScene(t, "hastings-powell/chaos")
	s.X, s.Y, s.Z = 0, 1, 2
	usual := framedRun(t, s, nil).Phase(Overlay{})
	for _, c := range []struct {
		turn, tilt float64
		// right and up are the states that then point that way.
		right, up int
	}{{0, 0, 0, 2}, {90, 0, 1, 2}, {0, 90, 0, 1}} {
		s.Turn = c.turn - usualTurn
		s.Tilt = c.tilt - UsualTilt
		r := framedRun(t, s, nil)
		space := r.Phase(Overlay{})
		axes := []chart.Axis{r.Plane[0], r.Plane[1], r.height}
		start := space.Marks[slices.IndexFunc(space.Marks, func(m chart.Mark) bool { return m.Name == startName })]
		x := axes[c.right].Share(s.Values.Start[c.right]) - 0.5
		y := axes[c.up].Share(s.Values.Start[c.up]) - 0.5
		if !(math.Hypot(start.X-x, start.Y-y) < 1e-12) || space.X != usual.X || space.Y != usual.Y {
			t.Errorf("from %v the start is at (%g, %g), want (%g, %g)", c, start.X, start.Y, x, y)
		}
	}
}
