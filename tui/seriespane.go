package tui

import (
	"fmt"
	"strings"

	"github.com/nullcline/nullcline/internal/chart"
	"github.com/nullcline/nullcline/internal/chart/compose"
	"github.com/nullcline/nullcline/internal/terminal/canvas"
)

// The rows inside the pane from which it shows more.
const (
	// roomyPane has room for more than three series.
	roomyPane = 11
	// tallPane has room for the whole run in rows of its own, rather than as bars on the frame.
	tallPane = 16
)

// seriesAreas says where a pane put its plot and its strip of the whole run.
type seriesAreas struct{ plot, strip canvas.Area }

// drawSeries draws the current run, for a view that has no keys for it.
func (r *liveRun) drawSeries(c canvas.Canvas) seriesAreas {
	if r.latest() == nil {
		c.Box("Time series", computing(false))
		return seriesAreas{}
	}
	run, note := r.seriesRun()
	return drawSeriesWithNote(c, run, r.cursor, note)
}

// drawSeriesOf draws a run's time series in a box that fills c.
func drawSeriesOf(c canvas.Canvas, run *compose.Run, cursor compose.Cursor) {
	drawSeriesWithNote(c, run, cursor, "")
}

func drawSeriesWithNote(c canvas.Canvas, run *compose.Run, cursor compose.Cursor, note string) seriesAreas {
	room := 3
	if c.Height-2 >= roomyPane {
		room = 5
	}
	series := run.TimeSeries(room, cursor)
	title := seriesTitle(run)
	if count := len(run.Trajectory.Series); count > room && series.Maps == nil {
		title += fmt.Sprintf(", %d of %d", room, count)
	}
	readout := run.Readout(cursor)
	if inTitle := title + "  " + strings.Join(readout, "  "); readout != nil && c.Measure(inTitle)+4 <= c.Width {
		title, readout = inTitle, nil
	}
	inside := c.Box(title, note)
	text := padded(inside)
	y := 0
	for _, line := range text.WrapItems(readout) {
		if y < inside.Height/2 {
			text.Text(0, y, line, canvas.Bold(chart.Accent))
			y++
		}
	}

	// The bottom of the frame bears the strip if there is one, and else the time axis.
	rest := c.Part(1, 1+y, inside.Width, inside.Height+1-y)
	if series.Overview == nil {
		return seriesAreas{plot: rest.Series(series, run.Scene.Lines)}
	}
	plot, strip := rest.Top(rest.Height - 1)
	if inside.Height >= tallPane && !c.Theme.ASCII {
		plot, strip = rest.Top(rest.Height - 1 - inside.Height/7)
		strip, _ = strip.Top(strip.Height - 1)
	}
	return seriesAreas{plot.Series(series, run.Scene.Lines), strip.Overview(series.Overview, series.Time)}
}
