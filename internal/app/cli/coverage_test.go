package cli

import (
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/dev/kinds"
)

const caseFolder = "../../../dynamics/testdata/cases/"

func TestNotSearchedNeverReadsAsNone(t *testing.T) {
	trend := kinds.Kind{Source: "x'=a*t-b*x\npar a=1,b=1"}.File(t) + " --vary b=1:2"
	for _, line := range []string{
		"bifurcate " + trend,
		"orbit " + trend + " --samples 2",
		"cycles " + trend,
		"regimes " + trend + " --vary a=0:0.1 --grid 2x2",
		"bifurcate group-defense --vary n=1:3",
		"regimes group-defense --vary n=1:3 --vary alpha1 --grid 2x2",
	} {
		_, output, errors := call(t, line)
		if !strings.Contains(output, "were not searched for") || strings.Contains(output, "No bifurcation") {
			t.Errorf("%s: got %s%s", line, output, errors)
		}
		got := decode[struct {
			Searched *bool `json:"bifurcations_searched"`
			Notes    []string
		}](t, line)
		if got.Searched == nil || *got.Searched || len(got.Notes) == 0 {
			t.Errorf("%s: got %+v", line, got)
		}
	}
}

func TestNegativeBifurcationsAreSetApart(t *testing.T) {
	line := "bifurcate " + caseFolder + "beddington.ode --vary m=6:22"
	_, output, _ := call(t, line)
	inReach, apart, _ := strings.Cut(output, "With negative states")
	if strings.Contains(inReach, "21.703") || !strings.Contains(apart, "21.703") {
		t.Errorf("the fold at x = -5.1 is not set apart:\n%s", output)
	}
	points := decode[struct{ Points []struct{ Negative bool } }](t, line).Points
	if len(points) != 3 || points[0].Negative || !points[2].Negative {
		t.Errorf("got %+v", points)
	}
}
