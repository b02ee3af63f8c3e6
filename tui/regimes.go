package tui

import (
	"cmp"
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
	// allCurves has those of the cycles too. It is begun once the map is complete.
	allCurves survey[dynamics.CurveDiagram]
	pinned    pinnedDiagrams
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
		v.pointBinding(),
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
		v.allCurves.setAside()
		v.pinned.setAside()
		return
	}
	r, st := v.request(), v.background
	v.pinned.ask(v.session, r)
	v.regimes.ask(v.jobs, r, func(ctx context.Context, watch study.Watcher[study.RegimeMap]) (study.RegimeMap, error) {
		return st.Regimes(ctx, r.scene, r.detail.RegimeGrid(), r.precise, watch)
	})
	if v.regimes.done < 1 {
		v.allCurves.setAside()
		return
	}
	later, classFrame := v.Study.At(study.Marks), v.classFrameTime()
	type curves = dynamics.CurveDiagram
	v.allCurves.ask(v.jobs, r, func(ctx context.Context, _ study.Watcher[curves]) (curves, error) {
		// These curves take every core, so the followers get the finished map first.
		if !sleep(ctx, classFrame) {
			return curves{}, ctx.Err()
		}
		return later.AllCurves(ctx, r.scene)
	})
}

func (v *regimesView) busy() bool { return v.regimes.worker.busy || v.pinned.worker.busy }

func (v *regimesView) interrupt() bool {
	pinsWereBusy := v.pinned.interrupt()
	return v.regimes.interrupt() || v.allCurves.interrupt() || pinsWereBusy
}

const (
	// The side of the Regimes view is wide enough for a small time series, and leaves the map the most room.
	narrowestRegimeSide, widestRegimeSide = 26, 60
	// cursorRows are the two values and their frame. cursorMargin is that frame, an arrow and two blanks.
	cursorRows, cursorMargin = 4, 5
	// lowestRegimeSeries is the least height at which a time series still reads.
	lowestRegimeSeries = 13
)

func (v *regimesView) draw(c canvas.Canvas) {
	s := v.scene
	if s.Versus < 0 {
		drawMessage(c.Box("Regimes", ""), "This view needs a model with two parameters.")
		return
	}
	sideWidth := min(max(c.Width*3/10, narrowestRegimeSide), widestRegimeSide)
	sideWidth = max(sideWidth, cursorMargin+max(c.Measure(v.setting(s.Vary)), c.Measure(v.setting(s.Versus))))
	left, side := c.Left(c.Width - sideWidth)
	title := "Regimes"
	if s.Model.Noisy {
		title += " " + noiseNote(s.Model)
	}
	if v.precise {
		title += ", with more work"
	}
	r := v.request()
	known := v.regimes.resultFor(r)
	cyclesNote := "without cycles' curves"
	switch {
	case v.allCurves.answers(r) && v.allCurves.done == 1:
		known.CurveDiagram = v.allCurves.result
		cyclesNote = ""
	case v.allCurves.worker.busy:
		cyclesNote = "following cycles"
	}
	regimes := compose.Regimes(s, r.sweeps[0], r.sweeps[1], known.Survey, known.CurveDiagram, v.pinned.pinsFor(r)...)
	inside := left.Box(title, cmp.Or(v.regimes.note(r), cyclesNote, curvesNote(known.CurveDiagram), v.pinned.note(r)))

	legendRows := 0
	if !v.drawSide(side, regimes.Legend()) {
		legendRows = inside.RowsBeneath(regimes)
	}
	v.sliders.pickWith(inside.PlotWithLegend(legendRows, regimes), r.varied...)
}

// curvesNote keeps a map with few curves or none from passing for one with few bifurcations or none.
func curvesNote(d dynamics.CurveDiagram) string {
	switch {
	case d.Unsearched:
		return "curves not searched for"
	case len(d.Caveats) > 0:
		return "curves may be missing"
	}
	return ""
}

func (v *regimesView) setting(parameter int) string {
	s := v.scene
	return s.Model.Parameters[parameter].Name + " = " + number.Short(s.Values.Parameters[parameter], 6)
}

// drawSide draws the cursor's values and its time series, and reports whether the legend had room between them.
func (v *regimesView) drawSide(c canvas.Canvas, entries []chart.Entry) bool {
	column := c.Part(2, 0, c.Width-3, c.Height) // as wide as the legend
	rows := 0
	for i := range entries {
		rows += column.LegendRows(entries[i : i+1])
	}
	fits := cursorRows+rows+lowestRegimeSeries <= c.Height
	if !fits {
		rows = 0
	}
	cursor, series := c.Top(cursorRows + rows)
	_, inside := cursor.Box("Cursor", "").Left(1)
	write := func(y int, arrow string, parameter int) {
		x := inside.Text(0, y, arrow, canvas.As(chart.Faint))
		inside.Text(x+1, y, v.setting(parameter), canvas.Bold(chart.Accent))
	}
	write(0, "→", v.scene.Vary)
	write(1, "↑", v.scene.Versus)
	_, rest := inside.Top(2)
	for i := 0; fits && i < len(entries); i++ {
		var place canvas.Canvas
		place, rest = rest.Top(column.LegendRows(entries[i : i+1]))
		place.Legend(entries[i : i+1])
	}
	v.run.drawSeries(series)
	return fits
}
