package catalog

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

const lesson = "x'=a-x\npar a=7\nset low {a=1}"

func write(t *testing.T, path, contents string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
}

// enterFolder moves to a new folder that holds some models, and a folder "class" with more.
func enterFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	write(t, "private.ode", lesson)
	write(t, "plain", lesson)
	write(t, "class/lesson.ode", lesson)
	write(t, "class/lotka-volterra.ode", lesson)
	write(t, "class/broken.ode", "x'=y")
	write(t, "class/notes.txt", lesson)
}

func open(t *testing.T, c *Catalog, target string) scene.Scene {
	t.Helper()
	s, err := c.Open(target)
	if err != nil {
		t.Fatalf("%s: %v", target, err)
	}
	return s
}

// opened is what a target resolves to.
type opened struct{ title, target, path string }

func checkOpens(t *testing.T, c *Catalog, cases map[string]opened) {
	t.Helper()
	for target, want := range cases {
		s := open(t, c, target)
		if got := (opened{title: s.Title(), target: s.Target, path: s.Path}); got != want {
			t.Errorf("%s: got %+v, want %+v", target, got, want)
		}
	}
}

// refusal is part of an error's text, and whether it is a FileError.
type refusal struct {
	text      string
	fileError bool
}

func checkRefuses(t *testing.T, c *Catalog, cases map[string]refusal) {
	t.Helper()
	for target, want := range cases {
		_, err := c.Open(target)
		if err == nil || !strings.Contains(err.Error(), want.text) || errors.As(err, new(FileError)) != want.fileError {
			t.Errorf("%s: got %T %v, want %+v", target, err, err, want)
		}
	}
}

func TestLocalOpensNamesAndPaths(t *testing.T) {
	enterFolder(t)
	checkOpens(t, Local(), map[string]opened{
		"REFUGE-constant/Node": {title: "refuge-constant/node", target: "refuge-constant"},
		"private":              {title: "private", target: "private.ode", path: "private.ode"},
		"plain":                {title: "plain", target: "plain", path: "plain"},
		"class/lesson.ode":     {title: "lesson", target: "class/lesson.ode", path: "class/lesson.ode"},
		"class/lesson.ode/low": {title: "lesson/low", target: "class/lesson.ode", path: "class/lesson.ode"},
	})
	if got, want := Local().Names(), append([]string{"private.ode"}, presets.Names()...); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLocalSaysWhatIsWrong(t *testing.T) {
	enterFolder(t)
	write(t, "class/huge.ode", lesson+strings.Repeat("\n", readLimit))
	checkRefuses(t, Local(), map[string]refusal{
		"refuge-konstant":  {text: `did you mean "refuge-constant"?`},
		"private/lo":       {text: `private: unknown preset "lo"; did you mean "low"?`},
		"privat.ode":       {text: `did you mean "private.ode"?`, fileError: true},
		"class/broken.ode": {text: "class/broken.ode:1:4", fileError: true},
		"class/huge.ode":   {text: "class/huge.ode", fileError: true},
	})
}

func TestSealedOffersItsFolderByName(t *testing.T) {
	enterFolder(t)
	c := Sealed("class")
	checkOpens(t, c, map[string]opened{
		"lesson":             {title: "lesson", target: "lesson"},
		"lesson/low":         {title: "lesson/low", target: "lesson"},
		"lotka-volterra.ode": {title: "lotka-volterra", target: "lotka-volterra.ode"},
	})
	// A file with the name of a built-in model keeps its ending, so that both can be reached.
	want := append([]string{"broken", "lesson", "lotka-volterra.ode"}, presets.Names()...)
	if got := c.Names(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := Sealed("").Names(); !slices.Equal(got, presets.Names()) {
		t.Errorf("without a folder, got %v", got)
	}
	if _, err := c.Open("broken"); err == nil || !strings.HasPrefix(err.Error(), "broken.ode:1:4") {
		t.Errorf("got %v, want an error that does not name the folder", err)
	}
}

func TestSealedOpensNothingElse(t *testing.T) {
	enterFolder(t)
	absolute, err := filepath.Abs("private.ode")
	if err != nil {
		t.Fatal(err)
	}
	checkRefuses(t, Sealed("class"), map[string]refusal{
		"private.ode":      {text: "opens no files"},
		"../private.ode":   {text: "opens no files"},
		"class/lesson.ode": {text: "opens no files"},
		absolute:           {text: "opens no files"},
		"plain":            {text: "unknown model"},
		"notes":            {text: "unknown model"},
	})
}

func TestOnlyLocalFollowsLinks(t *testing.T) {
	enterFolder(t)
	if err := os.Symlink("../private.ode", "class/link.ode"); err != nil {
		t.Skip("this system makes no links:", err)
	}
	t.Chdir("class")
	checkOpens(t, Local(), map[string]opened{"link": {title: "link", target: "link.ode", path: "link.ode"}})
	checkRefuses(t, Sealed("."), map[string]refusal{"link": {text: "unknown model"}})
}

func TestAModelIsParsedAgainOnlyWhenItsFileChanges(t *testing.T) {
	enterFolder(t)
	c := Local()
	first := open(t, c, "private.ode")
	write(t, "private.ode", lesson)
	if open(t, c, "private.ode").Model != first.Model {
		t.Error("the same contents gave another model")
	}
	write(t, "private.ode", strings.Replace(lesson, "a=7", "a=8", 1))
	if got := open(t, c, "private.ode").Values.Parameters[0]; got != 8 {
		t.Errorf("after the edit, a = %v", got)
	}
}
