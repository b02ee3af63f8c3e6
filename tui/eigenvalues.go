package tui

import (
	"math"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// lowestWithAxes is the fewest rows in which the complex plane has room for ticks.
const lowestWithAxes = 10

func (r *liveRun) drawEigenvalues(c canvas.Canvas) {
	i := r.selected()
	periodic := i >= 0 && r.shown.Equilibria.Points[i].Period > 0
	title := "Eigenvalues"
	if periodic {
		title = "Multipliers"
	} else if r.scene.Model.Delayed && !r.scene.Model.Discrete {
		title = "Rightmost roots"
	}
	inside := c.Box(title, computing(r.fresh()))
	if i < 0 || r.shown.Equilibria.Points[i].Eigenvalues == nil {
		return
	}
	discrete := r.scene.Model.Discrete || periodic
	plane := compose.Eigenvalues(r.shown.Equilibria.Points[i], discrete)
	width := inside.Width - 2
	if discrete { // so that the unit circle is round
		const cellAspect, axisColumns = 2, 5
		round := int(float64(cellAspect*inside.Height+1) * plane.X.Max / plane.Y.Max)
		if inside.Height >= lowestWithAxes {
			round += axisColumns
		}
		width = min(width, round)
	}
	if inside.Height >= lowestWithAxes {
		inside.Part((inside.Width-width)/2, 0, width, inside.Height).Plot(plane)
		return
	}
	// An odd number of rows and columns gives the axes a cell of their own.
	plot := inside.Part((inside.Width-width)/2, 0, oddAtMost(width), oddAtMost(inside.Height))
	if !discrete {
		keepOffAxis(plane.Marks, (plane.X.Max-plane.X.Min)/float64(plot.Width-1))
		inside.Text(1, inside.Height-1, "decay", canvas.As(chart.Faint))
		inside.TextRight(inside.Height-1, "growth ", canvas.As(chart.Faint))
	}
	plot.Sketch(plane)
}

func oddAtMost(n int) int { return n - 1 + n%2 }

// keepOffAxis shows growth or decay, however weak, on its own side of the imaginary axis.
func keepOffAxis(marks []chart.Mark, cell float64) {
	for k, mark := range marks {
		if mark.Symbol != chart.Diamond {
			marks[k].X = math.Copysign(max(math.Abs(mark.X), cell), mark.X)
		}
	}
}
