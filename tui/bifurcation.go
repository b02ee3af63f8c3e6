package tui

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// bifurcationView shows what happens along the selected parameter: a flow's branches, or an orbit diagram.
type bifurcationView struct {
	*explorer
	orbits survey[[]dynamics.OrbitColumn]
	pinned pinnedDiagrams
	held   heldAxis
	// mostPoints is the longest list since the view was opened. Its pane never shrinks, so that it keeps still.
	mostPoints int
}

// heldAxis is the branches' vertical axis, which stays while only the diagram's own slider moves.
type heldAxis struct {
	chart.Axis
	scene scene.Scene
	// content is zero until the axis has been chosen with the selected equilibrium known.
	content diagramContent
}

// diagramContent changes whenever a diagram gains something to frame.
type diagramContent struct {
	sweep                         dynamics.Sweep
	state                         int
	log                           bool
	branches, cycles, pinsWithOwn int
}

func contentOf(b compose.BranchDiagram) diagramContent {
	content := diagramContent{
		sweep: b.Diagram.Sweep, state: b.Scene.X, log: b.Scene.Log, branches: len(b.Diagram.Branches),
	}
	if b.Cycles != nil {
		content.cycles = len(b.Cycles.Branches)
	}
	for _, pin := range b.Pins {
		if pin.Diagram != nil {
			content.pinsWithOwn++
		}
	}
	return content
}

func (h *heldAxis) axisFor(b compose.BranchDiagram, selectionKnown bool) chart.Axis {
	s, content := b.Scene, contentOf(b)
	if content == h.content && s.SameBut(h.scene, s.Vary) && s.SamePins(h.scene) {
		return h.Axis
	}
	*h = heldAxis{Axis: b.Axis(h.Axis), scene: s}
	if selectionKnown {
		h.content = content
	}
	return h.Axis
}

func (*bifurcationView) name() scene.View { return scene.Bifurcation }

func (v *bifurcationView) bindings() []binding {
	own := []binding{bind("a", "next state", "", v.nextState, "a"), v.enlargeBinding(mainPane)}
	own = append(own, v.zoomBindings()...)
	if !v.scene.Model.Discrete {
		toggle := func() { v.scene.Peaks = !v.scene.Peaks }
		own = append(own, bind("o", "branches, or peaks of orbits", "orbits", toggle, "o"))
	}
	return slices.Concat(v.sliders.bindings(), own, v.lookBindings())
}

func (v *bifurcationView) nextState() {
	if len(v.scene.Model.States) < 2 {
		v.inform("This model has only one state.")
		return
	}
	v.scene.X++
	v.scene = v.scene.Tidy()
}

func (v *bifurcationView) request() surveyRequest {
	s := v.scene
	r := surveyRequest{scene: s, varied: []int{s.Vary}}
	r.detail = v.detail()
	r.sweeps[0] = s.Sweep(s.Vary)
	r.plane[0].State = s.X
	return r
}

func (v *bifurcationView) ask(shown bool) {
	if !shown || v.scene.Vary < 0 {
		v.orbits.setAside()
		v.pinned.setAside()
		v.held = heldAxis{} // another equilibrium may be selected meanwhile
		v.mostPoints = 0
		return
	}
	v.pinned.ask(v.session, v.request())
	if !compose.ShowsOrbits(v.scene) {
		v.orbits.setAside()
		return
	}
	type columns = []dynamics.OrbitColumn
	r, st := v.request(), v.background
	v.orbits.ask(v.jobs, r, func(ctx context.Context, watch study.Watcher[columns]) (columns, error) {
		return st.Orbits(ctx, r.scene, r.detail.OrbitColumns(), watch)
	})
}

func (v *bifurcationView) busy() bool { return v.orbits.worker.busy || v.pinned.worker.busy }

func (v *bifurcationView) interrupt() bool {
	pinsWereBusy := v.pinned.interrupt()
	return v.orbits.interrupt() || pinsWereBusy
}

func (v *bifurcationView) draw(c canvas.Canvas) {
	if v.scene.Vary < 0 {
		drawMessage(c.Box("Bifurcation", ""), "This model has no parameter to vary. Declare one with par.")
		return
	}
	if v.pane == allPanes {
		var left canvas.Canvas
		left, c = c.Left(v.sliders.paneWidth())
		v.drawSide(left)
	}
	if compose.ShowsOrbits(v.scene) {
		v.drawOrbits(c)
	} else {
		v.drawBranches(c)
	}
}

// drawSide lists the sliders and the points, and gives the rows that they do not need to the time series.
func (v *bifurcationView) drawSide(c canvas.Canvas) {
	// The sliders' pane also has a frame, a heading and two rows on the selected one's meaning.
	const besideSliders, lowestPoints, lowestSeries = 5, 7, 12
	sliders, rest := c.Top(min(sliderCount(v.scene)+besideSliders, max(c.Height-lowestPoints, c.Height/2)))
	v.sliders.draw(sliders)
	if rest.Height < lowestPoints+lowestSeries {
		v.drawPoints(rest)
		return
	}
	if t, known := v.tracks.along(v.scene.Vary); known {
		v.mostPoints = max(v.mostPoints, len(t.points()))
	}
	const frameRows = 2
	points, series := rest.Top(min(max(lowestPoints, v.mostPoints+frameRows), rest.Height-lowestSeries))
	v.drawPoints(points)
	v.run.drawSeries(series)
}

// plot draws charts above their whole legend, and lets the mouse set the parameter.
func (v *bifurcationView) plot(c canvas.Canvas, charts ...chart.Chart) {
	v.sliders.pickWith(c.PlotWithLegend(c.RowsBeneath(charts[0]), charts...), v.scene.Vary)
}

