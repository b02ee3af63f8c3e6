package tui

import (
	"math"
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// fitView sets the run against observations: the series, the residuals and the estimates.
type fitView struct {
	*explorer
	series *seriesKeys
	reader worker
	// typed is the last answer to the prompt for data, which a person may want to mend.
	typed string
}

func newFitView(e *explorer) *fitView { return &fitView{explorer: e, series: &seriesKeys{explorer: e}} }

func (*fitView) name() scene.View { return scene.Fit }

func (v *fitView) bindings() []binding {
	open := bind("o", "open a data file", "open data", func() { v.askForData(v.typed) }, "o")
	if v.scene.Observed() == nil {
		return []binding{open}
	}
	own := []binding{
		bind("x", "fix or free this slider in a fit", "fix", v.toggleFix, "x"),
		bind("S", "compare values, or logarithms", "scale", v.toggleScale, "S"),
		bind("O", "start at the first observations", "", func() { v.change(v.scene.FromFirstCounts()) }, "O"),
		open,
	}
	return slices.Concat(own, v.sliders.bindings(), v.series.bindings(), v.lookBindings(),
		[]binding{v.enlargeBinding(mainPane)})
}

func (v *fitView) toggleFix() {
	variables := slices.Concat(v.scene.Model.Parameters, v.scene.Model.States)
	if v.slider >= len(variables) {
		v.inform("A fit never changes the time span.")
		return
	}
	v.change(v.scene.WithFixToggled(variables[v.slider].Name))
}

func (v *fitView) toggleScale() {
	next := v.scene
	next.Fitting.OnLogs = !next.Fitting.OnLogs
	v.change(next)
}

func (v *fitView) ask(shown bool) { v.series.ask(shown) }

func (v *fitView) busy() bool { return v.reader.busy }

func (v *fitView) interrupt() bool { return v.series.interrupt() }

func (v *fitView) status() notice {
	if v.scene.Observed() == nil {
		return notice{}
	}
	fit, current := v.lastFit()
	switch {
	case v.fitter.worker.busy:
		return v.explorer.status()
	case current && !fit.Converged:
		return notice{describe.Fit(v.scene, fit), chart.Warning}
	case current:
		return notice{text: strings.TrimSpace(describe.Fit(v.scene, fit) + " " + v.sliders.bifurcationText())}
	case !v.run.isFramedFor(v.scene):
		return notice{"computing…", chart.Warning}
	case fit != nil && v.fitted.Scene.Fitting.OnLogs == v.scene.Fitting.OnLogs:
		return notice{text: v.run.misfitText() + " The fit had " + describe.RSS(v.scene, fit.RSS) + "."}
	}
	return notice{text: v.run.misfitText() + " Move the sliders to lower it, or press F."}
}

const (
	// The residuals get one row on each side of their zero for every rowsPerResidualRow.
	rowsPerResidualRow = 10
	// The notes may take one row in rowsPerNoteRow.
	rowsPerNoteRow = 7
)

func (v *fitView) draw(c canvas.Canvas) {
	if v.scene.Observed() == nil {
		v.drawWithoutData(c)
		return
	}
	if v.pane != allPanes {
		left, right := c.LeftPane(v.sliders.paneWidth())
		v.drawEstimates(left)
		drawNotes(right, describe.Columns(v.scene)+" "+v.notes())
		return
	}
	const frameRows = 2
	if notes := v.notes(); notes != "" {
		var pane canvas.Canvas
		lines := len(padded(padded(c)).Wrap(notes))
		c, pane = c.TopPane(c.Height + 1 - frameRows - min(lines, c.Height/rowsPerNoteRow))
		defer drawNotes(pane, notes) // last, since it writes on the frame of the panes above
	}
	left, right := c.LeftPane(v.sliders.paneWidth())
	estimateRows := min(sliderCount(v.scene)-1+frameRows, left.Height/2)
	sliders, estimates := left.TopPane(min(v.sliders.paneHeight(), left.Height+1-estimateRows))
	const titleAndZeroRows = 2
	residualRows := frameRows + titleAndZeroRows + 2*(c.Height/rowsPerResidualRow)
	series, residuals := right.TopPane(c.Height + 1 - residualRows)
	residuals = residuals.Box("", "") // first, since the series write on the frame between them
	v.drawResiduals(residuals, v.run.drawSeries(series).plot)
	v.sliders.draw(sliders)
	v.drawEstimates(estimates)
}

func (v *fitView) drawWithoutData(c canvas.Canvas) {
	inside := padded(c.Box("Fit", computing(!v.reader.busy)))
	if fault := v.scene.DataFault(); fault != nil {
		writeDataFault(fault)(inside)
		return
	}
	y := section(inside, 1, "No observations yet", chart.Plain,
		"Press o and name a file of counts, or start with --data FILE. It needs a column of times, "+
			"and a column for each species that was counted, named like a state or its meaning.")
	section(
		inside,
		y,
		"",
		chart.Plain,
		"To try it, press o and type sample: simulated counts of a prey and a predator.",
	)
}

func writeDataFault(fault error) func(canvas.Canvas) int {
	return func(c canvas.Canvas) int {
		y := section(c, 1, "", chart.Warning, strings.Split(fault.Error(), "\n")...)
		return section(c, y, "", chart.Plain, "The key o takes the same flags, after the file's name.")
	}
}

// notes has the gravest first, since a small pane cuts them short.
func (v *fitView) notes() string {
	notes := v.scene.Data.Notes
	if fit, current := v.lastFit(); current {
		notes = describe.FitNotes(v.scene, fit)
	} else if run := v.run.latest(); run != nil && run.Misfit != nil && run.Misfit.Complete {
		notes = slices.Concat(run.Misfit.Notes, notes)
	}
	var sentences []string
	for _, note := range notes {
		sentences = append(sentences, "Note: "+note+".")
	}
	return strings.Join(sentences, " ")
}

func drawNotes(c canvas.Canvas, text string) {
	const frameRows = 2
	more := ""
	if len(padded(padded(c)).Wrap(text)) > c.Height-frameRows {
		more = "z shows all"
	}
	padded(c.Box("", more)).Paragraph(0, text, canvas.As(chart.Plain))
}

// drawResiduals puts each residual right beneath its observation, whose plot is above.
func (v *fitView) drawResiduals(c canvas.Canvas, above canvas.Area) {
	run := v.run.latest()
	if run == nil || run.Misfit == nil || above.Empty() {
		return
	}
	title := "Residuals"
	if run.Scene.Fitting.OnLogs {
		title = "Residuals of the logarithms"
	}
	c.Text(1, 0, title, canvas.Bold(chart.Plain))
	_, c = c.Top(1)
	c.Beneath(above, run.Residuals())
}

func (v *fitView) drawEstimates(c canvas.Canvas) {
	fit, current := v.lastFit()
	note := ""
	switch {
	case v.fitter.worker.busy:
		note, fit = "fitting", nil
	case fit != nil && !current:
		note = "earlier"
	}
	inside := c.Box("Estimates", note)
	m := v.scene.Model
	variables := slices.Concat(m.Parameters, m.States)
	nameWidth := 0
	for i := range variables {
		nameWidth = min(max(nameWidth, c.Measure(sliderOf(v.scene, i).Name)), inside.Width/3)
	}
	list := scrollList{count: len(variables), selected: min(v.slider, len(variables)-1)}
	list.draw(c, inside, func(i int, row canvas.Canvas) {
		drawPointer(row, i == v.slider)
		name, rest := row.Left(1 + nameWidth + 1)
		name.Text(1, 0, sliderOf(v.scene, i).Name, canvas.Bold(chart.Plain))
		switch {
		case !v.scene.Fitting.Frees(variables[i].Name):
			rest.Text(0, 0, "fixed", canvas.As(chart.Accent))
		case fit == nil:
			rest.Text(0, 0, "free", canvas.As(chart.Faint))
		default:
			drawEstimate(rest, slices.Concat(fit.Parameters, fit.Start)[i], current)
		}
	})
}

func drawEstimate(c canvas.Canvas, e dynamics.Estimate, current bool) {
	const valueWidth, errorDigits = 7, 2
	role := chart.Faint
	if current {
		role = chart.Plain
	}
	c.Text(0, 0, number.Fit(e.Value, valueWidth), canvas.As(role))
	_, c = c.Left(valueWidth + 1)
	uncertainty := describe.Uncertainty(e, errorDigits)
	if e.Free && math.IsNaN(e.StandardError) {
		role = chart.Warning
		if c.Measure(uncertainty) > c.Width && !e.AtBound {
			uncertainty = "± ?"
		}
	}
	c.Text(0, 0, uncertainty, canvas.As(role))
}
