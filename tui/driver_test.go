package tui

import (
	"image"
	"os"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/terminal/theme"
	"github.com/nullcline/nullcline/presets"
)

// driver plays bubbletea's part, so that a test decides when results arrive.
type driver struct {
	*model
	t testing.TB
}

func open(t testing.TB, target string, adjust ...func(*Options)) driver {
	t.Helper()
	options := Options{
		Catalog:  catalog.Local(),
		Command:  "nullcline",
		Terminal: theme.Detect([]string{"TERM=xterm-256color"}, true),
	}
	if target != "" {
		s, err := options.Catalog.Open(target)
		if err != nil {
			t.Fatal(err)
		}
		options.Scene = s
	}
	for _, change := range adjust {
		change(&options)
	}
	d := driver{newModel(t.Context(), options), t}
	t.Cleanup(d.close)
	d.Init()
	return d.resize(80, 24)
}

func (d driver) send(message tea.Msg) {
	d.Update(message)
	d.View()
}

func (d driver) resize(width, height int) driver {
	d.send(tea.WindowSizeMsg{Width: width, Height: height})
	return d
}

func keyOf(name string) tea.KeyPressMsg {
	special := map[string]rune{
		"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "enter": tea.KeyEnter,
		"esc": tea.KeyEscape, "tab": tea.KeyTab, "end": tea.KeyEnd, "space": tea.KeySpace,
		"home": tea.KeyHome, "backspace": tea.KeyBackspace, "delete": tea.KeyDelete, "pgdown": tea.KeyPgDown,
	}
	if unshifted, ok := strings.CutPrefix(name, "shift+"); ok {
		return tea.KeyPressMsg{Code: special[unshifted], Mod: tea.ModShift}
	}
	if code, ok := special[name]; ok {
		return tea.KeyPressMsg{Code: code}
	}
	if letter, ok := strings.CutPrefix(name, "ctrl+"); ok {
		return tea.KeyPressMsg{Code: rune(letter[0]), Mod: tea.ModCtrl}
	}
	return tea.KeyPressMsg{Code: []rune(name)[0], Text: name}
}

// keys presses keys, named and separated by spaces. A word in quotes is typed letter by letter.
func (d driver) keys(names string) driver {
	for name := range strings.FieldsSeq(names) {
		if text, quoted := strings.CutPrefix(name, "'"); quoted {
			d.keys(strings.Join(strings.Split(strings.TrimSuffix(text, "'"), ""), " "))
		} else {
			d.send(keyOf(name))
		}
	}
	return d
}

func (d driver) screen() string { return ansi.Strip(d.View().Content) }

// find returns the place on the screen of a text's first character.
func (d driver) find(text string) image.Point {
	d.t.Helper()
	for y, line := range strings.Split(d.screen(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			return image.Pt(ansi.StringWidth(before), y)
		}
	}
	d.t.Fatalf("no %q on the screen:\n%s", text, d.screen())
	return image.Point{}
}

// drag presses the mouse's button at the first place, and releases it at the last.
func (d driver) drag(places ...image.Point) driver {
	at := func(p image.Point) tea.Mouse { return tea.Mouse{X: p.X, Y: p.Y, Button: tea.MouseLeft} }
	d.send(tea.MouseClickMsg(at(places[0])))
	for _, p := range places[1:] {
		d.send(tea.MouseMotionMsg(at(p)))
	}
	d.send(tea.MouseReleaseMsg(at(places[len(places)-1])))
	return d
}

// until delivers results until a condition holds. The time limit only guards against a hang.
func (d driver) until(what string, met func() bool) {
	d.t.Helper()
	limit := time.After(time.Minute)
	for !met() {
		select {
		case apply := <-d.results:
			d.send(apply)
		case <-limit:
			d.t.Fatalf("never saw %s:\n%s", what, d.screen())
		}
	}
}

// shows waits for a screen with all the texts and no computing mark.
func (d driver) shows(texts ...string) driver {
	d.t.Helper()
	d.until(strings.Join(texts, " and "), func() bool {
		screen := d.screen()
		for _, text := range texts {
			if !strings.Contains(screen, text) {
				return false
			}
		}
		return !strings.Contains(screen, "computing") && !d.frame.holder.busy && !d.pacer.holds
	})
	return d
}

// quiet waits until the background work is done too.
func (d driver) quiet() driver {
	d.t.Helper()
	d.until("quiet", func() bool { return !d.run.worker.busy && !d.tracks.worker.busy })
	return d.shows()
}

func (d driver) wantCommand(want string) {
	d.t.Helper()
	if got := d.scene.Arguments(); got != want {
		d.t.Errorf("the state is %q, want %q", got, want)
	}
}

func forEachPreset(t testing.TB, visit func(target string)) {
	t.Helper()
	for _, name := range presets.Names() {
		m, err := presets.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range m.Presets {
			visit(name + "/" + p.Name)
		}
	}
}

func write(t *testing.T, path, contents string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		t.Fatal(err)
	}
}
