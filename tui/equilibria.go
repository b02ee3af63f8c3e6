package tui

import (
	"fmt"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

func (r *liveRun) drawEquilibria(c canvas.Canvas) {
	inside := c.Box("Equilibria", computing(r.fresh()))
	run := r.latest()
	if run == nil {
		return
	}
	points, selected := run.Equilibria.Points, r.selected()
	var details []string
	if selected >= 0 {
		details = equilibriumDetails(points[selected])
	}
	notes := describe.Notes(r.scene.Model, run.Equilibria)
	// Notes matter more than the last rows of the list, and the eigenvalues more than the trace.
	notes = notes[:min(len(notes), max(1, inside.Height-1))]
	details = details[:min(len(details), max(inside.Height-len(notes)-len(points), min(1, inside.Height-len(notes)-2), 0))]
	if len(details) == 1 && points[selected].Kind != dynamics.Center {
		details[0] = strings.Join(equilibriumDetails(points[selected]), "  ")
	}
	list, rest := inside.Top(min(len(points), inside.Height-len(notes)-len(details)))
	placeWidth, kindWidth := 0, 0
	for _, e := range points {
		placeWidth, kindWidth = max(placeWidth, c.Measure(describe.Place(r.scene.Model, e.State))), max(kindWidth, len(describe.Kind(e)))
	}
	scrollList{count: len(points), selected: selected}.draw(c, list, func(i int, row canvas.Canvas) {
		r.drawEquilibrium(row, points[i], i == selected, placeWidth, kindWidth)
		r.mouse.onClick(row, func() { r.focus = points[i].State })
	})
	for y, note := range notes {
		rest.Text(1, y, describe.Sentence(note), canvas.As(chart.Warning))
	}
	for y, line := range details {
		rest.Text(1, rest.Height-len(details)+y, line, canvas.As(chart.Faint))
	}
}

func equilibriumDetails(e dynamics.Equilibrium) []string {
	var lines []string
	switch e.Kind {
	case dynamics.Center:
		lines = append(lines, "λ "+describe.Eigenvalues(e.Eigenvalues, 3)+": a center of the linearisation")
	case dynamics.NonSmooth:
		lines = append(lines, describe.KindNote(e))
	default:
		lines = append(lines, "λ "+describe.Eigenvalues(e.Eigenvalues, 3))
	}
	if p, ok := describe.PlanarOf(e); ok {
		if e.Kind == dynamics.Center {
			p.Trace = 0
		}
		invariants := fmt.Sprintf("trace %s det %s disc %s", number.Short(p.Trace, 3), number.Short(p.Determinant, 3), number.Short(p.Discriminant, 3))
		lines = append(lines, invariants)
	}
	return lines
}

func (r *liveRun) drawEquilibrium(row canvas.Canvas, e dynamics.Equilibrium, selected bool, placeWidth, kindWidth int) {
	mark := compose.EquilibriumMark(e)
	if selected {
		row.Set(0, 0, '▸', canvas.Bold(chart.Accent))
	}
	row.Set(1, 0, canvas.Glyph(mark), canvas.Bold(mark.Role))
	row.Text(3, 0, describe.Place(r.scene.Model, e.State), canvas.Style{Bold: selected})
	row.Text(5+placeWidth, 0, describe.Kind(e), canvas.Style{Role: mark.Role, Bold: selected})
	_, values := row.Left(6 + placeWidth + kindWidth + min(1, row.Width/70))
	states, names := r.scene.Model.States, 0
	for _, state := range states {
		names += row.Measure(state.Name) + 2
	}
	width := min(max((values.Width+1-names)/len(states), 5), 9)
	x := 0
	for i, state := range states {
		x = values.Text(x, 0, state.Name, canvas.As(chart.Faint)) + 1
		text := number.Short(e.State[i], 4+width/8*2)
		if len(text) > width {
			text = number.Fit(e.State[i], width)
		}
		x = max(values.Text(x, 0, text, canvas.As(chart.Plain)), x+width) + 1
	}
}

func (r *liveRun) drawEigenvalues(c canvas.Canvas) {
	inside := c.Box("Eigenvalues", "")
	if !r.fresh() {
		c.Box("", computing(false))
	}
	i := r.selected()
	if i < 0 || r.latest().Equilibria.Points[i].Eigenvalues == nil {
		return
	}
	e := r.latest().Equilibria.Points[i]
	if inside.Height < 3 {
		drawMessage(inside, describe.Eigenvalues(e.Eigenvalues, 2))
		return
	}
	plane := compose.Eigenvalues(e, r.scene.Model.Discrete)
	if inside.Height >= 10 {
		inside.Plot(plane)
		return
	}
	// An odd number of rows and columns gives the axes a cell of their own.
	width := inside.Width - 2
	if r.scene.Model.Discrete {
		width = min(width, int(float64(2*inside.Height+1)*(plane.X.Max/plane.Y.Max)))
	}
	width -= 1 - width%2
	plot := inside.Part((inside.Width-width)/2, 0, width, inside.Height-1+inside.Height%2)
	// However weak, growth or decay must show on its own side of the axis.
	for k, mark := range plane.Marks {
		if cell := (plane.X.Max - plane.X.Min) / float64(width-1); !r.scene.Model.Discrete && mark.Symbol != chart.Diamond {
			plane.Marks[k].X = max(mark.X, -mark.X, cell) * map[bool]float64{true: 1, false: -1}[mark.X > 0]
		}
	}
	plot.Sketch(plane)
	if plot.Height < inside.Height && !r.scene.Model.Discrete {
		inside.Text(1, plot.Height, "decay", canvas.As(chart.Faint))
		inside.TextRight(plot.Height, "growth ", canvas.As(chart.Faint))
	}
}
