package export

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/subject/scene"
)

func titled(t *testing.T, title string) scene.Scene {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.ode")
	if err := os.WriteFile(path, []byte("#: title "+title+"\nx'=1-x\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return open(t, path)
}

// saveWithWarning returns a file whose figure lacks exactly these glyphs.
func saveWithWarning(t *testing.T, s scene.Scene, name, glyphs string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	err := Job{Scene: s}.Save(t.Context(), path, false)
	if missing, _ := errors.AsType[MissingGlyphsError](err); string(missing) != glyphs {
		t.Errorf("%s: got %v, want a warning of %s", name, err, glyphs)
	}
	contents, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

func TestAMissingGlyphIsNamedOnceAndDrawnAsABox(t *testing.T) {
	s := titled(t, "é 兔狐兔 🐇")
	const boxed = "é □□□ □"
	if text := readPDF(t, saveWithWarning(t, s, "a.pdf", "兔狐🐇")).text; !strings.Contains(text, boxed) {
		t.Errorf("the PDF has %q", text)
	}
	picture := saveWithWarning(t, s, "a.png", "兔狐🐇")
	if !bytes.Equal(picture, render(t, titled(t, boxed), ".png")) {
		t.Error("the PNG has no boxes")
	}
	if text := svgText(t, render(t, s, ".svg")); !strings.Contains(text, "é 兔狐兔 🐇") {
		t.Errorf("the SVG has %q", text)
	}
}

func TestAnInvisibleGlyphIsNamedByItsNumber(t *testing.T) {
	got := MissingGlyphsError{'兔', '\x1b', '\ufe0f'}.Error()
	if !strings.Contains(got, "lacks 兔 (U+5154), U+001B, U+FE0F;") {
		t.Errorf("got %q", got)
	}
}
