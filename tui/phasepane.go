package tui

import (
	"context"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// phasePane shows the phase plane, with what can be laid over it.
type phasePane struct {
	*explorer
	basins   survey[study.Basins]
	portrait livePortrait
	// held reports that the arrows and the zoom keys move the pane.
	held bool
}

// bindings come before all others of the view, and so may take over their keys.
func (p *phasePane) bindings() []binding {
	return append(p.holdBindings(),
		bind("o", "portrait of many runs", "", p.togglePortrait, "o"),
		bind("D", "three dimensions", "", p.toggleSpace, "D"),
		bind("a", "next axes", "", p.nextAxes, "a"),
		bind("b", "basins and separatrices", "", p.toggleBasins, "b"),
	)
}

// isFramed reports whether the run on screen has the axes that the scene asks for.
func (p *phasePane) isFramed() bool {
	return p.run.isFramedFor(p.scene) && p.run.shown.Scene.Basins == p.scene.Basins
}

func (p *phasePane) wantsBasins() bool {
	return p.scene.Basins && p.scene.Y >= 0 && !compose.InSpace(p.scene) && p.isFramed()
}

func (p *phasePane) basinRequest() surveyRequest {
	if !p.wantsBasins() {
		return surveyRequest{}
	}
	return surveyRequest{scene: p.scene, surveyShape: surveyShape{detail: p.detail(), plane: p.run.shown.Window()}}
}

func (p *phasePane) ask(shown bool) {
	p.held = p.held && shown && (p.pane == allPanes || p.pane == mainPane)
	if p.run.asked.Basins != p.scene.Basins { // basins are framed round their saddles
		p.run.compute(p.run.axesToKeep())
	}
	p.askPortrait(shown)
	p.askBasins(shown)
}

func (p *phasePane) askBasins(shown bool) {
	if !shown || !p.wantsBasins() {
		p.basins.setAside()
		return
	}
	r, st := p.basinRequest(), p.background
	p.basins.ask(p.jobs, r, func(ctx context.Context, watch study.Watcher[study.Basins]) (study.Basins, error) {
		return st.Basins(ctx, r.scene, r.plane, r.detail.BasinGrid(), watch)
	})
}

func (p *phasePane) interrupt() bool {
	if p.held {
		p.held = false
		return true
	}
	return p.basins.interrupt()
}

func (p *phasePane) toggleBasins() {
	if m := p.scene.Model; (m.Delayed || m.HasEvents) && !p.scene.Basins {
		p.inform("With delays or events, a separatrix is not one curve, so only the basins are drawn.")
	}
	if p.scene.Y < 0 {
		p.inform("Basins need two states; the arrows on the line show them here.")
		return
	}
	if compose.InSpace(p.scene) {
		p.inform("Basins are drawn in a plane; D goes back to it.")
		return
	}
	p.scene.Basins = !p.scene.Basins
}

// nextAxes steps through the pairs of states, or in a space the triples.
func (p *phasePane) nextAxes() {
	s, states := p.scene, len(p.scene.Model.States)
	switch {
	case states < 2:
		p.inform("This model has only one state.")
	case compose.InSpace(s):
		s = nextTriple(s)
	case states == 2:
		s.X, s.Y = s.Y, s.X
	default:
		s = nextPair(s)
	}
	s.Frame = [2]dynamics.Range{}
	p.scene = s.Tidy()
}

func (p *phasePane) title() string {
	title := compose.PhaseTitle(p.scene.Model)
	if run := p.run.latest(); run != nil {
		title = run.PhaseTitle()
	}
	if compose.InSpace(p.scene) {
		title = "Phase space"
	}
	if p.held {
		title += ", held"
	}
	return title
}

func (p *phasePane) note() string {
	if p.wantsBasins() {
		if note := p.basins.note(p.basinRequest()); note != "" {
			return note
		}
	}
	awaitsPortrait := compose.HasPortrait(p.scene) && p.currentPortrait() == nil
	ready := p.run.fresh() && !awaitsPortrait
	if ready && p.scene.Basins && compose.InSpace(p.scene) {
		return "no basins in 3D"
	}
	return computing(ready)
}

// fullLegendRows is the height from which a pane can spare the rows to name everything.
const fullLegendRows = 20

func (p *phasePane) draw(c canvas.Canvas) {
	inside := c.Box(p.title(), p.note())
	run := p.run.latest()
	if run == nil {
		return
	}
	overlay := p.run.overlay()
	overlay.Basins = p.basins.resultFor(p.basinRequest())
	overlay.Portrait = p.portrait.latestFor(run.Scene)
	overlay.Rows = inside.Height
	overlay.Coloured = c.Theme.Coloured
	picture := run.Phase(overlay)
	entries := picture.Legend()
	if p.pane == allPanes && inside.Height < fullLegendRows {
		entries = compose.Essential(entries)
	}
	_, indented := inside.Left(1)
	above, _ := inside.Top(inside.Height - indented.LegendRows(entries))
	_, legend := indented.Top(above.Height)
	legend.Legend(entries)
	plot := above.Plot(picture)
	if compose.InSpace(run.Scene) {
		p.turnWithMouse(above)
		return
	}
	starts := []int{startSlider(p.scene, run.Scene.X)}
	if run.Scene.Y >= 0 {
		starts = append(starts, startSlider(p.scene, run.Scene.Y))
	}
	p.sliders.pickWith(plot, starts...)
}
