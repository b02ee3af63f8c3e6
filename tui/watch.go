package tui

import (
	"os"
	"slices"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/catalog"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// pollInterval is short enough that a saved edit seems to arrive at once.
const pollInterval = 200 * time.Millisecond

// watcher reloads the model when its file is saved. It polls, which works with every editor's way
// of replacing a file and on network drives.
type watcher struct {
	*session
	worker worker
	path   string
	broken error
}

// fault is what is wrong with the latest edit, while the last good model stays on screen.
func (w *watcher) fault() error {
	if w.path != w.scene.Path {
		return nil
	}
	return w.broken
}

func (w *watcher) ask() {
	if w.path == w.scene.Path {
		return
	}
	w.worker.stop()
	w.path = w.scene.Path
	w.broken = nil
	if w.path == "" {
		return
	}
	models, opened := w.Catalog, w.scene
	w.start(&w.worker, func(j job) error {
		w.poll(j, models, opened.Path, opened.Written())
		return nil
	})
}

func (w *watcher) poll(j job, models *catalog.Catalog, path string, current *dynamics.Model) {
	lastFault := ""
	for sleep(j, pollInterval) {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return // a pipe can be read only once
		}
		s, err := models.Open(path)
		switch {
		case err != nil && err.Error() != lastFault:
			lastFault = err.Error()
			j.post(func() {
				w.broken = err
				if w.draft.unsaved() {
					w.draft.overtaken = true
				}
				w.notice = notice{}
			})
		case err == nil && (s.Model != current || lastFault != ""):
			current = s.Model
			lastFault = ""
			j.post(func() { w.reload(s.Model) })
		}
	}
}

func (w *watcher) reload(m *dynamics.Model) {
	wasBroken := w.broken != nil
	w.broken = nil
	if d := w.draft; d.unsaved() && d.text != m.OwnText() {
		d.overtaken = m.OwnText() != d.kept
		d.origin.Model = m
		d.kept = m.OwnText()
		return
	}
	if m == w.scene.Written() && !wasBroken {
		return // the editor has just saved it
	}
	from := w.scene
	if from.Target == catalog.Typed {
		from.Target = w.path
	}
	w.broken = w.replaceModel(from, w.history, m)
	if w.broken != nil {
		w.notice = notice{}
		return
	}
	w.restartDraft()
	w.inform("Reloaded " + w.path + ".")
	w.showFirstWarning()
}

// replaceModel moves a scene and its history to another version of its model, reloaded or typed.
func (s *session) replaceModel(from scene.Scene, history []scene.Scene, m *dynamics.Model) error {
	moved := func(earlier scene.Scene) scene.Scene {
		earlier.Target, earlier.Path = from.Target, from.Path
		if earlier.Written() == m {
			return earlier
		}
		return earlier.Reloaded(m)
	}
	next := moved(from)
	if err := next.Model.Check(next.Values); err != nil { // a start may have turned negative under --populations
		return err
	}
	selected := s.slider
	s.showKeepingDraft(next)
	s.slider = min(selected, sliderCount(s.scene)-1)
	// Undo goes back through the values, not to a model that no text holds.
	s.history = slices.Clone(history)
	for i, earlier := range history {
		if earlier.Written() == from.Written() || from.Path != "" && earlier.Path == from.Path {
			s.history[i] = moved(earlier)
		}
	}
	return nil
}
