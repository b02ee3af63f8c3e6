package tui

import (
	"slices"
	"strings"

	"github.com/nullcline/nullcline/dynamics"
	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
	"github.com/nullcline/nullcline/internal/words/describe"
	"github.com/nullcline/nullcline/internal/words/number"
)

// textColumn leaves room for the pointer and the mark.
const textColumn = 3

// equilibriumList lays out the equilibria for the width that it has.
type equilibriumList struct {
	model                 *dynamics.Model
	points                []dynamics.Equilibrium
	placeWidth, kindWidth int
}

func newEquilibriumList(c canvas.Canvas, m *dynamics.Model, points []dynamics.Equilibrium) equilibriumList {
	l := equilibriumList{model: m, points: points}
	for _, e := range points {
		l.placeWidth = max(l.placeWidth, c.Measure(l.place(e)))
		l.kindWidth = max(l.kindWidth, len(describe.Kind(e)))
	}
	return l
}

func (l equilibriumList) place(e dynamics.Equilibrium) string {
	if e.Negative {
		return describe.Negative
	}
	return describe.PlaceOf(l.model, e.State, e.Period)
}

func (l equilibriumList) rowWidth() int { return textColumn + l.kindWidth + 1 + l.placeWidth }

// equilibriaTitle is that of the list of a run, which may be nil.
func equilibriaTitle(run *compose.Run) string {
	if run == nil {
		return "Equilibria"
	}
	found := run.Equilibria
	if found.ForcingPeriod > 0 || len(found.Periodic) > 0 && len(found.Periodic) == len(found.Points) {
		return "Cycles"
	}
	return "Equilibria"
}

func (r *liveRun) drawEquilibria(c canvas.Canvas) {
	run := r.latest()
	inside := c.Box(equilibriaTitle(run), computing(r.fresh()))
	if run == nil {
		return
	}
	_, text := inside.Left(1)
	l := newEquilibriumList(c, r.scene.Model, run.Equilibria.Points)
	var notes, details []string
	for _, note := range describe.Notes(l.model, run.Equilibria) {
		notes = append(notes, text.Wrap(describe.Sentence(note))...)
	}
	rows := scrollList{count: len(l.points), selected: r.selected(), spacing: 1}
	if rows.selected >= 0 {
		e := l.points[rows.selected]
		details = slices.Concat(text.WrapItems(l.stateItems(e)), eigenvalueLines(text, l.model, e))
		narrow := l.rowWidth() > inside.Width
		if narrow && 2*rows.count+len(details)+len(notes) <= inside.Height {
			rows.spacing = 2
		} else if narrow {
			details = slices.Insert(details, 0, l.place(e)+":")
		}
		invariants := text.WrapItems(invariantItems(l.model, e))
		if rows.spacing*rows.count+len(details)+len(notes)+len(invariants) <= inside.Height {
			details = append(details, invariants...)
		}
	}
	// Notes matter most, then a few rows of the list, then the details.
	const fewestRows = 3
	listHeight := max(inside.Height-len(notes)-len(details), min(fewestRows, inside.Height-len(notes)), 1)
	area, rest := inside.Top(min(rows.spacing*rows.count, listHeight))
	rows.draw(c, area, func(i int, item canvas.Canvas) {
		l.drawItem(item, l.points[i], i == rows.selected)
		r.mouse.onClick(item, func() { r.focus = l.points[i].State })
	})
	for y, line := range notes {
		rest.Text(1, y, line, canvas.As(chart.Warning))
	}
	top := min(len(notes)+1, max(len(notes), rest.Height-len(details)))
	for y, line := range details {
		rest.Text(1, top+y, line, canvas.As(chart.Plain))
	}
}

func (l equilibriumList) stateItems(e dynamics.Equilibrium) []string {
	const digits = 4
	var items []string
	for i, state := range l.model.States {
		items = append(items, state.Name+" "+number.Short(e.State[i], digits))
	}
	if e.Period > 0 && l.model.HasEvents {
		items = append(items, "period "+number.Short(e.Period, digits))
	}
	return items
}

// eigenvalueLines give as many digits as keep each eigenvalue whole on a line.
func eigenvalueLines(c canvas.Canvas, m *dynamics.Model, e dynamics.Equilibrium) []string {
	const mostDigits = 3
	if e.Eigenvalues == nil {
		return c.Wrap(describe.KindNote(e))
	}
	symbol := "λ"
	if e.Period > 0 {
		symbol = "μ" // a multiplier
	}
	var lines []string
	for digits := mostDigits; digits > 0; digits-- {
		items := strings.Split(describe.Spectrum(m, e, digits), ", ")
		if labelled := symbol + " " + items[0]; c.Measure(labelled) <= c.Width {
			items[0] = labelled
		} else {
			items = slices.Insert(items, 0, symbol)
		}
		lines = c.WrapItems(items)
		if !slices.ContainsFunc(lines, func(line string) bool { return c.Measure(line) > c.Width }) {
			break
		}
	}
	if e.Kind == dynamics.Center {
		lines = append(lines, c.Wrap("a center of the linearisation")...)
	}
	return lines
}

func invariantItems(m *dynamics.Model, e dynamics.Equilibrium) []string {
	const digits = 3
	p, planar := describe.PlanarOf(m, e)
	if !planar {
		return nil
	}
	if e.Kind == dynamics.Center {
		p.Trace = 0 // what is left is rounding
	}
	return []string{
		"trace " + number.Short(p.Trace, digits),
		"det " + number.Short(p.Determinant, digits),
		"disc " + number.Short(p.Discriminant, digits),
	}
}

// drawItem gives an equilibrium's kind, then as room allows its place and its state.
func (l equilibriumList) drawItem(c canvas.Canvas, e dynamics.Equilibrium, selected bool) {
	mark := compose.EquilibriumMark(e)
	drawPointer(c, selected)
	c.Set(1, 0, canvas.Glyph(mark), canvas.Bold(mark.Role))
	kind := describe.Kind(e)
	if textColumn+len(kind) > c.Width {
		kind = string(e.Kind) // the mark gives the stability
	}
	c.Text(textColumn, 0, kind, canvas.Style{Role: mark.Role, Bold: selected})
	place, style := l.place(e), canvas.As(chart.Faint)
	if selected {
		style = canvas.As(chart.Plain)
	}
	switch {
	case c.Height > 1:
		c.Text(textColumn, 1, place, style)
	case l.rowWidth() <= c.Width:
		c.Text(l.rowWidth()-l.placeWidth, 0, place, style)
		_, rest := c.Left(l.rowWidth() + 2)
		if state := strings.Join(l.stateItems(e), "  "); l.longestState(c) <= rest.Width {
			rest.Text(0, 0, state, canvas.As(chart.Faint))
		}
	}
}

func (l equilibriumList) longestState(c canvas.Canvas) int {
	width := 0
	for _, e := range l.points {
		width = max(width, c.Measure(strings.Join(l.stateItems(e), "  ")))
	}
	return width
}
