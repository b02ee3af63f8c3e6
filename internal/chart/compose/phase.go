package compose

import (
	"math"
	"slices"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/study"
	"github.com/nullcline/nullcline/internal/words/describe"
)

// Overlay is what is drawn over a run.
type Overlay struct {
	// Selected indexes the run's equilibria, or is -1.
	Selected int
	Cycles   []dynamics.Cycle
	// Basins shade the plane if they have a survey.
	Basins study.Basins
	// Cursor marks one moment of the run in every plot.
	Cursor Cursor
	// Portrait, if set, replaces the run's own.
	Portrait *study.Portrait
	// Rows is the height of the phase plane on a screen, which leaves out what it cannot resolve.
	// It is 0 for a figure.
	Rows int
	// Coloured says that pins can be told from the run by their colour.
	Coloured bool
}

// ShowsCycles reports whether cycles are worth drawing. A chaotic attractor is full of unstable ones.
func ShowsCycles(o dynamics.Outcome) bool { return o.Kind != dynamics.OutcomeChaotic }

// PhaseTitle names the chart that Phase draws.
func PhaseTitle(m *dynamics.Model) string {
	switch {
	case len(m.States) > 1 || m.Delayed:
		return "Phase plane"
	case m.Discrete:
		return "Cobweb"
	}
	return "Phase line"
}

// phasePlot is a chart whose points are states.
type phasePlot struct {
	chart.Chart
	run     *Run
	overlay Overlay
	// camera is set for a space.
	camera *camera
}

// Phase returns the phase plane: for one state the phase line or cobweb, and for three a space if asked.
func (r *Run) Phase(o Overlay) chart.Chart {
	p := &phasePlot{Chart: chart.Chart{X: r.Plane[0], Y: r.Plane[1]}, run: r, overlay: o}
	p.addBackground()
	for _, set := range r.Equilibria.Sets {
		p.addCurve(chart.Curve{Name: "equilibria", Role: chart.Saddle, Stroke: chart.Points}, set.Points)
	}
	for pin := range r.Pins {
		p.addPin(pin)
	}
	p.addJumps()
	p.addRun()
	for _, cycle := range o.Cycles {
		if !r.Scene.Model.Discrete && r.Scene.Y >= 0 && (isLoop(cycle) || cycle.Stability != dynamics.Undecided) {
			p.addCycle(cycle)
		}
	}
	p.addObserved()
	p.markRow(chart.Mark{Name: startName, Role: chart.Accent, Symbol: chart.Plus}, 0)
	p.addSamples()
	p.addEquilibria(o.Selected)
	p.addLastSteps()
	if k := r.SampleAt(o.Cursor); k >= 0 {
		p.markRow(chart.Mark{Role: chart.Accent, Symbol: chart.Diamond}, k)
	}
	return p.Chart
}

func (p *phasePlot) addBackground() {
	r := p.run
	switch {
	case r.isLagPlane():
		ends := []float64{p.X.Min, p.X.Max}
		p.Curves = append(p.Curves, chart.Curve{Role: chart.Faint, Stroke: chart.Dotted, X: ends, Y: ends})
	case r.Scene.Y < 0:
		p.addGraph()
	case InSpace(r.Scene):
		p.addBox()
	case p.overlay.Basins.Survey != nil:
		p.addBasins(p.overlay.Basins)
	case r.field != nil:
		p.addField()
	}
	p.addPortrait()
}

// addCycle leaves out a cycle that lies wholly beyond the axes, so that the legend does not name it.
func (p *phasePlot) addCycle(cycle dynamics.Cycle) {
	curve, jumps := p.cycleCurves(cycle)
	for k := 1; k < len(curve.X); k++ {
		if _, _, visible := chart.Clip(p.Share(&curve, k-1), p.Share(&curve, k)); visible {
			p.Curves = append(p.Curves, curve)
			if jumps.X != nil {
				p.Curves = append(p.Curves, jumps)
			}
			return
		}
	}
}

func (r *Run) stateAt(sample int) []float64 {
	x := make([]float64, len(r.Scene.Model.States))
	for i := range x {
		x[i] = r.Trajectory.Series[i][sample]
	}
	return x
}

// place is where a state lies in the chart: in the space or plane, on a cobweb's diagonal or on a phase line.
func (p *phasePlot) place(state []float64) (x, y float64) {
	switch s := p.run.Scene; {
	case p.camera != nil:
		return p.camera.place(state)
	case s.Y >= 0:
		return state[s.X], state[s.Y]
	case p.run.isCobweb(), p.run.isLagPlane():
		return state[0], state[0]
	}
	return state[0], 0
}

func (p *phasePlot) addCurve(curve chart.Curve, states [][]float64) {
	p.Curves = append(p.Curves, p.through(curve, states))
}

// through extends a curve through states.
func (p *phasePlot) through(curve chart.Curve, states [][]float64) chart.Curve {
	for _, state := range states {
		x, y := p.place(state)
		extend(&curve, x, y)
	}
	return curve
}

func extend(curve *chart.Curve, x, y float64) {
	curve.X = append(curve.X, x)
	curve.Y = append(curve.Y, y)
}

func (p *phasePlot) addMark(mark chart.Mark, state []float64) {
	mark.X, mark.Y = p.place(state)
	if !math.IsNaN(mark.X) {
		p.Marks = append(p.Marks, mark)
	}
}

// markRow marks one moment of the run.
func (p *phasePlot) markRow(mark chart.Mark, row int) {
	r := p.run
	if !r.isLagPlane() {
		p.addMark(mark, r.stateAt(row))
		return
	}
	mark.X, mark.Y = r.Trajectory.Series[0][row], r.Trajectory.Lagged[row]
	p.Marks = append(p.Marks, mark)
}

