package tui

import (
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/terminal/theme"
)

// driver plays bubbletea's part, so that a test decides when results arrive.
type driver struct {
	*model
	t testing.TB
}

func open(t testing.TB, target string, adjust ...func(*Options)) driver {
	t.Helper()
	options := Options{Catalog: catalog.Local(), Command: "nullcline", Terminal: theme.Detect([]string{"TERM=xterm-256color"}, true)}
	if target != "" {
		var err error
		if options.Scene, err = options.Catalog.Open(target); err != nil {
			t.Fatal(err)
		}
	}
	for _, change := range adjust {
		change(&options)
	}
	d := driver{newModel(t.Context(), options), t}
	t.Cleanup(d.close)
	d.Init()
	d.send(tea.WindowSizeMsg{Width: 80, Height: 24})
	return d
}

func (d driver) send(message tea.Msg) {
	d.Update(message)
	d.View()
}

func keyOf(name string) tea.KeyPressMsg {
	special := map[string]rune{"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab, "end": tea.KeyEnd, "space": tea.KeySpace}
	if code, ok := special[name]; ok {
		return tea.KeyPressMsg{Code: code}
	}
	if name == "ctrl+u" {
		return tea.KeyPressMsg{Code: 'u', Mod: tea.ModCtrl}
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

// until delivers results until a condition holds. The time limit only guards against a hang.
func (d driver) until(what string, met func() bool) {
	d.t.Helper()
	for limit := time.After(time.Minute); !met(); {
		select {
		case apply := <-d.mail:
			d.send(letter(apply))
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
		return !strings.Contains(screen, "computing") && !d.frame.holder.running
	})
	return d
}

func (d driver) quiet() driver {
	d.t.Helper()
	d.until("quiet", func() bool {
		return !d.explore.running && !d.tracks.running && !d.surveys.running && !d.papers.running && !d.frame.holder.running
	})
	return d
}

func (d driver) wantCommand(want string) {
	d.t.Helper()
	if got := d.scene.Arguments(); got != want {
		d.t.Errorf("the state is %q, want %q", got, want)
	}
}
