package tui

import (
	"os"
	"time"
)

// watcher reloads the model when its file is saved. It polls, which works with every editor's way
// of replacing a file and on network drives.
type watcher struct {
	lane
	path string
	// broken is the fault in the latest edit, while the last good model stays on screen.
	broken error
}

func (m *model) syncWatcher() {
	const interval = 200 * time.Millisecond
	w, path, models := &m.watcher, m.scene.Path, m.Catalog
	if path == w.path {
		return
	}
	w.stop()
	if w.path, w.broken = path, nil; path == "" {
		return
	}
	current := m.scene.Model
	m.start(&w.lane, func(j job) error {
		lastFault := ""
		for j.sleep(interval) {
			if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
				return nil // a pipe can be read only once
			}
			s, err := models.Open(path)
			switch {
			case err != nil && err.Error() != lastFault:
				lastFault = err.Error()
				j.post(func() { w.broken, m.notice = err, notice{} })
			case err == nil && (s.Model != current || lastFault != ""):
				current, lastFault = s.Model, ""
				j.post(func() {
					slider, history := m.slider, m.history
					m.inform("Reloaded " + path + ".")
					m.open(m.scene.Reloaded(s.Model))
					// Undo goes back through the values, not to a model that no file holds.
					for i, earlier := range history {
						if earlier.Path == path {
							history[i] = earlier.Reloaded(s.Model)
						}
					}
					w.broken, m.history, m.slider = nil, history, min(slider, sliderCount(m.scene)-1)
				})
			}
		}
		return nil
	})
}
