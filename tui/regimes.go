package tui

import (
	"context"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/number"
)

// regimesView maps the long-run behaviour over two parameters.
type regimesView struct {
	*explorer
	regimes survey[study.RegimeMap]
}

func (*regimesView) name() scene.View { return scene.Regimes }

func (v *regimesView) bindings() []binding {
	s, step := v.scene, v.sliders.stepper
	if s.Versus < 0 {
		return nil
	}
	nextAcross := func(direction int) { v.nextParameter(&v.scene.Vary, s.Versus, direction) }
	nextUp := func(direction int) { v.nextParameter(&v.scene.Versus, s.Vary, direction) }
	return slices.Concat([]binding{
		bindPair("←→", "move the cursor; also h l", "move", step(s.Vary, normalStep), "left", "right", "h", "l"),
		bindPair("↑↓", "up and down; also k j", "move", step(s.Versus, normalStep), "down", "up", "j", "k"),
		v.sliders.coarseBinding(s.Vary),
		bindPair("J K", "coarse step up and down", "", step(s.Versus, coarseStep), "shift+down", "shift+up", "J", "K"),
		v.sliders.fineBinding(s.Vary),
		bindPair("x", "next parameter across; X back", "across", nextAcross, "X", "x"),
		bindPair("y", "next parameter up; Y back", "up", nextUp, "Y", "y"),
		bind("w", "more work on undecided cells", "", func() { v.precise = !v.precise }, "w"),
		bind("Enter", "type the value across", "", v.sliders.typeValue, "enter"),
		bindPair("[ ]", "jump across to a bifurcation", "", v.sliders.startJump, "[", "]"),
	}, v.zoomBindings(), v.lookBindings())
}

// nextParameter steps the parameter of one axis, passing over that of the other.
func (v *regimesView) nextParameter(axis *int, other, direction int) {
	count := len(v.scene.Model.Parameters)
	*axis = wrapped(*axis+direction, count)
	if *axis == other {
		*axis = wrapped(*axis+direction, count)
	}
	v.slider = v.scene.Vary
}

func (v *regimesView) request() surveyRequest {
	s := v.scene
	r := surveyRequest{scene: s, varied: []int{s.Vary, s.Versus}}
	r.detail = v.detail()
	r.sweeps = [2]dynamics.Sweep{s.Sweep(s.Vary), s.Sweep(s.Versus)}
	r.precise = v.precise
	return r
}

func (v *regimesView) ask(shown bool) {
	if !shown || v.scene.Versus < 0 {
		v.regimes.setAside()
		return
	}
	r, st := v.request(), v.background
	v.regimes.ask(v.jobs, r, func(ctx context.Context, watch study.Watcher[study.RegimeMap]) (study.RegimeMap, error) {
		return st.Regimes(ctx, r.scene, r.detail.RegimeGrid(), r.precise, watch)
	})
}

func (v *regimesView) interrupt() bool { return v.regimes.interrupt() }

func (v *regimesView) draw(c canvas.Canvas) {
	const narrowestSide, widestSide, lowestSeries = 24, 48, 7
	if v.scene.Versus < 0 {
		drawMessage(c.Box("Regimes", ""), "This view needs a model with two parameters.")
		return
	}
	left, side := c.Left(c.Width - min(max(c.Width*3/10, narrowestSide), widestSide))
	title := "Regimes"
	if v.precise {
		title += ", with more work"
	}
	r := v.request()
	known := v.regimes.resultFor(r)
	regimes := compose.Regimes(v.scene, r.sweeps[0], r.sweeps[1], known.Survey, known.Curves)
	v.sliders.pickWith(left.Box(title, v.regimes.note(r)).Plot(regimes), r.varied...)

	entries := regimes.Legend()
	cursor, series := side.Top(min(max(len(entries), 3)+4, side.Height-lowestSeries))
	v.drawCursor(cursor, entries)
	v.run.drawSeries(series)
}

func (v *regimesView) drawCursor(c canvas.Canvas, entries []chart.Entry) {
	s := v.scene
	_, inside := c.Box("Cursor", "").Left(1)
	values, legend := inside.Top(2)
	write := func(y int, arrow string, i int) {
		x := values.Text(0, y, arrow, canvas.As(chart.Faint))
		text := s.Model.Parameters[i].Name + " = " + number.Short(s.Values.Parameters[i], 6)
		values.Text(x+1, y, text, canvas.Bold(chart.Accent))
	}
	write(0, "→", s.Vary)
	write(1, "↑", s.Versus)
	if len(entries) > legend.Height {
		legend.Legend(entries)
		return
	}
	for y := range entries {
		rowOf(legend, y).Legend(entries[y : y+1])
	}
}
