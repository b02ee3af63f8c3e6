package tui

import (
	"slices"

	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// exploreView shows one run: its time series, the phase plane and the equilibria.
type exploreView struct {
	*explorer
	phase *phasePane
}

func newExploreView(e *explorer) *exploreView {
	return &exploreView{explorer: e, phase: &phasePane{explorer: e}}
}

func (*exploreView) name() scene.View { return scene.Explore }

func (v *exploreView) bindings() []binding {
	return slices.Concat(v.phase.bindings(), v.sliders.bindings(), v.lookBindings(),
		[]binding{v.enlargeBinding(equilibriaPane)})
}

func (v *exploreView) ask(shown bool) { v.phase.ask(shown) }

func (v *exploreView) interrupt() bool { return v.phase.interrupt() }

func (v *exploreView) draw(c canvas.Canvas) {
	if v.pane != allPanes {
		v.drawEnlarged(c)
		return
	}
	top, series := c.Top(c.Height * 4 / 7)
	left, rest := top.Left(v.sliders.paneWidth() - 4)
	phase, right := rest.Left(rest.Width * 3 / 5)
	v.sliders.draw(left)
	v.phase.draw(phase)
	v.run.drawEquilibria(right)
	v.run.drawSeries(series)
}

func (v *exploreView) drawEnlarged(c canvas.Canvas) {
	left, right := c.Left(v.sliders.paneWidth())
	v.sliders.draw(left)
	switch v.pane {
	case mainPane:
		v.phase.draw(right)
	case seriesPane:
		v.run.drawSeries(right)
	default:
		equilibria, eigenvalues := right.Top(right.Height / 2)
		v.run.drawEquilibria(equilibria)
		v.run.drawEigenvalues(eigenvalues)
	}
}

func (r *liveRun) drawSeries(c canvas.Canvas) {
	inside := c.Box("Time series", computing(r.fresh()))
	if run := r.latest(); run != nil {
		inside.TimeSeries(compose.Featured(run.Scene, run.Series(r.overlay()), max(inside.Height/3, 1)))
	}
}
