package tui

import (
	"path/filepath"
	"strings"

	"github.com/nullcline/nullcline/internal/app/export"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// isTyped reports whether the model, or the text, is one that no name opens.
func (s *session) isTyped() bool { return s.draft.unsaved() || s.scene.Target == catalog.Typed }

// suggestedName is an edited file's own name, and otherwise one that is unlikely to be taken.
func (s *saver) suggestedName() string {
	switch {
	case s.isTyped() && strings.EqualFold(filepath.Ext(s.scene.Path), ".ode"):
		return s.scene.Path
	case s.draft != nil && s.draft.origin.Target == catalog.Typed:
		return s.scene.Model.Name + ".ode"
	}
	return strings.ReplaceAll(s.scene.Title(), "/", "-") + "-saved.ode"
}

// saveDraft writes the whole model, which is from then on that file's. Text with an error is written as it stands.
func (s *saver) saveDraft(name string, overwrite bool) {
	d := s.draft
	text, isModel := d.text, d.isModel()
	work := export.Job{Study: s.Study, Scene: s.scene}
	models, path := s.Catalog, expandHome(name)
	s.start(&worker{}, func(j job) error {
		var saved scene.Scene
		var err error
		if isModel {
			err = work.Save(j, path, overwrite)
		} else {
			err = export.SaveText(path, text, overwrite)
		}
		if isModel && err == nil {
			saved, err = models.Open(path)
		}
		j.post(func() {
			s.finish(name, err)
			if err == nil && s.draft == d {
				s.noteSaved(name, text, saved)
			}
		})
		return nil
	})
}

// noteSaved moves to the saved file, unless that has no model or the text has changed meanwhile.
func (s *saver) noteSaved(name, text string, saved scene.Scene) {
	d := s.draft
	d.kept = text
	d.overtaken = false
	if saved.Model == nil {
		s.warn("Saved " + name + " as typed. It will not open until its error is mended.")
		return
	}
	from := s.scene
	from.Target, from.Path = saved.Target, saved.Path
	if d.text == text && s.replaceModel(from, s.history, saved.Model) == nil {
		s.restartDraft()
	}
}

// overwriteQuery warns if saving would replace what someone else has written since the edits began.
func (s *saver) overwriteQuery(name string) string {
	if d := s.draft; d != nil && d.overtaken && filepath.Clean(expandHome(name)) == filepath.Clean(d.origin.Path) {
		return name + " has changed on disk since you began to edit. Overwrite those changes?"
	}
	return name + " exists. Overwrite it?"
}

// offerText puts a visitor's model on their clipboard. Nobody can tell whether it arrives, so it stays unsaved.
func (s *saver) offerText() {
	shown, text := s.scene, ""
	isModel := s.draft == nil || s.draft.isModel()
	if !isModel {
		text = plainText(s.draft.text)
	}
	s.start(&s.offerer, func(j job) error {
		if isModel {
			text = wholeText(j, shown)
		}
		j.post(func() { s.showOffer(text) })
		return nil
	})
}

func (s *saver) showOffer(text string) {
	const explanation = "Nothing is saved on the server. The model's text is on your clipboard, if your terminal " +
		`allows that, and is printed when you quit. Keep it in an .ode file, or paste it into "new model".`
	s.clipboard = text
	if s.dialog != nil {
		return
	}
	s.dialog = &page{session: s.session, title: "Keep this model", write: func(c canvas.Canvas) int {
		return section(c, 1, "", chart.Plain, explanation)
	}}
}
