package catalog_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/subject/catalog"
)

const flatTable = "2\n0\n1\n5\n5\n"

func put(t *testing.T, path, contents string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAVisitorReachesNoTableOutsideTheFolder(t *testing.T) {
	top := t.TempDir()
	models := filepath.Join(top, "models")
	outside := filepath.Join(top, "outside.tab")
	put(t, outside, flatTable)
	put(t, filepath.Join(models, "data", "inside.tab"), flatTable)
	for link, target := range map[string]string{"link.tab": outside, "up": ".."} {
		if err := os.Symlink(target, filepath.Join(models, link)); err != nil {
			t.Skip("no links here")
		}
	}
	for name, allowed := range map[string]bool{
		"data/inside.tab": true, "../outside.tab": false, outside: false, "link.tab": false, "up/outside.tab": false,
	} {
		path := filepath.Join(models, "m.ode")
		put(t, path, "x'=f(t)\ntable f "+name)
		_, err := catalog.Sealed(models).Open("m")
		if (err == nil) != allowed || (err != nil && strings.Contains(err.Error(), models)) {
			t.Errorf("%s: a visitor got %v", name, err)
		}
		if _, err := catalog.Local().Open(path); err != nil {
			t.Errorf("%s: its owner got %v", name, err)
		}
	}
}

func TestAChangedTableIsReadAgainAndAnOfferedModelKeepsItsOwn(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "m.ode")
	put(t, path, "x'=f(x)\ntable f f.tab")
	rate := func(c *catalog.Catalog, target string) float64 {
		t.Helper()
		s, err := c.Open(target)
		if err != nil {
			t.Fatal(err)
		}
		rule, err := s.Model.Rule(s.Values)
		if err != nil {
			t.Fatal(err)
		}
		var out [1]float64
		rule(s.Values.Start, out[:])
		return out[0]
	}
	local, server := catalog.Local(), catalog.Sealed("")
	put(t, filepath.Join(folder, "f.tab"), flatTable)
	first, _ := local.Open(path)
	if again, err := local.Open(path); err != nil || again.Model != first.Model {
		t.Fatalf("an unchanged model was read again: %v", err)
	}
	offered := server.Offer(first.Model)
	put(t, filepath.Join(folder, "f.tab"), strings.ReplaceAll(flatTable, "5", "7"))
	if own, presented := rate(local, path), rate(server, offered); own != 7 || presented != 5 {
		t.Errorf("the file gives %g, and the offered model %g", own, presented)
	}
}
