package cli

import (
	"slices"
	"testing"
)

func TestRegimesListsThePointsWhereCurvesMeet(t *testing.T) {
	type curve struct {
		Kind          string
		Points        [][2]float64
		Criticalities []string
		OfCycles      bool `json:"of_cycles"`
	}
	found := decode[struct {
		Curves []curve
		Points []struct {
			Kind   string
			Values [2]float64
		}
	}](t, "regimes bazykin --vary al=0.4:0.5 --vary delta=0.15:0.2 --grid 2x2")
	point := only(t, found.Points)
	checkEqual(t, "kind", point.Kind, "bogdanov-takens")
	checkNear(t, "al", point.Values[0], 0.45362433)
	checkNear(t, "delta", point.Values[1], 0.17512759)
	isHopf := func(c curve) bool { return c.Kind == "hopf" && len(c.Criticalities) == len(c.Points) }
	isLoop := func(c curve) bool { return c.Kind == "homoclinic" && c.OfCycles }
	if !slices.ContainsFunc(found.Curves, isHopf) || !slices.ContainsFunc(found.Curves, isLoop) {
		t.Errorf("the curves are %+v", found.Curves)
	}
}

func TestCyclesNamesHowABranchEnds(t *testing.T) {
	type point struct {
		Kind  string
		Value float64
		Loop  *struct {
			Stability   string
			CyclesAbove bool `json:"cycles_above"`
			Equilibria  []map[string]float64
		}
	}
	points := decode[struct{ Points []point }](t, "cycles refuge-constant/focus --vary h").Points
	ring := only(t, slices.DeleteFunc(points, func(p point) bool { return p.Loop == nil }))
	checkEqual(t, "kind", ring.Kind, "heteroclinic")
	checkNear(t, "h", ring.Value, 0.125272)
	checkEqual(t, "saddles", len(ring.Loop.Equilibria), 2)
	checkEqual(t, "unstable cycles above", ring.Loop.Stability == "unstable" && ring.Loop.CyclesAbove, true)
}
