package tui

import (
	"os"
	"time"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/subject/catalog"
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
		w.poll(j, models, opened.Path, opened.Model)
		return nil
	})
}

func (w *watcher) poll(j job, models *catalog.Catalog, path string, current *dynamics.Model) {
	lastFault := ""
	for j.sleep(pollInterval) {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return // a pipe can be read only once
		}
		s, err := models.Open(path)
		switch {
		case err != nil && err.Error() != lastFault:
			lastFault = err.Error()
			j.post(func() {
				w.broken = err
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
	selected, history := w.slider, w.history
	next := w.scene.Reloaded(m)
	w.broken = next.Model.Check(next.Values) // a start may have turned negative under --populations
	if w.broken != nil {
		w.notice = notice{}
		return
	}
	w.inform("Reloaded " + w.path + ".")
	w.open(next)
	// Undo goes back through the values, not to a model that no file holds.
	for i, earlier := range history {
		if earlier.Path == w.path {
			history[i] = earlier.Reloaded(m)
		}
	}
	w.history = history
	w.slider = min(selected, sliderCount(w.scene)-1)
}
