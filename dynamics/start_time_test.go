package dynamics_test

import (
	"math"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestAModelCanStartAtAnotherTime(t *testing.T) {
	for _, text := range []string{"x'=t\n@ total=2\ndone\n", "x'=t\n@ t0=5, total=2 # years\n"} {
		m, err := dynamics.Parse("m.ode", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if same, _ := m.StartingAt(m.StartTime()); same != m {
			t.Error("the model's own start time gave another model")
		}
		moved, err := m.StartingAt(1900)
		if err != nil {
			t.Fatal(err)
		}
		run, err := moved.Simulate(t.Context(), moved.Default.Values, dynamics.Accuracy{})
		if err != nil {
			t.Fatal(err)
		}
		const integral = (1902*1902 - 1900*1900) / 2
		if last := run.Series[0][len(run.Times)-1]; math.Abs(last-integral) > 1e-6 {
			t.Errorf("x ends at %g, not %d", last, integral)
		}
		saved, err := moved.Format(moved.Default)
		if err != nil || strings.Count(string(saved), "t0=") != 1 || !strings.Contains(string(saved), "t0=1900") {
			t.Errorf("saved as %q, %v", saved, err)
		}
	}
}
