package export

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

func TestAModelSavedElsewhereKeepsItsTableOrSaysSo(t *testing.T) {
	const table = "2\n0\n1\n5\n6\n"
	save := func(name, folder string) error {
		t.Helper()
		read := func(string) ([]byte, error) { return []byte(table), nil }
		m, err := dynamics.ParseWithFiles("m.ode", []byte("x'=f(t)\ntable f "+name), read)
		if err != nil {
			t.Fatal(err)
		}
		return Job{Scene: scene.New(m, "m.ode", "m.ode")}.Save(t.Context(), filepath.Join(folder, "m.ode"), true)
	}
	folder := t.TempDir()
	for range 2 { // the second time, the table is there
		if err := save("data/f.tab", folder); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := catalog.Local().Open(filepath.Join(folder, "m.ode")); err != nil {
		t.Error(err)
	}
	other := filepath.Join(folder, "other.tab")
	if err := os.WriteFile(other, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"other.tab": "another file has that name", "../f.tab": "outside"} {
		if err := save(name, folder); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	if kept, _ := os.ReadFile(other); string(kept) != "mine" {
		t.Errorf("another file became %q", kept)
	}
}