func (v *bifurcationView) drawBranches(c canvas.Canvas) {
	t, known := v.tracks.along(v.scene.Vary)
	note := computing(known && (t.hasAllCycles() || !v.tracks.worker.busy))
	r := v.request()
	if note == "" && len(t.caveats()) > 0 && !v.pinned.worker.busy {
		note = "incomplete: see i"
	}
	inside := c.Box("Bifurcation diagram", cmp.Or(note, v.pinned.note(r)))
	if !known {
		return
	}
	diagram := compose.BranchDiagram{Scene: v.scene, Diagram: t.diagram, Cycles: t.cycles, Pins: v.pinned.pinsFor(r)}
	if v.run.fresh() {
		diagram.Selected = v.run.selectedState()
	}
	v.plot(inside, diagram.Chart(v.held.axisFor(diagram, v.run.fresh())))
}

// orbitTitle says what the run does at the cursor.
func (v *bifurcationView) orbitTitle() string {
	o := v.run.outcome
	if o == nil || !v.run.fresh() {
		return "Orbit diagram"
	}
	title := "Orbit diagram: " + string(o.Kind)
	fixedPoint := o.Kind == dynamics.OutcomeEquilibrium && v.scene.Model.Discrete
	if o.Kind == dynamics.OutcomeCycle || fixedPoint {
		title = "Orbit diagram: period " + number.Short(cmp.Or(o.Period, 1), 5)
	}
	if !math.IsNaN(o.LyapunovExponent) {
		title += ", exponent " + number.Short(o.LyapunovExponent, 3)
	}
	return title
}

func (v *bifurcationView) drawOrbits(c canvas.Canvas) {
	r := v.request()
	title, note := v.orbitTitle(), cmp.Or(v.orbits.note(r), v.pinned.note(r))
	const frameAndBlanks = 6
	if c.Measure(title+note)+frameAndBlanks > c.Width {
		title, _, _ = strings.Cut(title, ":") // sooner than cut a number short
	}
	inside := c.Box(title, note)
	columns := v.orbits.resultFor(r)
	if columns == nil {
		return
	}
	var points *dynamics.Diagram
	if t, known := v.tracks.along(v.scene.Vary); known {
		points = t.diagram
	}
	v.plot(inside, compose.Orbits(v.scene, r.sweeps[0], columns, points, v.pinned.pinsFor(r)...)...)
}

func (v *bifurcationView) drawPoints(c canvas.Canvas) {
	const nameColumn = 12
	s := v.scene
	t, known := v.tracks.along(s.Vary)
	if !known {
		c.Box("Points", computing(known))
		return
	}
	inside := c.Box("Points", cmp.Or(pointsNote(t), noiseNote(s.Model)))
	points := slices.Clone(t.points())
	slices.SortStableFunc(points, func(a, b dynamics.Bifurcation) int { return cmp.Compare(a.Value, b.Value) })
	if len(points) == 0 {
		drawMessage(inside, describe.Sentence(cmp.Or(cmp.Or(t.caveats()...), noPoints(s.Model, t))))
		return
	}
	value := s.Values.Parameters[s.Vary]
	points = describe.RealFirst(points)
	nearestValue := describe.NearestPoint(describe.Foremost(points), value).Value
	nearest := slices.IndexFunc(points, func(p dynamics.Bifurcation) bool { return p.Value == nearestValue })
	scrollList{count: len(points), selected: nearest}.draw(c, inside, func(i int, row canvas.Canvas) {
		p := points[i]
		drawPointer(row, t.isAt(p, value))
		valueColumn := row.Text(1, 0, describe.PointLetter(p), pointStyle(p)) + 1
		style := canvas.Style{Bold: i == nearest}
		if p.Negative {
			style.Role = chart.Faint
		}
		row.Text(valueColumn, 0, number.Fit(p.Value, nameColumn-valueColumn-1), style)
		row.Text(nameColumn, 0, shortPointName(p, s.Model.Discrete, row.Width-nameColumn), canvas.As(chart.Faint))
		v.mouse.onClick(row, func() { v.sliders.set(s.Vary, p.Value) })
	})
}

// pointsNote says how far the search for points went, unless it went all the way.
func pointsNote(t track) string {
	switch {
	case t.diagram.Unsearched:
		return "not searched"
	case t.scene.Model.Delayed && len(t.diagram.Caveats) == 0:
		return "of equilibria"
	case len(t.caveats()) > 0:
		return "incomplete"
	}
	return ""
}

// noiseNote marks a diagram that leaves out the model's noise.
func noiseNote(m *dynamics.Model) string {
	if m.Noisy {
		return "without noise"
	}
	return ""
}

// noPoints speaks only for the equilibria until a flow's cycles have been followed.
func noPoints(m *dynamics.Model, t track) string {
	if !t.hasAllCycles() && !m.Discrete {
		return "none of equilibria in this range"
	}
	return "none in this range"
}

func shortPointName(p dynamics.Bifurcation, discrete bool, width int) string {
	switch name := describe.FullPointName(p, discrete); {
	case len(name) <= width || !p.Converged:
		return name
	case p.Negative:
		return describe.Negative // the letter gives the kind
	case p.Kind == dynamics.Undetermined, p.Kind == dynamics.SNIC, p.Kind == dynamics.CycleBranchPoint:
		return string(p.Kind)
	case p.Kind == dynamics.Hopf && p.Criticality != dynamics.UnknownCriticality:
		return string(p.Criticality)
	case p.Period > 0 && discrete:
		return fmt.Sprintf("%s of %g", p.Kind, p.Period)
	}
	return describe.KindName(p.Kind)
}
