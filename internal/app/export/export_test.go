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
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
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
