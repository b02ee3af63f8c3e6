package tui

import (
	"fmt"

	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
)

// livePortrait holds the latest portrait, which stays on screen until the next is ready.
type livePortrait struct {
	worker          worker
	asked, answered portraitRequest
	result          *study.Portrait
}

// portraitRequest is what a portrait depends on. Its zero value asks for nothing.
type portraitRequest struct {
	scene scene.Scene
	portraitShape
}

type portraitShape struct {
	plane study.Plane
	log   bool
	grid  study.Grid
}

func (r portraitRequest) same(other portraitRequest) bool {
	return r.portraitShape == other.portraitShape && r.scene.SameBut(other.scene)
}

// latestFor returns the latest portrait if it is of a scene's model, even for older values, or else an empty one.
func (l *livePortrait) latestFor(s scene.Scene) *study.Portrait {
	if l.result == nil || l.answered.scene.Model != s.Model {
		return &study.Portrait{}
	}
	return l.result
}

func (p *phasePane) portraitRequest() portraitRequest {
	// The pane takes about this share of the screen's width and height, unless it is enlarged.
	const shareAcross, shareDown = 0.4, 0.45
	columns, rows := int(shareAcross*float64(p.width)), int(shareDown*float64(p.height))
	if p.pane == mainPane {
		columns, rows = 2*columns, 2*rows
	}
	run := p.run.shown
	shape := portraitShape{plane: run.Window(), log: p.scene.Log, grid: compose.PortraitGrid(columns, rows)}
	return portraitRequest{p.scene, shape}
}

// currentPortrait returns the portrait of the scene, or nil while there is none.
func (p *phasePane) currentPortrait() *study.Portrait {
	if p.isFramed() && p.portrait.answered.same(p.portraitRequest()) {
		return p.portrait.result
	}
	return nil
}

func (p *phasePane) askPortrait(shown bool) {
	live := &p.portrait
	if !shown || !compose.HasPortrait(p.scene) {
		live.worker.stop()
		*live = livePortrait{worker: live.worker}
		return
	}
	if !p.isFramed() || live.asked.same(p.portraitRequest()) {
		return
	}
	r, st := p.portraitRequest(), p.background
	live.asked = r
	p.start(&live.worker, func(j job) error {
		result, err := st.Portrait(j, r.scene, r.plane, r.grid)
		if err == nil {
			j.post(func() {
				live.answered = r
				live.result = result
			})
		}
		return err
	})
}

func (p *phasePane) togglePortrait() {
	if p.scene.Y < 0 {
		p.inform("A portrait needs two states; the graph shows where every start leads here.")
		return
	}
	if states := len(p.scene.Model.States); states > compose.MostPortraitStates && !p.scene.Portrait {
		p.inform(fmt.Sprintf("A portrait takes up to %d states, and the model has %d.",
			compose.MostPortraitStates, states))
		return
	}
	p.scene.Portrait = !p.scene.Portrait
}
