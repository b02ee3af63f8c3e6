package describe

import (
	"testing"

	"github.com/nullcline/nullcline/dynamics"
)

func TestEachKindOfPointHasItsOwnLetters(t *testing.T) {
	owners := map[string]dynamics.PointKind{}
	for _, kind := range []dynamics.PointKind{
		dynamics.Hopf, dynamics.Fold, dynamics.Transcritical, dynamics.Pitchfork, dynamics.Flip,
		dynamics.NeimarkSacker, dynamics.Border, dynamics.CycleFold, dynamics.Undetermined,
		dynamics.CycleBranchPoint, dynamics.Homoclinic, dynamics.Heteroclinic, dynamics.SNIC,
		dynamics.BogdanovTakens, dynamics.Cusp, dynamics.Bautin, dynamics.ZeroHopf, dynamics.HopfHopf,
	} {
		if owner, taken := owners[Letter(kind)]; taken {
			t.Errorf("%s and %s share %s", owner, kind, Letter(kind))
		}
		owners[Letter(kind)] = kind
	}
}

func TestALoopSaysOnWhichSideItsCyclesLie(t *testing.T) {
	m, err := dynamics.Parse("m.ode", []byte("x'=x*(1-y)\ny'=y*(x-1)\n#: state y population | fox\ninit x=1,y=1"))
	if err != nil {
		t.Fatal(err)
	}
	inside, onAxis := [][]float64{{1, 2}}, [][]float64{{1, 0}, {2, 0}}
	for want, loop := range map[string]dynamics.Loop{
		"Just below, a cycle all but wipes out fox; just above, it is gone.": {
			Equilibria: onAxis, Stability: dynamics.Stable,
		},
		"Just above, a cycle lingers ever longer at a saddle; just below, it is gone.": {
			Equilibria: inside, Stability: dynamics.Stable, Above: true,
		},
		"Just below, an unstable cycle bounds the starts that stay near coexistence.": {
			Equilibria: inside, Stability: dynamics.Unstable,
		},
	} {
		if got := LoopMeaning(m, dynamics.Bifurcation{Kind: dynamics.Homoclinic, Loop: &loop}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
