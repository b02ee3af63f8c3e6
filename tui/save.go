package tui

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/internal/app/export"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

func (m *model) openSave() {
	if m.Visit == nil {
		m.askFileName(strings.ReplaceAll(m.scene.Title(), "/", "-") + "-saved.ode")
		return
	}
	command := m.scene.Command(m.Command, true)
	m.frame.clipboard = command
	m.dialog = &page{title: "Reopen this state", write: func(c canvas.Canvas) int {
		y := section(c, 1, "", chart.Plain, "Nothing is saved on the server. This command reopens what you see. It is also on your clipboard, if your terminal allows that.")
		return section(c, y, "", chart.Accent, command)
	}}
}

func (m *model) askFileName(name string) {
	endings := export.Endings()
	p := newPrompt("Save as", name, "Tab changes the ending: "+strings.Join(endings, " ")+". Esc cancels.", func(path string) { m.save(path, false) })
	p.complete = func(path string) string {
		i := slices.Index(endings, strings.ToLower(filepath.Ext(path)))
		if i >= 0 {
			path = strings.TrimSuffix(path, filepath.Ext(path))
		}
		return path + endings[(i+1)%len(endings)]
	}
	m.dialog = p
}

func (m *model) save(name string, overwrite bool) {
	work := export.Job{Scene: m.scene, Ghosts: m.ghosts, Focus: m.selectedState(), Precise: m.precise}
	path := name
	if rest, found := strings.CutPrefix(name, "~/"); found {
		if home, err := os.UserHomeDir(); err == nil {
			path = filepath.Join(home, rest)
		}
	}
	m.inform("Saving " + name + "…")
	// Each save has a lane of its own, so that a second one does not cancel the first.
	m.saving++
	m.start(&lane{}, func(j job) error {
		err := work.Save(j, path, overwrite)
		j.post(func() {
			switch m.saving--; {
			case errors.Is(err, fs.ErrExist):
				m.dialog = question{name + " exists. Overwrite it?", func() { m.save(name, true) }, func() { m.askFileName(name) }}
			case err != nil:
				m.fail(err)
			default:
				m.inform("Saved " + name + ".")
			}
		})
		return nil
	})
}

// quit ends the explorer, unless that would lose a file that is still being written.
func (m *model) quit() {
	if m.saving > 0 {
		m.dialog = question{"A file is still being saved. Quit without it?", func() { m.cancel(nil) }, func() {}}
		return
	}
	m.cancel(nil)
}
