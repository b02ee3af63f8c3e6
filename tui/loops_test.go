package tui

import (
	"math"
	"testing"
)

func TestAJumpLandsOnALoopAndDrawsIt(t *testing.T) {
	d := open(t, "refuge-constant/focus").keys("]")
	d.shows("On the heteroclinic point at h = 0.125272", "Just above, an unstable cycle bounds the safe starts", "loop")
	d.keys("r").shows("RHTF")
}

func TestASaddleNodeOnACycleStandsForItsFold(t *testing.T) {
	open(t, "bazykin").keys("t t t t t t t").quiet().shows("S●L").keys("[").shows("runs cycle with long pauses")
}

func TestAKeyVisitsThePointsOfAMap(t *testing.T) {
	d := open(t, "bazykin").keys("3").shows("BT Bogdanov-Takens", "CP cusp", "GH Bautin", "subcritical Hopf")
	for _, want := range []struct {
		name   string
		values [2]float64
	}{
		{"Bogdanov-Takens", [2]float64{0.45362433, 0.17512759}},
		{"Bogdanov-Takens", [2]float64{0.86070446, 0.00605879}},
		{"cusp", [2]float64{0.90123269, 0.00356842}},
		{"Bautin", [2]float64{0.95662320, 0.00095045}},
		{"Bogdanov-Takens", [2]float64{0.45362433, 0.17512759}},
	} {
		d.keys("e").shows("On the " + want.name + " point")
		at := d.scene.Values.Parameters
		if math.Hypot(at[0]-want.values[0], at[1]-want.values[1]) > 1e-7 {
			t.Errorf("the %s point is at %v", want.name, at[:2])
		}
	}
	d.shows("L homoclinic")
}

func TestAMapWithoutSuchPointsSaysSo(t *testing.T) {
	open(t, "logistic-harvest").keys("3").shows("Regimes").keys("e").shows("No point of codimension two was found")
}

func TestSelectingASliderCompletesItsCycles(t *testing.T) {
	const d = 1
	e := open(t, "refuge-constant/focus")
	sketch := func() bool { return e.tracks.byParameter[d].cycles != nil }
	e.until("the second slider's cycles", sketch)
	if before := e.tracks.byParameter[d]; !before.sketched || len(before.cycles.Points) != 1 {
		t.Errorf("want a sketch with the heteroclinic point, got %+v", before.cycles.Points)
	}
	e.keys("down").until("all its cycles", func() bool { return e.tracks.byParameter[d].hasAllCycles() })
}

func TestADiagramShowsItsFirstCyclesBeforeACascade(t *testing.T) {
	d := open(t, "hastings-powell/cycle").keys("2")
	d.until("the first cycles", func() bool { return d.tracks.byParameter[d.scene.Vary].cycles != nil })
	if first := d.tracks.byParameter[d.scene.Vary]; !first.sketched || len(first.cycles.Branches) == 0 {
		t.Errorf("want a sketch first, got %d branches", len(first.cycles.Branches))
	}
}
