package export

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/dev/xpptest"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

func open(t *testing.T, target string) scene.Scene {
	t.Helper()
	s, err := catalog.Local().Open(target)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func render(t *testing.T, s scene.Scene, ending string) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := (Job{Scene: s}).Write(t.Context(), &out, ending); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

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
		Portrait: true,
	}
	return s.WithPin(s.Values).WithPin(s.Model.Default.Values).Tidy()
}

// presetsAndTour returns what saving must keep of a model's presets and tour steps.
func presetsAndTour(m *dynamics.Model) []dynamics.Preset {
	var all []dynamics.Preset
	for _, p := range slices.Concat(m.Presets, m.Tour) {
		display := dynamics.Display{View: p.Display.View, Vary: p.Display.Vary, Look: p.Display.Look}
		all = append(all, dynamics.Preset{Name: p.Name, Note: p.Note, Values: p.Values, Display: display})
	}
	return all
}

func TestASavedFileReopensExactly(t *testing.T) {
	for _, target := range append(presets.Names(), "testdata/loose.ode") {
		s := changed(t, target)
		again := saveAndReopen(t, s)
		before, after := s.Model, again.Model
		sameLook := again.Look == s.Look && again.SamePins(s)
		sameScene := sameLook && reflect.DeepEqual(again.AsPreset(), s.AsPreset())
		samePresets := reflect.DeepEqual(presetsAndTour(after), presetsAndTour(before))
		sameVariables := slices.Equal(after.Parameters, before.Parameters) && slices.Equal(after.States, before.States)
		if !sameScene || !samePresets || !sameVariables || after.Warnings != nil {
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
	for _, target := range append(presets.Names(), "testdata/loose.ode") {
		s := saveAndReopen(t, changed(t, target))
		if off := xpptest.Compare(t, s.Model, s.Values, xpptest.Run(t, s.Path)["output"]); off > tolerance {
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
	first, second := s.AtStep(s.Model.Tour[0]), s.AtStep(s.Model.Tour[1])
	if !first.Log || first.Z != 2 || len(first.Pins) != 2 {
		t.Errorf("the first step has %+v, pins %v", first.Look, first.Pins)
	}
	if second.Look != (scene.Look{Z: -1}) || second.Pins != nil {
		t.Errorf("the second step has %+v, pins %v", second.Look, second.Pins)
	}
}

func TestEveryViewInEveryFormat(t *testing.T) {
	for _, c := range []struct {
		target      string
		view        scene.View
		label, data string
	}{
		{target: "refuge-constant/focus", view: scene.Explore, label: "h = 0.1, d = 0.2", data: "0.6"},
		{
			target: "refuge-constant/focus", view: scene.Bifurcation, label: "Hopf at 0.1277435",
			data: "unstable cycle",
		},
		{target: "discrete-harvest", view: scene.Bifurcation, label: "Lyapunov exponent", data: "long-run values"},
		{target: "refuge-constant/focus", view: scene.Regimes, label: "predator dies out", data: "collapse"},
		{target: "refuge-constant/focus", view: scene.Paper, label: "24 claims", data: "refuge/model1/node-x"},
	} {
		t.Run(c.view.String(), func(t *testing.T) {
			t.Parallel()
			s := open(t, c.target)
			s.View = c.view
			rows, err := csv.NewReader(bytes.NewReader(render(t, s, ".csv"))).ReadAll()
			if err != nil || !slices.Contains(slices.Concat(rows...), c.data) {
				t.Errorf("the CSV lacks %q; error %v", c.data, err)
			}
			if text := svgText(t, render(t, s, ".svg")); !strings.Contains(text, c.label) {
				t.Errorf("the SVG lacks %q: %s", c.label, text)
			}
			if _, err := png.Decode(bytes.NewReader(render(t, s, ".png"))); err != nil {
				t.Errorf("a bad PNG: %v", err)
			}
			wantPDF(t, s)
		})
	}
}

func wantPDF(t *testing.T, s scene.Scene) {
	t.Helper()
	if !bytes.HasPrefix(render(t, s, ".pdf"), []byte("%PDF")) {
		t.Error("a bad PDF")
	}
}

func svgText(t *testing.T, svg []byte) string {
	t.Helper()
	var text strings.Builder
	decoder := xml.NewDecoder(bytes.NewReader(svg))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text.Write(data)
		}
	}
}

func TestAUsersTextStaysText(t *testing.T) {
	s := open(t, "testdata/loose.ode")
	if text := svgText(t, render(t, s, ".svg")); !strings.Contains(text, "<b>Hare & lynx</b> α") {
		t.Errorf("the title is not text in %s", text)
	}
	wantPDF(t, s)
	if header, _, _ := strings.Cut(string(render(t, s, ".csv")), "\n"); header != `t,x,y,"'@sum(A1,""b"")"` {
		t.Errorf("got %s", header)
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "work.ode")
	if err := os.WriteFile(path, []byte("precious"), 0o600); err != nil {
		t.Fatal(err)
	}
	fullDisk := func(w io.Writer) error {
		_, _ = io.WriteString(w, "half")
		return syscall.ENOSPC
	}
	for _, c := range []struct {
		overwrite bool
		want      error
	}{{false, fs.ErrExist}, {true, syscall.ENOSPC}} {
		err := writeAtomically(path, c.overwrite, fullDisk)
		contents, _ := os.ReadFile(path)
		entries, _ := os.ReadDir(folder)
		if !errors.Is(err, c.want) || string(contents) != "precious" || len(entries) != 1 {
			t.Errorf("error %v, contents %q, files %v", err, contents, entries)
		}
	}
}
