package tui

import (
	"strings"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

const marksHelp = `Slider: ━━ the selected equilibrium is stable, ╌╌ unstable, ·· absent.
Points: H Hopf, F fold, T transcritical, P pitchfork, B border,
D period doubling (flip), N Neimark-Sacker, C fold of cycles.
Plots: ● stable, ○ unstable, × saddle, ◆ undecided, + start. An arrow at
the edge points to an equilibrium beyond it. Under a time series, [ ] mark
its window in the whole run, and bars give the size of the swings.
The mouse drags sliders, sets the start or a cursor, and moves the window.`

func openHelp(s *session, bindings []binding) {
	s.dialog = &page{session: s, title: "Keys of this view", write: func(c canvas.Canvas) int {
		y := writeBindings(c, bindings) + 1
		for line := range strings.SplitSeq(marksHelp, "\n") {
			y = c.Paragraph(y, line, canvas.As(chart.Faint))
		}
		return y
	}}
}

// writeBindings lists keys in one or two columns, and returns the rows it used.
func writeBindings(c canvas.Canvas, bindings []binding) int {
	const labelWidth, narrowestColumn, widestColumn = 7, 38, 48
	columns := min(max(c.Width/narrowestColumn, 1), 2)
	rows := (len(bindings) + columns - 1) / columns
	for i, b := range bindings {
		x := i / rows * min(c.Width/columns, widestColumn)
		end := c.Text(x, i%rows, b.label, canvas.Bold(chart.Accent))
		c.Text(max(x+labelWidth, end+1), i%rows, b.help, canvas.As(chart.Plain))
	}
	return rows
}
