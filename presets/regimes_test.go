package presets_test

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func foodChainMap(t *testing.T, b1, d2 dynamics.Range, columns, rows int) *dynamics.Survey {
	t.Helper()
	m, v := open(t, "hastings-powell/chaos")
	x := sweep(t, m, "b1", b1.Min, b1.Max)
	y := sweep(t, m, "d2", d2.Min, d2.Max)
	return must(m.Regimes(t.Context(), v, x, y, dynamics.SurveyOptions{Columns: columns, Rows: rows}))(t)
}

// The top predator is so slow that over a quarter of the cells outlast their first budget.
func TestTheFoodChainsMapIsDecided(t *testing.T) {
	survey := func() *dynamics.Survey {
		return foodChainMap(t, dynamics.Range{Min: 2, Max: 3.2}, dynamics.Range{Min: 0.002, Max: 0.02}, 17, 9)
	}
	s := survey()
	if share := undecidedShare(s); share > 0.05 {
		t.Errorf("%.1f %% are undecided", 100*share)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if fmt.Sprint(survey()) != fmt.Sprint(s) {
		t.Error("the map depends on the number of cores")
	}
}

// Each of these cycles has doubled, and lies within a survey's error of its unstable parent.
func TestAMapKeepsTheDoublingsOfLongCycles(t *testing.T) {
	m, v := open(t, "hastings-powell/chaos")
	for _, at := range []struct {
		b1, d2 float64
		// tooLong marks a period that a cell's budget may not hold often enough.
		tooLong bool
	}{
		{b1: 2.440506329113924, d2: 0.009846153846153848},
		{b1: 2.9417721518987343, d2: 0.011230769230769232},
		{b1: 3.0025316455696203, d2: 0.008461538461538461, tooLong: true},
	} {
		s := foodChainMap(t, dynamics.Range{Min: at.b1, Max: 3.2}, dynamics.Range{Min: at.d2, Max: 0.02}, 2, 2)
		v.Parameters[must(m.Parameter("b1"))(t)] = at.b1
		v.Parameters[must(m.Parameter("d2"))(t)] = at.d2
		want := must(m.Outcome(t.Context(), v, nil))(t)
		got := s.Cells[0][0]
		if at.tooLong && got.Kind == dynamics.OutcomeUndecided {
			continue
		}
		if got.Kind != dynamics.OutcomeCycle || math.Abs(got.Period/want.Period-1) > 1e-4 {
			t.Errorf("at %+v: got %s of period %g, want the period %g", at, got.Kind, got.Period, want.Period)
		}
	}
}
