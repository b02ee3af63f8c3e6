package dynamics_test

import (
	"slices"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestEigenvaluesThatCrossTogetherEachGiveAPoint(t *testing.T) {
	for source, want := range map[string][]dynamics.PointKind{
		"y(t+1)=f*a/(1+a)\nj(t+1)=y/2\na(t+1)=j": {dynamics.NeimarkSacker, dynamics.Transcritical},
		"y(t+1)=f*a/(1+a)\na(t+1)=y/2":           {dynamics.Flip, dynamics.Transcritical},
		"x'=x*(f-2-x)\nu'=(f-2)*u-v-u^3\nv'=u":   {dynamics.Hopf, dynamics.Transcritical},
	} {
		m, v := parse(t, source+"\npar f=1\n")
		sweep := dynamics.Sweep{Range: dynamics.Range{Min: 0.5, Max: 3.1}}
		var kinds []dynamics.PointKind
		for _, p := range must(m.Bifurcations(t.Context(), v, sweep))(t).Points {
			if near(p.Value, 2, 1e-7) && p.Period == 0 {
				kinds = append(kinds, p.Kind)
			}
		}
		slices.Sort(kinds)
		if !slices.Equal(kinds, want) {
			t.Errorf("%q: got %v, want %v", source, kinds, want)
		}
	}
}
