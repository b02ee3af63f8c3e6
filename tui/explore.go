package tui

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// exploreView shows one run: its time series, the phase plane and the equilibria.
type exploreView struct {
	*explorer
	basins survey[study.Basins]
	player worker
	// played is how far the moving marker has come, from 0 to 1.
	played float64
}

func (*exploreView) name() scene.View { return scene.Explore }

func (v *exploreView) bindings() []binding {
	return append(v.sliders.bindings(),
		bind("a", "next axes", "", v.nextAxes, "a"),
		v.enlargeBinding(equilibriaPane),
		bind("Space", "pin the run to compare with", "pin", v.pin, "space"),
		bind("c", "clear the pins", "", func() { v.pins = nil }, "c"),
		bind("b", "basins and separatrices", "", v.toggleBasins, "b"),
		bind("g", "play the run", "", v.play, "g"),
	)
}

func (v *exploreView) wantsBasins() bool { return v.scene.Basins && v.scene.Y >= 0 && v.run.fresh() }

func (v *exploreView) basinRequest() surveyRequest {
	if !v.wantsBasins() {
		return surveyRequest{}
	}
	return surveyRequest{scene: v.scene, surveyShape: surveyShape{detail: v.detail(), plane: v.run.shown.Window()}}
}

func (v *exploreView) ask(shown bool) {
	if !shown {
		v.stopPlaying()
	}
	if !shown || !v.wantsBasins() {
		v.basins.setAside()
		return
	}
	r, st := v.basinRequest(), v.background
	v.basins.ask(v.jobs, r, func(ctx context.Context, watch study.Watcher[study.Basins]) (study.Basins, error) {
		return st.Basins(ctx, r.scene, r.plane, r.detail.BasinGrid(), watch)
	})
}

func (v *exploreView) interrupt() bool { return v.basins.interrupt() }

func (v *exploreView) toggleBasins() {
	if v.scene.Y < 0 {
		v.inform("Basins need two states; the arrows on the line show them here.")
		return
	}
	v.scene.Basins = !v.scene.Basins
}

// nextAxes steps through the pairs of states.
func (v *exploreView) nextAxes() {
	s, states := v.scene, len(v.scene.Model.States)
	switch {
	case states < 2:
		v.inform("This model has only one state.")
	case states == 2:
		s.X, s.Y = s.Y, s.X
	case s.Y+1 < states && s.Y > s.X:
		s.Y++
	default:
		s.X = (s.X + 1) % (states - 1)
		s.Y = s.X + 1
	}
	v.scene = s.Tidy()
}

func (v *exploreView) pin() {
	const mostPins = 3
	if run := v.run.latest(); run != nil && !slices.Contains(v.pins, run) {
		v.pins = append(slices.Clone(v.pins[max(0, len(v.pins)+1-mostPins):]), run)
		v.inform("Pinned. Move a slider to compare; c clears the pins.")
	}
}

// play starts or stops a marker that moves along the trajectory.
func (v *exploreView) play() {
	const frames, interval = 180, 33 * time.Millisecond
	if v.player.busy {
		v.stopPlaying()
		return
	}
	v.start(&v.player, func(j job) error {
		for k := 1; k <= frames && j.sleep(interval); k++ {
			j.post(func() { v.played = float64(k%frames) / frames })
		}
		return nil
	})
}

func (v *exploreView) stopPlaying() {
	v.player.stop()
	v.played = 0
}

func (v *exploreView) overlay() compose.Overlay {
	o := v.run.overlay()
	o.Played = v.played
	o.Basins = v.basins.resultFor(v.basinRequest())
	return o
}

func (v *exploreView) draw(c canvas.Canvas) {
	if v.pane != allPanes {
		v.drawEnlarged(c)
		return
	}
	top, bottom := c.Top(c.Height - min(max(c.Height*3/10, 4), 9))
	left, plots := top.Left(v.sliders.paneWidth())
	series, phase := plots.Left(plots.Width / 2)
	v.sliders.draw(left)
	v.run.drawSeries(series, v.overlay())
	v.drawPhase(phase)
	if v.width >= narrowScreen {
		var eigenvalues canvas.Canvas
		bottom, eigenvalues = bottom.Left(bottom.Width - min(phase.Width, 20+(v.width-80)/2))
		v.run.drawEigenvalues(eigenvalues)
	}
	v.run.drawEquilibria(bottom)
}

func (v *exploreView) drawEnlarged(c canvas.Canvas) {
	left, right := c.Left(v.sliders.paneWidth())
	v.sliders.draw(left)
	switch v.pane {
	case mainPane:
		v.drawPhase(right)
	case seriesPane:
		v.run.drawSeries(right, v.overlay())
	default:
		equilibria, eigenvalues := right.Top(right.Height / 2)
		v.run.drawEquilibria(equilibria)
		v.run.drawEigenvalues(eigenvalues)
	}
}

func (r *liveRun) drawSeries(c canvas.Canvas, overlay compose.Overlay) {
	run := r.latest()
	if run == nil {
		c.Box("Time series", computing(false))
		return
	}
	all := run.Series(overlay)
	series := compose.Featured(run.Scene, all, max(min(2, (c.Height-3)/2), (c.Height-3)/3, 1))
	title := "Time series"
	if len(series) < len(all) {
		title += fmt.Sprintf(" %d/%d", len(series), len(all))
	}
	c.Box(title, computing(r.fresh())).TimeSeries(series)
}

func (v *exploreView) drawPhase(c canvas.Canvas) {
	note := computing(v.run.fresh())
	if v.wantsBasins() {
		note = v.basins.note(v.basinRequest())
	}
	inside := c.Box(compose.PhaseTitle(v.scene.Model), note)
	run := v.run.latest()
	if run == nil {
		return
	}
	// The legend's last row lies on the frame.
	legend := min(2, max(inside.Height/6, 1))
	if inside.Height > 24 && inside.Width < 60 {
		legend++
	}
	plot := c.Part(1, 1, inside.Width, inside.Height+1).PlotWithLegend(legend, run.Phase(v.overlay()))
	starts := []int{startSlider(v.scene, v.scene.X)}
	if v.scene.Y >= 0 {
		starts = append(starts, startSlider(v.scene, v.scene.Y))
	}
	v.sliders.pickWith(plot, starts...)
}