func (p *phasePlot) addEquilibria(selected int) {
	for i, e := range p.run.Equilibria.Points {
		mark := EquilibriumMark(e)
		mark.Selected = i == selected
		mark.Pointed = !e.Negative || mark.Selected
		p.addMark(mark, e.State)
	}
	// Where equilibria fall on one spot, as they do in a projection, negative ones are drawn first
	// and the selected one last.
	p.Marks = negativeBehind(p.Marks)
	hideNegativeOutside(&p.Chart)
	if i := slices.IndexFunc(p.Marks, func(m chart.Mark) bool { return m.Selected }); i >= 0 {
		mark := p.Marks[i]
		p.Marks = append(slices.Delete(p.Marks, i, i+1), mark)
	}
}

func (p *phasePlot) addBasins(basins study.Basins) {
	p.Regions = basinRegions(p.run.Scene.Model, basins.Survey)
	if p.cramped() {
		shortenLegend(p.run.Scene.Model, p.Regions)
	}
	for _, arm := range basins.Manifolds {
		style := chart.Curve{Name: "unstable manifold", Role: chart.Unstable, Stroke: chart.Dashed}
		if arm.Stable {
			style = chart.Curve{Name: "stable manifold", Role: chart.Plain}
		}
		if arm.Stable || !p.cramped() { // only the stable arms bound basins
			p.addCurve(style, arm.Points)
		}
	}
}

// roomyRows is the height from which a spiral can be followed among the field's arrows.
const roomyRows = 16

func (p *phasePlot) cramped() bool { return p.overlay.Rows > 0 && p.overlay.Rows < roomyRows }

func (p *phasePlot) addField() {
	s, field := p.run.Scene, p.run.field
	p.addNullcline(s.X, chart.Dotted, field.Nullclines[0])
	p.addNullcline(s.Y, chart.Dashed, field.Nullclines[1])
	// With a delay, the present state does not say which way a run goes.
	if s.Portrait || s.Model.Delayed || p.cramped() && p.run.oscillates() {
		return
	}
	p.Field = make([][]chart.Vector, len(field.Arrows))
	for row, arrows := range field.Arrows {
		p.Field[row] = make([]chart.Vector, len(arrows))
		for column, arrow := range arrows {
			p.Field[row][column] = chart.Vector(arrow)
		}
	}
}

func (p *phasePlot) addNullcline(state int, stroke chart.Stroke, pieces []dynamics.Segment) {
	name := p.run.Scene.Model.States[state].Name
	curve := chart.Curve{Name: name + "'=0", Role: chart.SeriesRole(state), Stroke: stroke}
	if p.run.Scene.Model.Delayed {
		curve.Name = name + " at rest"
	}
	for _, piece := range pieces {
		extend(&curve, piece.From[0], piece.From[1])
		extend(&curve, piece.To[0], piece.To[1])
		extend(&curve, math.NaN(), math.NaN())
	}
	p.Curves = append(p.Curves, curve)
}

// arrowsOnLine is enough to put one between most pairs of equilibria.
const arrowsOnLine = 10

// addGraph adds a one-state model's rule, over the line on which the state would not change.
func (p *phasePlot) addGraph() {
	points, discrete := p.run.field.Graph, p.run.isCobweb()
	atRest := chart.Curve{Role: chart.Faint, Stroke: chart.Dotted, X: []float64{p.X.Min, p.X.Max}, Y: []float64{0, 0}}
	if discrete {
		atRest.Y = atRest.X
	}
	graph := chart.Curve{Name: p.Y.Label, Role: chart.SeriesRole(0)}
	for _, point := range points {
		extend(&graph, point[0], point[1])
	}
	p.Curves = append(p.Curves, atRest, graph)
	spacing := len(points) / arrowsOnLine
	for k := spacing / 2; !discrete && k < len(points); k += spacing {
		arrow := chart.Mark{Label: "→", Role: chart.Faint, Symbol: chart.Letter, X: points[k][0]}
		if points[k][1] < 0 {
			arrow.Label = "←"
		}
		if math.Abs(points[k][1]) > 0 {
			p.Marks = append(p.Marks, arrow)
		}
	}
}

func stabilityCurve(s dynamics.Stability, suffix string) chart.Curve {
	switch s {
	case dynamics.Stable:
		return chart.Curve{Name: "stable" + suffix, Role: chart.Stable}
	case dynamics.Unstable:
		return chart.Curve{Name: "unstable" + suffix, Role: chart.Unstable, Stroke: chart.Dashed}
	}
	return chart.Curve{Name: "undecided" + suffix, Role: chart.Faint, Stroke: chart.Dotted}
}

// EquilibriumMark is the symbol of an equilibrium's kind.
func EquilibriumMark(e dynamics.Equilibrium) chart.Mark {
	switch {
	case e.Negative:
		return chart.Mark{Name: describe.Negative, Label: "n", Role: chart.Faint, Symbol: chart.Letter}
	case isSaddle(e):
		return chart.Mark{Name: "saddle", Role: chart.Saddle, Symbol: chart.Cross}
	case e.Stability == dynamics.Stable:
		return chart.Mark{Name: "stable", Role: chart.Stable, Symbol: chart.Disc}
	case e.Stability == dynamics.Unstable:
		return chart.Mark{Name: "unstable", Role: chart.Unstable, Symbol: chart.Ring}
	}
	return chart.Mark{Name: "undecided", Role: chart.Warning, Symbol: chart.Diamond}
}
