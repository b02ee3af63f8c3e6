package export

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

func saveAndReopen(t *testing.T, s scene.Scene) scene.Scene {
	t.Helper()
	path := filepath.Join(t.TempDir(), "saved.ode")
	if err := (Job{Scene: s}).Save(t.Context(), path, false); err != nil {
		t.Fatal(err)
	}
	return open(t, path)
}

// changed is a model's last preset with everything moved that a file must hold.
func changed(t *testing.T, target string) scene.Scene {
	t.Helper()
	s := open(t, target)
	s = s.WithPreset(s.Model.Presets[len(s.Model.Presets)-1])
	s = s.WithParameter(0, s.Values.Parameters[0]*1.0001/3*3+1e-17) // a value that needs all its digits
	s = s.WithZoom(1, dynamics.Range{Min: 0.011, Max: 0.019})
	s.Values.Start[0] *= 1.01
	s.Values.Time = 20
	s.View = scene.Regimes
	s.Vary, s.Versus = 1, 0
	s.X, s.Y = 1, 0
	s.Basins = true
	s.Look = scene.Look{
		Z:        2,
		Turn:     -30,
		Tilt:     12.5,
		Frame:    [2]dynamics.Range{{Min: 1e-3, Max: 2}, {}},
		Window:   dynamics.Range{Min: 5, Max: 50.0 / 3},
		Log:      true,
		Lines:    true,
		Curves:   s.Families() != nil,
		Portrait: true,
	}
	return s.WithPin(s.Values).WithPin(s.Model.Default.Values).Tidy()
}

func TestASavedFileReopensExactly(t *testing.T) {
	files := []string{"testdata/own.ode", "testdata/loose.ode", "testdata/format-1.ode", "testdata/format-2.ode"}
	for _, target := range append(presets.Names(), files...) {
		s := changed(t, target)
		again := saveAndReopen(t, s)
		before, after := s.Model, again.Model
		sameLook := again.Look == s.Look && again.SamePins(s)
		sameScene := sameLook && reflect.DeepEqual(again.AsPreset(), s.AsPreset())
		samePresets := reflect.DeepEqual(after.Presets, before.Presets) && reflect.DeepEqual(after.Tour, before.Tour)
		sameVariables := slices.Equal(after.Parameters, before.Parameters) && slices.Equal(after.States, before.States)
		newWarnings := len(after.Warnings) > len(before.Warnings)
		if !sameScene || !samePresets || !sameVariables || newWarnings {
			t.Errorf("%s changed on reopening, with warnings %v:\n%s", target, after.Warnings, render(t, s, ".ode"))
		}
		first := render(t, again, ".ode")
		second := render(t, saveAndReopen(t, again), ".ode")
		if !bytes.Equal(first, second) {
			t.Errorf("%s keeps changing:\n%s\n%s", target, first, second)
		}
	}
}

func TestXPPAUTRunsASavedFile(t *testing.T) {
	const tolerance = 1e-5 // XPPAUT has its own integration error, and prints single precision
	for _, target := range append(presets.Names(), "testdata/own.ode") {
		s := saveAndReopen(t, changed(t, target))
		off := xpptest.Compare(t, s.Model, s.Values, xpptest.Run(t, s.Path)["output"])
		if off > xpptest.Tolerance(s.Model, tolerance) {
			t.Errorf("%s differs by %g", target, off)
		}
	}
}

// testdata/format-N.ode was saved in format N, and must open in every later release. Never edit one.
func TestFormat1StillOpens(t *testing.T) {
	s := open(t, "testdata/format-1.ode")
	want := dynamics.Preset{
		Name: "ramp",
		Values: dynamics.Values{
			Parameters: []float64{0.123, 0.3, 0.6, 0.2, 0.1, 0.6, 0.6, 0.5, 0.1},
			Start:      []float64{0.75, 0.3},
			Time:       150,
		},
		Display: dynamics.Display{View: "regimes", Vary: "h:0.1:0.2", Versus: "d", X: "y", Y: "x", Show: "basins"},
	}
	if !reflect.DeepEqual(s.AsPreset(), want) {
		t.Errorf("got %+v", s.AsPreset())
	}
	m := s.Model
	if len(m.Presets) != 3 || len(m.Tour) != 4 || m.Warnings != nil {
		t.Errorf("%d presets, %d tour steps, warnings %v", len(m.Presets), len(m.Tour), m.Warnings)
	}
	if !m.States[0].Population || m.Check(s.WithParameter(1, 0.7).Values) == nil {
		t.Error("the populations or the domain were lost")
	}
}

func TestFormat2StillOpens(t *testing.T) {
	s := open(t, "testdata/format-2.ode")
	wantLook := scene.Look{
		Z:        2,
		Turn:     30,
		Tilt:     -10,
		Frame:    [2]dynamics.Range{{Min: 0.1, Max: 2}, {}},
		Window:   dynamics.Range{Min: 10, Max: 25},
		Log:      true,
		Lines:    true,
		Portrait: true,
	}
	wantPins := []dynamics.Values{
		{Parameters: []float64{2, 0.5}, Start: []float64{0.25, 1, 1}, Time: 40},
		{Parameters: []float64{1.5, 0.5}, Start: []float64{1, 1, 1}, Time: 40},
	}
	if s.Look != wantLook || !reflect.DeepEqual(s.Pins, wantPins) || s.Model.Warnings != nil {
		t.Errorf("got %+v, pins %v, warnings %v", s.Look, s.Pins, s.Model.Warnings)
	}
	fast := s.Model.Presets[0]
	wantFast := dynamics.Values{Parameters: []float64{2, 4}, Start: []float64{1, 0.5, 1}, Time: 30}
	if !fast.Values.Equal(wantFast) || fast.Display != (dynamics.Display{X: "x"}) {
		t.Errorf("the preset does not start from the base: %+v", fast)
	}
	if d := s.Model.Parameters[1]; d.Range.Max != 10 || !s.Model.States[2].Population {
		t.Errorf("got %+v and %+v", d, s.Model.States[2])
	}
	first, second := s.AtStep(s.Model.Tour[0]), s.AtStep(s.Model.Tour[1])
	if !first.Log || first.Z != 2 || len(first.Pins) != 2 {
		t.Errorf("the first step has %+v, pins %v", first.Look, first.Pins)
	}
	if second.Look != (scene.Look{Z: -1}) || second.Pins != nil {
		t.Errorf("the second step has %+v, pins %v", second.Look, second.Pins)
	}
}

func TestSavingAnUnchangedFileChangesNoByte(t *testing.T) {
	for _, name := range []string{"own", "loose", "format-1", "format-2"} {
		path := "testdata/" + name + ".ode"
		want, err := os.ReadFile(path)
		if got := render(t, open(t, path), ".ode"); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s became, with error %v:\n%s", name, err, got)
		}
	}
}

func TestOnlyTheChangedPartOfTheViewIsWritten(t *testing.T) {
	s := open(t, "testdata/own.ode")
	s.View = scene.Bifurcation
	want := strings.Replace(s.Model.Text(), "done\n", "#: view view=bifurcation\ndone\n", 1)
	if got := string(render(t, s, ".ode")); got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestFormat1IsSavedInPlace(t *testing.T) {
	s := open(t, "testdata/format-1.ode").WithParameter(3, 0.25)
	want := strings.NewReplacer(
		"format 1", "format 2",
		"par d=0.2\n", "par d=0.25\n",
		"done\n", "#: base d=0.2\ndone\n",
	).Replace(s.Model.Text())
	if got := string(render(t, s, ".ode")); got != want {
		t.Errorf("got:\n%s", got)
	}
}
