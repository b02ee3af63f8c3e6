package tui

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// exploreView shows one run: its time series, the phase plane and the equilibria.
type exploreView struct {
	*explorer
	phase  *phasePane
	series *seriesKeys
}

func newExploreView(e *explorer) *exploreView {
	return &exploreView{explorer: e, phase: &phasePane{explorer: e}, series: &seriesKeys{explorer: e}}
}

func (*exploreView) name() scene.View { return scene.Explore }

func (v *exploreView) bindings() []binding {
	return unshadowed(slices.Concat(v.phase.bindings(), v.noiseBindings(), v.sliders.bindings(), v.series.bindings(),
		v.lookBindings(), []binding{v.enlargeBinding(equilibriaPane)}))
}

func (v *exploreView) ask(shown bool) {
	v.phase.ask(shown)
	v.series.ask(shown)
	if shown {
		v.run.ensemble.ask(v.session, v.run.latest())
	} else {
		v.run.ensemble.ask(v.session, nil)
	}
}

func (v *exploreView) busy() bool {
	return v.phase.basins.worker.busy || v.phase.portrait.worker.busy || v.run.ensemble.worker.busy
}

func (v *exploreView) interrupt() bool { return v.phase.interrupt() || v.series.interrupt() }

// The panes' sizes, frames included. They depend on the terminal and the model alone, so that no
// slider makes them jump.
const (
	// The time series gets seriesShare of the rows.
	seriesShare = 0.47
	// The equilibria need narrowestEquilibria for an eigenvalue. Beyond widestEquilibria they have no use for room.
	narrowestEquilibria, widestEquilibria = 22, 52
	// lowestEquilibria holds three equilibria and the details of one.
	lowestEquilibria = 11
	// lowestExtra is the least that is worth a pane of equations or eigenvalues.
	lowestExtra = 5
)

func (v *exploreView) draw(c canvas.Canvas) {
	if v.pane != allPanes {
		v.drawEnlarged(c)
		return
	}
	top, series := c.TopPane(c.Height + 1 - int(math.Round(seriesShare*float64(c.Height))))
	left, rest := top.LeftPane(v.sliders.paneWidth())
	sideWidth := min(narrowestEquilibria+max(0, c.Width-80)*3/10, widestEquilibria, rest.Width/2+1)
	phase, right := rest.LeftPane(rest.Width - sideWidth + 1)
	v.drawEquilibriaColumn(right, !v.equationsFitUnderSliders(left))
	v.phase.draw(phase)
	v.drawSliderColumn(left)
	v.series.draw(series)
}

func (v *exploreView) equationsFitUnderSliders(c canvas.Canvas) bool {
	return v.sliders.paneHeight()+equationsHeight(c, v.scene.Model)-1 <= c.Height
}

func (v *exploreView) drawSliderColumn(c canvas.Canvas) {
	if !v.equationsFitUnderSliders(c) {
		v.sliders.draw(c)
		return
	}
	sliders, equations := c.TopPane(c.Height - equationsHeight(c, v.scene.Model) + 1)
	v.sliders.draw(sliders)
	v.drawEquations(equations)
}

// drawEquilibriaColumn gives the room that the equilibria leave to the equations, and then to the eigenvalues.
func (v *exploreView) drawEquilibriaColumn(c canvas.Canvas, withEquations bool) {
	spare := c.Height - max(lowestEquilibria, c.Height*2/5) + 1
	var equations, eigenvalues canvas.Canvas
	if withEquations && spare >= lowestExtra {
		c, equations = c.TopPane(c.Height - min(spare, equationsHeight(c, v.scene.Model)) + 1)
		spare -= equations.Height - 1
	}
	if spare >= lowestExtra {
		c, eigenvalues = c.TopPane(c.Height - spare + 1)
	}
	v.run.drawEquilibria(c)
	if eigenvalues.Height > 0 {
		v.run.drawEigenvalues(eigenvalues)
	}
	if equations.Height > 0 {
		v.drawEquations(equations)
	}
}

func (v *exploreView) drawEnlarged(c canvas.Canvas) {
	left, right := c.LeftPane(v.sliders.paneWidth())
	switch v.pane {
	case mainPane:
		v.phase.draw(right)
	case seriesPane:
		v.series.draw(right)
	default:
		v.drawEquilibriaColumn(right, false)
	}
	v.drawSliderColumn(left)
}
