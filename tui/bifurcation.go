package tui

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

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

func (v *bifurcationView) showsOrbits() bool { return v.scene.Model.Discrete || v.scene.Peaks }

func (v *bifurcationView) request() surveyRequest {
	s := v.scene
	r := surveyRequest{scene: s, varied: []int{s.Vary}}
	r.detail = v.detail()
	r.sweeps[0] = s.Sweep(s.Vary)
	r.plane[0].State = s.X
	return r
}

func (v *bifurcationView) ask(shown bool) {
	if !shown || v.scene.Vary < 0 || !v.showsOrbits() {
		v.orbits.setAside()
		return
	}
	type columns = []dynamics.OrbitColumn
	r, st := v.request(), v.background
	v.orbits.ask(v.jobs, r, func(ctx context.Context, watch study.Watcher[columns]) (columns, error) {
		return st.Orbits(ctx, r.scene, r.detail.OrbitColumns(), watch)
	})
}

func (v *bifurcationView) interrupt() bool { return v.orbits.interrupt() }

func (v *bifurcationView) draw(c canvas.Canvas) {
	if v.scene.Vary < 0 {
		drawMessage(c.Box("Bifurcation", ""), "This model has no parameter to vary. Declare one with par.")
		return
	}
	if v.pane == allPanes {
		var left canvas.Canvas
		left, c = c.Left(v.sliders.paneWidth())
		sliders, points := left.Top(left.Height * 3 / 5)
		v.sliders.draw(sliders)
		v.drawPoints(points)
	}
	if v.showsOrbits() {
		v.drawOrbits(c)
	} else {
		v.drawBranches(c)
	}
}

func (v *bifurcationView) drawBranches(c canvas.Canvas) {
	t, known := v.tracks.along(v.scene.Vary)
	note := computing(known && (t.cycles != nil || !v.tracks.worker.busy))
	if note == "" && len(t.caveats()) > 0 {
		note = "incomplete: see i"
	}
	inside := c.Box("Bifurcation diagram", note)
	if !known {
		return
	}
	var selected []float64
	if v.run.fresh() {
		selected = v.run.selectedState()
	}
	diagram := compose.Branches(v.scene, t.diagram, t.cycles, selected)
	v.sliders.pickWith(inside.PlotWithLegend(min(2, inside.Height/8), diagram), v.scene.Vary)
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
	inside := c.Box(v.orbitTitle(), v.orbits.note(r))
	columns := v.orbits.resultFor(r)
	if columns == nil {
		return
	}
	var points *dynamics.Diagram
	if t, known := v.tracks.along(v.scene.Vary); known {
		points = t.diagram
	}
	v.sliders.pickWith(inside.Plot(compose.Orbits(v.scene, r.sweeps[0], columns, points)...), v.scene.Vary)
}

func (v *bifurcationView) drawPoints(c canvas.Canvas) {
	const valueColumn, nameColumn = 3, 12
	s := v.scene
	t, known := v.tracks.along(s.Vary)
	inside := c.Box("Points", computing(known))
	if !known {
		return
	}
	points := slices.Clone(t.points())
	slices.SortStableFunc(points, func(a, b dynamics.Bifurcation) int { return cmp.Compare(a.Value, b.Value) })
	if len(points) == 0 {
		drawMessage(inside, describe.Sentence(cmp.Or(cmp.Or(t.diagram.Caveats...), "none in this range")))
		return
	}
	value := s.Values.Parameters[s.Vary]
	nearestValue := describe.NearestPoint(points, value).Value
	nearest := slices.IndexFunc(points, func(p dynamics.Bifurcation) bool { return p.Value == nearestValue })
	scrollList{count: len(points), selected: nearest}.draw(c, inside, func(i int, row canvas.Canvas) {
		p := points[i]
		drawPointer(row, t.isAt(p, value))
		row.Text(1, 0, describe.Letter(p.Kind), canvas.Bold(chart.Warning))
		row.Text(valueColumn, 0, number.Fit(p.Value, nameColumn-valueColumn-1), canvas.Style{Bold: i == nearest})
		row.Text(nameColumn, 0, shortPointName(p, s.Model.Discrete, row.Width-nameColumn), canvas.As(chart.Faint))
		v.mouse.onClick(row, func() { v.sliders.set(s.Vary, p.Value) })
	})
}

func shortPointName(p dynamics.Bifurcation, discrete bool, width int) string {
	switch name := describe.PointName(p, discrete); {
	case len(name) <= width || !p.Converged:
		return name
	case p.Kind == dynamics.Hopf:
		return string(p.Criticality)
	case p.Period > 0 && discrete:
		return fmt.Sprintf("%s of %g", p.Kind, p.Period)
	}
	return describe.KindName(p.Kind)
}
