package dynamics_test

import (
	"math"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestTraceFollowsDecayBothWaysAndStopsWhenAsked(t *testing.T) {
	m, err := dynamics.Parse("decay", []byte("par k=2\nx'=-k*x\ninit x=1\n@ total=1"))
	if err != nil {
		t.Fatal(err)
	}
	for backwards, want := range map[bool]float64{false: math.Exp(-2), true: math.Exp(2)} {
		last := 0.0
		err := m.Trace(t.Context(), m.Default.Values, backwards, func(x []float64) bool {
			last = x[0]
			return true
		})
		if err != nil || math.Abs(last/want-1) > 1e-5 {
			t.Errorf("backwards %v: ends at %g, want %g; %v", backwards, last, want, err)
		}
	}
	visits := 0
	err = m.Trace(t.Context(), m.Default.Values, false, func([]float64) bool {
		visits++
		return false
	})
	if err != nil || visits != 1 {
		t.Errorf("%d visits after a refusal; %v", visits, err)
	}
}
