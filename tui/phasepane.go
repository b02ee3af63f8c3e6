package tui

import (
	"context"

	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// phasePane shows the phase plane, with what can be laid over it.
type phasePane struct {
	*explorer
	basins survey[study.Basins]
}

// bindings come before all others of the view, and so may take over their keys.
func (p *phasePane) bindings() []binding {
	return []binding{
		bind("a", "next axes", "", p.nextAxes, "a"),
		bind("b", "basins and separatrices", "", p.toggleBasins, "b"),
	}
}

func (p *phasePane) wantsBasins() bool { return p.scene.Basins && p.scene.Y >= 0 && p.run.fresh() }

func (p *phasePane) basinRequest() surveyRequest {
	if !p.wantsBasins() {
		return surveyRequest{}
	}
	return surveyRequest{scene: p.scene, surveyShape: surveyShape{detail: p.detail(), plane: p.run.shown.Window()}}
}

func (p *phasePane) ask(shown bool) {
	if !shown || !p.wantsBasins() {
		p.basins.setAside()
		return
	}
	r, st := p.basinRequest(), p.background
	p.basins.ask(p.jobs, r, func(ctx context.Context, watch study.Watcher[study.Basins]) (study.Basins, error) {
		return st.Basins(ctx, r.scene, r.plane, r.detail.BasinGrid(), watch)
	})
}

func (p *phasePane) interrupt() bool { return p.basins.interrupt() }

func (p *phasePane) toggleBasins() {
	if p.scene.Y < 0 {
		p.inform("Basins need two states; the arrows on the line show them here.")
		return
	}
	p.scene.Basins = !p.scene.Basins
}

// nextAxes steps through the pairs of states.
func (p *phasePane) nextAxes() {
	s, states := p.scene, len(p.scene.Model.States)
	switch {
	case states < 2:
		p.inform("This model has only one state.")
	case states == 2:
		s.X, s.Y = s.Y, s.X
	case s.Y+1 < states && s.Y > s.X:
		s.Y++
	default:
		s.X = (s.X + 1) % (states - 1)
		s.Y = s.X + 1
	}
	p.scene = s.Tidy()
}

func (p *phasePane) draw(c canvas.Canvas) {
	note := computing(p.run.fresh())
	if p.wantsBasins() {
		note = p.basins.note(p.basinRequest())
	}
	inside := c.Box(compose.PhaseTitle(p.scene.Model), note)
	run := p.run.latest()
	if run == nil {
		return
	}
	overlay := p.run.overlay()
	overlay.Basins = p.basins.resultFor(p.basinRequest())
	plot := inside.PlotWithLegend(min(2, max(inside.Height/6, 1)), run.Phase(overlay))
	starts := []int{startSlider(p.scene, p.scene.X)}
	if p.scene.Y >= 0 {
		starts = append(starts, startSlider(p.scene, p.scene.Y))
	}
	p.sliders.pickWith(plot, starts...)
}
