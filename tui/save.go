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

// saver writes files, or for a visitor shows the command that reopens their state.
type saver struct {
	*explorer
	offerer worker
}

func (s *saver) ask() {
	if s.Visit == nil {
		s.askFileName(s.suggestedName())
		return
	}
	if s.isTyped() {
		s.onceRead(s.offerText)
		return
	}
	const explanation = "Nothing is saved on the server. This command reopens what you see. " +
		"It is also on your clipboard, if your terminal allows that."
	command := s.scene.Command(s.Command, true)
	s.clipboard = command
	s.dialog = &page{session: s.session, title: "Reopen this state", write: func(c canvas.Canvas) int {
		y := section(c, 1, "", chart.Plain, explanation)
		return section(c, y, "", chart.Accent, command)
	}}
}

func (s *saver) askFileName(name string) {
	s.dialog = &prompt{
		session:  s.session,
		input:    newField(name),
		label:    "Save as",
		hint:     "Tab changes the ending: " + strings.Join(export.Endings(), " ") + ". Esc cancels.",
		accept:   func(name string) { s.onceRead(func() { s.save(name, false) }) },
		complete: withNextEnding,
	}
}

func withNextEnding(path string) string {
	endings := export.Endings()
	i := slices.Index(endings, strings.ToLower(filepath.Ext(path)))
	if i >= 0 {
		path = strings.TrimSuffix(path, filepath.Ext(path))
	}
	return path + endings[(i+1)%len(endings)]
}

func expandHome(name string) string {
	rest, found := strings.CutPrefix(name, "~/")
	if home, err := os.UserHomeDir(); found && err == nil {
		return filepath.Join(home, rest)
	}
	return name
}

func (s *saver) save(name string, overwrite bool) {
	work := export.Job{Study: s.Study, Scene: s.scene, Focus: s.run.selectedState(), Precise: s.precise}
	if fit, current := s.lastFit(); current {
		work.Fit = fit
	}
	s.inform("Saving " + name + "…")
	s.saving++
	if s.draft != nil && s.isTyped() && strings.EqualFold(filepath.Ext(name), ".ode") {
		s.saveDraft(name, overwrite)
		return
	}
	// Each save has a worker of its own, so that a second one does not cancel the first.
	s.start(&worker{}, func(j job) error {
		err := work.Save(j, expandHome(name), overwrite)
		j.post(func() { s.finish(name, err) })
		return nil
	})
}

func (s *saver) finish(name string, err error) {
	s.saving--
	missing, lacksGlyphs := errors.AsType[export.MissingGlyphsError](err)
	switch {
	case lacksGlyphs:
		s.warn("Saved, but " + missing.Error() + ".")
	case errors.Is(err, fs.ErrExist):
		s.dialog = question{
			session: s.session,
			text:    s.overwriteQuery(name),
			yes:     func() { s.onceRead(func() { s.save(name, true) }) },
			no:      func() { s.askFileName(name) },
		}
	case err != nil:
		s.fail(err)
	default:
		s.inform("Saved " + name + ".")
	}
}
