package cli

import (
	"strings"
	"testing"
)

// The multiplier is SciPy's. Several other parameters of this model have branches that end at the work limit.
func TestCyclesVaryOneParameterAndNoteNoOther(t *testing.T) {
	type cycle struct {
		Stability       string
		Multipliers     []complexNumber
		MultiplierError float64 `json:"multiplier_error"`
	}
	type cycles struct {
		Cycles   []cycle
		Points   []point
		Branches []struct{ Cycles []cycle }
		Notes    []string
	}
	got := decode[cycles](t, "cycles switching-harvest/set1 --set beta1=0.01988403 --vary beta1")
	c := only(t, got.Cycles)
	checkEqual(t, "stability", c.Stability, "stable")
	checkEqual(t, "multiplier to seven decimals", int(c.Multipliers[0].Re*1e7+0.5), 9999940)
	for _, p := range got.Points {
		checkEqual(t, "kind of point", p.Kind, "hopf")
	}
	for _, along := range only(t, got.Branches).Cycles {
		if along.Stability == "unstable" {
			t.Errorf("got %+v on the branch", along)
		}
	}
	for _, note := range got.Notes {
		if !strings.Contains(note, "beta1") {
			t.Errorf("got the note %q", note)
		}
	}
}

func TestCyclesTextTellsDoubledCyclesAndDeepTroughs(t *testing.T) {
	for line, want := range map[string]string{
		"cycles hastings-powell/cycle --set b1=2.33 --vary b1=2.3:2.35":             "peaks of x: 2",
		"cycles rosenzweig-macarthur/cycle --set d=0.0005 --vary d=0.00049:0.00051": "e-1715 to 3.608",
	} {
		if _, output, _ := call(t, line); !strings.Contains(output, want) {
			t.Errorf("%s: no %q in\n%s", line, want, output)
		}
	}
}
