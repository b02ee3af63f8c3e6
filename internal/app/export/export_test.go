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
	s = s.WithParameter(0, s.Values.Parameters[0]*1.0001/3*3+1e-17).WithZoom(1, dynamics.Range{Min: 0.011, Max: 0.019})
	s.Values.Start[0], s.Values.Time = s.Values.Start[0]*1.01, 20
	s.View, s.Vary, s.Versus, s.X, s.Y, s.Basins = scene.Regimes, 1, 0, 1, 0, true
	return s
}

func TestASavedFileReopensExactly(t *testing.T) {
	for _, target := range append(presets.Names(), "testdata/loose.ode") {
		s := changed(t, target)
		again := saveAndReopen(t, s)
		values := func(m *dynamics.Model) (all []dynamics.Preset) {
			for _, p := range slices.Concat(m.Presets, m.Tour) {
				all = append(all, dynamics.Preset{Name: p.Name, Note: p.Note, Values: p.Values, Display: dynamics.Display{View: p.Display.View, Vary: p.Display.Vary}})
			}
			return all
		}
		if !reflect.DeepEqual(again.AsPreset(), s.AsPreset()) || !reflect.DeepEqual(values(again.Model), values(s.Model)) || again.Model.Warnings != nil ||
			!slices.Equal(again.Model.Parameters, s.Model.Parameters) || !slices.Equal(again.Model.States, s.Model.States) {
			t.Errorf("%s changed on reopening, with warnings %v:\n%s", target, again.Model.Warnings, render(t, s, ".ode"))
		}
		if first, second := render(t, again, ".ode"), render(t, saveAndReopen(t, again), ".ode"); !bytes.Equal(first, second) {
			t.Errorf("%s keeps changing:\n%s\n%s", target, first, second)
		}
	}
}

func TestXPPAUTRunsASavedFile(t *testing.T) {
	for _, target := range append(presets.Names(), "testdata/loose.ode") {
		s := saveAndReopen(t, changed(t, target))
		if off := xpptest.Compare(t, s.Model, s.Values, xpptest.Run(t, s.Path)["output"]); off > 1e-5 {
			t.Errorf("%s differs by %g", target, off)
		}
	}
}

// testdata/format-N.ode was saved in format N, and must open in every later release. Never edit one.
func TestFormat1StillOpens(t *testing.T) {
	s := open(t, "testdata/format-1.ode")
	want := dynamics.Preset{
		Name: "ramp", Values: dynamics.Values{Parameters: []float64{0.123, 0.3, 0.6, 0.2, 0.1, 0.6, 0.6, 0.5, 0.1}, Start: []float64{0.75, 0.3}, Time: 150},
		Display: dynamics.Display{View: "regimes", Vary: "h:0.1:0.2", Versus: "d", X: "y", Y: "x", Show: "basins"},
	}
	m := s.Model
	if !reflect.DeepEqual(s.AsPreset(), want) || len(m.Presets) != 3 || len(m.Tour) != 4 || m.Warnings != nil || !m.States[0].Population || m.Check(s.WithParameter(1, 0.7).Values) == nil {
		t.Errorf("got %+v", s.AsPreset())
	}
}

func TestEveryViewInEveryFormat(t *testing.T) {
	for _, c := range []struct {
		target      string
		view        scene.View
		label, data string
	}{
		{"refuge-constant/focus", scene.Explore, "h = 0.1, d = 0.2", "0.6"},
		{"refuge-constant/focus", scene.Bifurcation, "Hopf at 0.1277435", "unstable cycle"},
		{"discrete-harvest", scene.Bifurcation, "Lyapunov exponent", "long-run values"},
		{"refuge-constant/focus", scene.Regimes, "predator dies out", "collapse"},
		{"refuge-constant/focus", scene.Paper, "24 claims", "refuge/model1/node-x"},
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
			if _, err := png.Decode(bytes.NewReader(render(t, s, ".png"))); err != nil || !bytes.HasPrefix(render(t, s, ".pdf"), []byte("%PDF")) {
				t.Errorf("a bad PNG or PDF: %v", err)
			}
		})
	}
}

func svgText(t *testing.T, svg []byte) string {
	t.Helper()
	var text strings.Builder
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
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
	if text := svgText(t, render(t, s, ".svg")); !strings.Contains(text, "<b>Hare & lynx</b> α") || !bytes.HasPrefix(render(t, s, ".pdf"), []byte("%PDF")) {
		t.Errorf("the title is not text in %s", text)
	}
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
	for overwrite, want := range map[bool]error{false: fs.ErrExist, true: syscall.ENOSPC} {
		err := writeAtomically(path, overwrite, fullDisk)
		contents, _ := os.ReadFile(path)
		if entries, _ := os.ReadDir(folder); !errors.Is(err, want) || string(contents) != "precious" || len(entries) != 1 {
			t.Errorf("error %v, contents %q, files %v", err, contents, entries)
		}
	}
}
