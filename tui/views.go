package tui

import (
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// view is one of the explorer's screens.
type view interface {
	name() scene.View
	// bindings are its own keys. The help page and the hints are built from them.
	bindings() []binding
	// ask starts the work that it needs for the present scene. A view that is not shown stops
	// whatever it has not finished.
	ask(shown bool)
	// busy reports whether that work is still under way.
	busy() bool
	// interrupt stops its long work, and reports whether there was any.
	interrupt() bool
	// draw also tells the mouse what a click or a drag in each place picks.
	draw(c canvas.Canvas)
	status() notice
}

// newViews lists the views in the order of their keys.
func newViews(e *explorer) []view {
	return []view{
		newExploreView(e),
		&bifurcationView{explorer: e},
		&regimesView{explorer: e},
		&paperView{session: e.session},
		newFitView(e),
	}
}

// explorer holds the parts that the views of a model share.
type explorer struct {
	*session
	run     *liveRun
	tracks  *tracks
	sliders *sliders
	fitter  *fitter
}

func newExplorer(s *session) *explorer {
	e := &explorer{session: s, tracks: &tracks{session: s}, fitter: &fitter{session: s}}
	e.run = &liveRun{session: s, tracks: e.tracks}
	e.sliders = &sliders{session: s, tracks: e.tracks, run: e.run}
	return e
}

// pane names the part of a view that is enlarged.
type pane int

const (
	allPanes pane = iota
	mainPane      // the phase plane, or the bifurcation diagram
	seriesPane
	equilibriaPane
)

// enlargeBinding steps through a view's panes, up to its last, and back to all of them.
func (s *session) enlargeBinding(last pane) binding {
	return bind("z", "enlarge a pane", "", func() { s.pane = (s.pane + 1) % (last + 1) }, "z")
}

// computing is the mark for a pane whose contents are not yet for the current values.
func computing(ready bool) string {
	if ready {
		return ""
	}
	return "computing"
}

// drawMessage fills a pane that has nothing to plot.
func drawMessage(c canvas.Canvas, text string) {
	c.Part(1, min(1, c.Height/3), c.Width-2, c.Height).Paragraph(0, text, canvas.As(chart.Faint))
}

// padded leaves a column free on either side.
func padded(c canvas.Canvas) canvas.Canvas { return c.Part(1, 0, c.Width-2, c.Height) }

// rowOf is one row of c.
func rowOf(c canvas.Canvas, y int) canvas.Canvas { return c.Part(0, y, c.Width, 1) }
